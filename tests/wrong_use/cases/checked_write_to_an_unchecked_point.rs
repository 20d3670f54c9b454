use modbind_devices::th_servo::{Parameter, ThServo};
use modbind_runtime::Error;

pub fn wrong(servo: &ThServo) -> Result<(), Error> {
    servo.parameter().at(5).write(Parameter::new(1)?)
}

fn main() {}
