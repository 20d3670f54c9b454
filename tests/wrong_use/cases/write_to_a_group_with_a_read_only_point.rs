use modbind_devices::th_servo::ThServo;
use modbind_runtime::Error;

pub fn wrong(servo: &ThServo) -> Result<(), Error> {
    let status = servo.status().read()?;
    servo.status().write(&status)
}

fn main() {}
