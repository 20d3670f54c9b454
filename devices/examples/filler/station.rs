//! A filling station: a level transmitter on a tank, and a stepper that turns a dosing pump.

use std::fmt;

use modbind_devices::ds_cls9_frs4_01::{DsCls9Frs4_01, Fault, Position, Speed, State};
use modbind_devices::emd_2a2q::voltage::{Emd2a2qVoltage, Reading};
use modbind_runtime::{Bus, Error, Outcome, constant};

pub const TRANSMITTER_UNIT: u8 = 1;
pub const PUMP_UNIT: u8 = 2;

const LOW_LEVEL: Reading = constant!(Reading::new(4.0));
const DOSE: Position = constant!(Position::new(10_000));
const DOSING_SPEED: Speed = constant!(Speed::new(2.5));

/// What one pass of the control loop did.
#[derive(Debug, PartialEq)]
pub enum Step {
    Full(Reading),
    Pumping,
    Dosed(Reading),
}

/// Why one pass of the control loop did nothing useful.
#[derive(Debug)]
pub enum Trouble {
    /// Nothing moved, so the next pass can simply try again.
    Passing(Error),
    /// The pump may or may not have started. Someone must look before it doses again.
    DoseInDoubt(Error),
    Alarm(Fault),
}

impl From<Error> for Trouble {
    fn from(error: Error) -> Self {
        Self::Passing(error)
    }
}

impl fmt::Display for Trouble {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Passing(error) => write!(f, "will try again: {error}"),
            Self::DoseInDoubt(error) => write!(f, "check the pump: {error}"),
            Self::Alarm(fault) => write!(f, "the pump's drive reports {fault}"),
        }
    }
}

pub struct Station {
    transmitter: Emd2a2qVoltage,
    pump: DsCls9Frs4_01,
}

impl Station {
    pub fn new(bus: &Bus) -> Self {
        Self {
            transmitter: Emd2a2qVoltage::new(bus, TRANSMITTER_UNIT)
                .with_link(Emd2a2qVoltage::LINK.with_retries(1)),
            pump: DsCls9Frs4_01::new(bus, PUMP_UNIT),
        }
    }

    /// Doses once if the tank is low and the pump is idle.
    pub fn step(&self) -> Result<Step, Trouble> {
        let level = self.transmitter.channel().at(1).read()?;
        if level >= LOW_LEVEL {
            return Ok(Step::Full(level));
        }
        let pump = self.pump.status().read()?;
        if pump.fault != Fault::None {
            return Err(Trouble::Alarm(pump.fault));
        }
        if pump.state == State::Running {
            return Ok(Step::Pumping);
        }
        self.pump.move_speed().write(DOSING_SPEED)?;
        self.pump.target().write(DOSE)?;
        match self.pump.move_relative() {
            Ok(()) => Ok(Step::Dosed(level)),
            Err(error) if matches!(error.outcome(), Outcome::NotSent | Outcome::Refused) => {
                Err(Trouble::Passing(error))
            }
            Err(error) => Err(Trouble::DoseInDoubt(error)),
        }
    }
}
