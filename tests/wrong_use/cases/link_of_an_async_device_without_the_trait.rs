use modbind_devices::th_servo::ThServo;
use modbind_runtime::{AsyncBus, LinkSettings};

type Servo = ThServo<AsyncBus>;

pub const LINK: LinkSettings = Servo::LINK;

fn main() {}
