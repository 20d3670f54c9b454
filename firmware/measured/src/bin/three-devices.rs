//! The transmitter's read and write, a group and a vendor's function of the servo, and a stepper program.

#![no_std]
#![no_main]

use core::hint::black_box;

use board::{Timer, Uart};
use measured::{RAW_LEVEL, Uptime};
use modbind_devices::ds_cls9_frs4_01::{DsCls9Frs4_01, MotionInstruction, ProgramPosition};
use modbind_devices::emd_2a2q::voltage::Emd2a2qVoltage;
use modbind_devices::th_servo::{ServoState, ThServo};
use modbind_runtime::{Bus, embedded::Line};

fn work(timer: Timer) -> Option<()> {
    let line = Line::new(Uart, Uptime(timer), Emd2a2qVoltage::LINK.serial);
    let bus = Bus::embedded(&line);

    let transmitter = Emd2a2qVoltage::new(&bus, 1);
    let level = transmitter.channel().at(1).read().ok()?;
    transmitter.relay().at(1).write(true).ok()?;

    let servo = ThServo::new(&bus, 2);
    let status = black_box(servo.status().read().ok()?);
    servo.set_enabled(ServoState::On).ok()?;

    let distance = ProgramPosition::new(10_000).ok()?;
    let program = [
        MotionInstruction::MoveBy { distance },
        MotionInstruction::End,
    ];
    DsCls9Frs4_01::new(&bus, 3).motion().upload(&program).ok()?;

    (level.raw() == RAW_LEVEL && status.position.raw() == -70_000).then_some(())
}

#[cortex_m_rt::entry]
fn main() -> ! {
    measured::measure(work)
}
