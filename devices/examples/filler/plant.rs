//! The station's hardware, simulated.

use modbind_devices::ds_cls9_frs4_01::DsCls9Frs4_01;
use modbind_devices::emd_2a2q::voltage::Emd2a2qVoltage;
use modbind_simulator::{Device, Error, Model, Simulator};

use crate::station::{PUMP_UNIT, TRANSMITTER_UNIT};

pub struct Plant {
    pub line: Simulator,
    pub transmitter: Device,
    pub pump: Device,
}

impl Plant {
    /// A tank at `level` volts, whose pump moves by its target when it is told to.
    pub fn new(level: f64) -> Result<Self, Error> {
        let line = Simulator::new();
        let transmitter = line.add(
            Model::from_yaml(Emd2a2qVoltage::DESCRIPTION)?,
            TRANSMITTER_UNIT,
        )?;
        let pump = line.add(Model::from_yaml(DsCls9Frs4_01::DESCRIPTION)?, PUMP_UNIT)?;
        transmitter.set("channel[1]", level)?;
        pump.set("state", "stopped")?;
        pump.on_command("move_relative", |call| {
            let pulses = |name| {
                call.get(name)
                    .map(|value| value.as_f64().unwrap_or_default())
            };
            call.set(
                "commanded_position",
                pulses("commanded_position")? + pulses("target")?,
            )
        })?;
        Ok(Self {
            line,
            transmitter,
            pump,
        })
    }
}
