//! A time driver and a buffered UART. An embassy HAL, such as embassy-rp or embassy-stm32, has both.

use core::cell::{Cell, RefCell};
use core::convert::Infallible;
use core::task::Waker;

use cortex_m::peripheral::{SYST, syst::SystClkSource};
use embassy_futures::yield_now;
use embassy_sync::blocking_mutex::{Mutex, raw::CriticalSectionRawMutex};
use embassy_sync::pipe::Pipe;
use embassy_time_driver::{Driver, TICK_HZ, time_driver_impl};
use embassy_time_queue_utils::Queue;
use embedded_io_async::{ErrorType, Read, Write};

struct TimeDriver {
    ticks: Mutex<CriticalSectionRawMutex, Cell<u64>>,
    sleepers: Mutex<CriticalSectionRawMutex, RefCell<Queue>>,
}

time_driver_impl!(static TIME: TimeDriver = TimeDriver {
    ticks: Mutex::new(Cell::new(0)),
    sleepers: Mutex::new(RefCell::new(Queue::new())),
});

impl Driver for TimeDriver {
    fn now(&self) -> u64 {
        self.ticks.lock(Cell::get)
    }

    fn schedule_wake(&self, at: u64, waker: &Waker) {
        self.sleepers
            .lock(|sleepers| sleepers.borrow_mut().schedule_wake(at, waker));
    }
}

static RECEIVED: Pipe<CriticalSectionRawMutex, 256> = Pipe::new();

#[cortex_m_rt::exception]
fn SysTick() {
    while !RECEIVED.is_full() {
        let Some(byte) = board::Uart.try_receive() else {
            break;
        };
        _ = RECEIVED.try_write(&[byte]);
    }
    let now = TIME.now() + 1;
    TIME.ticks.lock(|ticks| ticks.set(now));
    TIME.sleepers
        .lock(|sleepers| sleepers.borrow_mut().next_expiration(now));
}

/// Starts the interrupt that counts the time and fills the UART's buffer.
pub fn init(mut systick: SYST) -> BufferedUart {
    systick.set_clock_source(SystClkSource::Core);
    systick.set_reload(board::CYCLES_PER_SECOND / TICK_HZ as u32 - 1);
    systick.clear_current();
    systick.enable_interrupt();
    systick.enable_counter();
    BufferedUart(board::Uart)
}

/// A UART that loses no byte between reads, or when a read is dropped.
pub struct BufferedUart(board::Uart);

impl ErrorType for BufferedUart {
    type Error = Infallible;
}

impl Read for BufferedUart {
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        Ok(RECEIVED.read(buffer).await)
    }
}

impl Write for BufferedUart {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        for &byte in bytes {
            while !self.0.try_send(byte) {
                yield_now().await;
            }
        }
        Ok(bytes.len())
    }

    async fn flush(&mut self) -> Result<(), Infallible> {
        while self.0.is_sending() {
            yield_now().await;
        }
        Ok(())
    }
}
