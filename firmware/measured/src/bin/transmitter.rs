//! One typed read and one typed write.

#![no_std]
#![no_main]

use board::{Timer, Uart};
use measured::{RAW_LEVEL, Uptime};
use modbind_devices::emd_2a2q::voltage::Emd2a2qVoltage;
use modbind_runtime::{Bus, embedded::Line};

fn work(timer: Timer) -> Option<()> {
    let line = Line::new(Uart, Uptime(timer), Emd2a2qVoltage::LINK.serial);
    let transmitter = Emd2a2qVoltage::new(&Bus::embedded(&line), 1);
    let level = transmitter.channel().at(1).read().ok()?;
    transmitter.relay().at(1).write(true).ok()?;
    (level.raw() == RAW_LEVEL).then_some(())
}

#[cortex_m_rt::entry]
fn main() -> ! {
    measured::measure(work)
}
