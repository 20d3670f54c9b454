use modbind_devices::aed_la_92_12mr1::{AedLa92_12mr1, Position};
use modbind_runtime::Error;

pub fn wrong(actuator: &AedLa92_12mr1) -> Result<(), Error> {
    actuator.position().write(Position::new(100)?)
}

fn main() {}
