//! Switches each relay of a transmitter on if its channel is above 5 V, and otherwise off.

#![no_std]
#![no_main]

use core::time::Duration;

use cortex_m_semihosting::hprintln;
use emd_2a2q::voltage::{Emd2a2qVoltage, Reading};
use modbind_runtime::embedded::{Clock, Line};
use modbind_runtime::{Bus, Error, Link, constant};

modbind_runtime::include_devices!();

const THRESHOLD: Reading = constant!(Reading::new(5.0));

/// All that modbind asks of a timer.
struct Uptime(board::Timer);

impl Clock for Uptime {
    fn now(&self) -> Duration {
        Duration::from_micros(self.0.micros())
    }
}

fn follow(transmitter: &Emd2a2qVoltage<Bus<impl Link>>, number: u16) -> Result<(), Error> {
    let level = transmitter.channel().at(number).read()?;
    let is_high = level > THRESHOLD;
    transmitter.relay().at(number).write(is_high)?;
    hprintln!("channel {}: {}, relay on: {}", number, level, is_high);
    Ok(())
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let core = cortex_m::Peripherals::take().unwrap();
    let clock = Uptime(board::Timer::start(core.SYST));
    // For an RS-485 transceiver with a driver-enable pin, add `.with_direction_pin(pin)`.
    let line = Line::new(board::Uart, clock, Emd2a2qVoltage::LINK.serial);
    let transmitter = Emd2a2qVoltage::new(&Bus::embedded(&line), 1);

    let result = (1..=2).try_for_each(|number| follow(&transmitter, number));
    if let Err(error) = &result {
        hprintln!("{}", error);
    }
    board::exit(result.is_ok())
}
