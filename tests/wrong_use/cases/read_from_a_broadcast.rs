use modbind_devices::emd_2a2q::voltage::{Emd2a2qVoltage, UnitId};
use modbind_runtime::{Bus, Error};

pub fn wrong(bus: &Bus) -> Result<UnitId, Error> {
    Emd2a2qVoltage::broadcast(bus).unit_id().read()
}

fn main() {}
