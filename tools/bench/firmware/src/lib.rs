//! One typed read and one typed write over a UART, with neither `std` nor a heap. It is linked and
//! measured, never run: `black_box` stands where a board has its peripherals' registers.

#![no_std]

use core::convert::Infallible;
use core::hint::black_box;
use core::time::Duration;

use embedded_io::{ErrorType, Read, ReadReady, Write};
use meter::{Limit, Meter};
use modbind_runtime::Bus;
use modbind_runtime::embedded::{Clock, Line};

modbind_runtime::include_devices!();

struct Uart;

impl ErrorType for Uart {
    type Error = Infallible;
}

impl ReadReady for Uart {
    fn read_ready(&mut self) -> Result<bool, Infallible> {
        Ok(black_box(true))
    }
}

impl Read for Uart {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        Ok(black_box(buffer).len())
    }
}

impl Write for Uart {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        Ok(black_box(bytes).len())
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

struct Timer;

impl Clock for Timer {
    fn now(&self) -> Duration {
        Duration::from_micros(black_box(0))
    }
}

fn read_and_write() -> Option<()> {
    let line = Line::new(Uart, Timer, Meter::LINK.serial);
    let meter = Meter::new(&Bus::embedded(&line), 1);
    let hours = black_box(meter.hours().read()).ok()?;
    let limit = Limit::new(hours.value()).ok()?;
    black_box(meter.limit().write(limit)).ok()
}

/// The entry point, from which the linker keeps all that is reached.
#[expect(unsafe_code, reason = "the linker finds it by this name")]
#[unsafe(no_mangle)]
pub extern "C" fn firmware() -> bool {
    read_and_write().is_some()
}

#[cfg(not(test))]
#[panic_handler]
fn halt(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {}
}
