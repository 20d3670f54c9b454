//! What the measured firmwares share. It formats nothing, so that any formatting code that modbind
//! links is counted as modbind's.

#![no_std]

use core::time::Duration;

use board::Timer;
use cortex_m_semihosting::hio;
use modbind_runtime::embedded::Clock;

const PAINT: u32 = 0xC5C5_C5C5;

/// What the simulated transmitter's first channel holds: 8.71 V.
pub const RAW_LEVEL: u16 = 871;

/// The clock as most firmware writes it, with a 64-bit division. That is counted as modbind's too.
pub struct Uptime(pub Timer);

impl Clock for Uptime {
    fn now(&self) -> Duration {
        Duration::from_micros(self.0.micros())
    }
}

/// Runs `work`, prints the most bytes of stack in use at any time, and exits with its result.
pub fn measure(work: fn(Timer) -> Option<()>) -> ! {
    let timer = Timer::start(cortex_m::Peripherals::take().unwrap().SYST);
    let bottom = cortex_m_rt::heap_start();
    let mut word = bottom;
    while word.addr() < cortex_m::register::msp::read() as usize {
        // SAFETY: nothing uses the RAM between the statics and the stack pointer.
        unsafe { word.write_volatile(PAINT) };
        word = word.wrapping_add(1);
    }

    // Inlined, its frame would be in place before the painting.
    let result = core::hint::black_box(work)(timer);

    let mut word = bottom;
    // SAFETY: the search stays in RAM, since it ends at this function's own frame at the latest.
    while unsafe { word.read_volatile() } == PAINT {
        word = word.wrapping_add(1);
    }
    unsafe extern "C" {
        static _stack_start: u32;
    }
    print((&raw const _stack_start).addr() - word.addr());
    board::exit(result.is_some())
}

#[inline(never)]
fn print(mut number: usize) {
    let mut line = *b"00000\n";
    for digit in line[..5].iter_mut().rev() {
        *digit += (number % 10) as u8;
        number /= 10;
    }
    _ = hio::hstdout().map(|mut stdout| stdout.write_all(&line));
}
