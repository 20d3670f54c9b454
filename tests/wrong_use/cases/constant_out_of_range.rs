use modbind_devices::aed_la_92_12mr1::TargetPosition;
use modbind_runtime::constant;

pub const TOO_FAR: TargetPosition = constant!(TargetPosition::new(2001));

fn main() {}
