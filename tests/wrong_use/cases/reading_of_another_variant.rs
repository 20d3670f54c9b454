use modbind_devices::emd_2a2q::{current, voltage};
use modbind_runtime::Error;

pub fn wrong(transmitter: &current::Emd2a2qCurrent) -> Result<voltage::Reading, Error> {
    transmitter.channel().at(1).read()
}

fn main() {}
