//! A small application: keeps a tank filled.
//!
//! With the path of a serial port it drives real devices, which must both be set to the
//! transmitter's 9600 8N1. With none it fills a simulated tank.

mod plant;
mod station;
#[cfg(test)]
mod tests;

use std::error::Error;
use std::time::Duration;

use modbind_devices::emd_2a2q::voltage::Emd2a2qVoltage;
use modbind_runtime::Bus;
use plant::Plant;
use station::{Station, Step, Trouble};

fn main() -> Result<(), Box<dyn Error>> {
    if let Some(port) = std::env::args().nth(1) {
        let station = Station::new(&Bus::serial(port, Emd2a2qVoltage::LINK)?);
        loop {
            report(station.step())?;
            std::thread::sleep(Duration::from_secs(1));
        }
    }
    let plant = Plant::new(3.0)?;
    let station = Station::new(&plant.line.bus());
    for level in [3.5, 4.0, 4.0] {
        report(station.step())?;
        plant.transmitter.set("channel[1]", level)?;
    }
    println!(
        "the pump is at {} pulses",
        plant.pump.get("commanded_position")?
    );
    Ok(())
}

/// Prints what happened, and fails if it is not safe to go on.
fn report(step: Result<Step, Trouble>) -> Result<(), String> {
    match step {
        Ok(Step::Full(level)) => println!("level {level}: full"),
        Ok(Step::Dosed(level)) => println!("level {level}: dosing"),
        Ok(Step::Pumping) => println!("still dosing"),
        Err(trouble @ Trouble::Passing(_)) => eprintln!("{trouble}"),
        Err(trouble) => return Err(trouble.to_string()),
    }
    Ok(())
}
