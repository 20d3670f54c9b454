//! Uses all five devices, blocking and async, with the runtime's `log` and `serde` on. It is linked and
//! never run: if anything under it needed `std` or an allocator, it would not link.

#![no_std]
#![no_main]

use core::convert::Infallible;
use core::hint::black_box;
use core::pin::pin;
use core::task::{Context, Waker};
use core::time::Duration;

use modbind_devices::aed_la_92_12mr1::{AedLa92_12mr1, TargetPosition};
use modbind_devices::ds_cls9_frs4_01::{DsCls9Frs4_01, MotionInstruction};
use modbind_devices::emd_2a2q::voltage::Emd2a2qVoltage;
use modbind_devices::eth_modbus_io5r::EthModbusIo5r;
use modbind_devices::th_servo::ThServo;
use modbind_runtime::embedded::{AsyncClock, Clock, Line};
use modbind_runtime::{AsyncBus, Bus, Error};

/// Stands for a UART and a timer, of which the compiler may assume nothing.
struct Hardware;

impl embedded_io::ErrorType for Hardware {
    type Error = Infallible;
}

macro_rules! uart {
    ($io:ident $(, $async:tt)?) => {
        impl $io::Read for Hardware {
            $($async)? fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
                Ok(black_box(buffer).len())
            }
        }

        impl $io::Write for Hardware {
            $($async)? fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
                Ok(black_box(bytes).len())
            }

            $($async)? fn flush(&mut self) -> Result<(), Infallible> {
                Ok(())
            }
        }
    };
}

uart!(embedded_io);
uart!(embedded_io_async, async);

impl embedded_io::ReadReady for Hardware {
    fn read_ready(&mut self) -> Result<bool, Infallible> {
        Ok(black_box(true))
    }
}

impl Clock for Hardware {
    fn now(&self) -> Duration {
        black_box(Duration::ZERO)
    }
}

impl AsyncClock for Hardware {
    async fn sleep(&self, _: Duration) {}
}

macro_rules! drive_all_five {
    ($bus:expr $(, $await:tt)?) => {{
        let bus = $bus;
        AedLa92_12mr1::new(&bus, 1).target_position().write(TargetPosition::new(1000)?)$(.$await)??;
        DsCls9Frs4_01::new(&bus, 2).motion().upload(&[MotionInstruction::End])$(.$await)??;
        black_box(Emd2a2qVoltage::new(&bus, 3).status().read()$(.$await)??);
        black_box(EthModbusIo5r::new(&bus, 4).ip_address().read()$(.$await)??);
        ThServo::new(&bus, 5).save()$(.$await)?
    }};
}

fn blocking() -> Result<(), Error> {
    let line = Line::new(Hardware, Hardware, ThServo::LINK.serial);
    drive_all_five!(Bus::embedded(&line))
}

async fn awaited() -> Result<(), Error> {
    let line = Line::new(Hardware, Hardware, ThServo::LINK.serial);
    drive_all_five!(AsyncBus::embedded(&line), await)
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let context = &mut Context::from_waker(Waker::noop());
    board::exit(blocking().is_ok() && pin!(awaited()).poll(context).is_ready())
}
