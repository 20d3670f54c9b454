//! Drives all five devices through their typed APIs, and prints each frame. The devices are
//! simulated in memory, so nothing is opened and the servo's rest of 5 s takes no time.

use std::error::Error;

use modbind_devices::{aed_la_92_12mr1, ds_cls9_frs4_01, emd_2a2q, eth_modbus_io5r, th_servo};
use modbind_runtime::Framing;
use modbind_simulator::{Device, Model, Simulator};

type Outcome = Result<(), Box<dyn Error>>;

fn main() -> Outcome {
    transmitter()?;
    actuator()?;
    stepper()?;
    servo()?;
    gateway()
}

/// A simulated line with one device on it, as unit 1.
fn simulate(heading: &str, description: &str) -> Result<(Simulator, Device), Box<dyn Error>> {
    println!("\n== {heading}");
    let simulator = Simulator::new();
    simulator.on_request(|request| println!("     {request}"));
    let device = simulator.add(Model::from_yaml(description)?, 1)?;
    Ok((simulator, device))
}

fn transmitter() -> Outcome {
    use emd_2a2q::voltage::{Emd2a2qVoltage, UnitId};

    let (simulator, simulated) = simulate("EMD-2A2Q transmitter", Emd2a2qVoltage::DESCRIPTION)?;
    simulated.set("channel[1]", 8.71)?;
    let bus = simulator.bus();
    let transmitter = Emd2a2qVoltage::new(&bus, 1);

    println!("channel 1 reads {}", transmitter.channel().at(1).read()?);
    transmitter.relay().at(1).write(true)?;
    println!("relay 1 is on");
    Emd2a2qVoltage::broadcast(&bus)
        .unit_id()
        .write(UnitId::new(6)?)?;
    println!(
        "after a broadcast it is unit {}",
        Emd2a2qVoltage::new(&bus, 6).unit_id().read()?
    );
    Ok(())
}

fn actuator() -> Outcome {
    use aed_la_92_12mr1::{AedLa92_12mr1, TargetPosition, TargetSpeed};

    let (simulator, simulated) = simulate("AED-LA-92-12MR1 actuator", AedLa92_12mr1::DESCRIPTION)?;
    simulated.set("temperature", 31)?;
    simulated.on_write("target_position", |write| {
        write.set("position", write.value())
    })?;
    let actuator = AedLa92_12mr1::new(&simulator.bus(), 1);

    actuator.target_speed().write(TargetSpeed::FullPower)?;
    actuator
        .target_position()
        .write(TargetPosition::new(1000)?)?;
    let status = actuator.status().read()?;
    println!(
        "the rod is at {}, {}, faults: {}",
        status.position, status.temperature, status.faults
    );
    if let Err(refusal) = TargetPosition::new(2500) {
        println!("refused before it is sent: {refusal}");
    }
    Ok(())
}

fn stepper() -> Outcome {
    use ds_cls9_frs4_01::{
        DsCls9Frs4_01, Line, MotionInstruction, ProgramPosition, Speed, WaitTime,
    };

    let (simulator, simulated) =
        simulate("DS-CLS9-FRS4-01 stepper drive", DsCls9Frs4_01::DESCRIPTION)?;
    let stepper = DsCls9Frs4_01::new(&simulator.bus(), 1);

    stepper.motion().upload(&[
        MotionInstruction::Speed {
            speed: Speed::new(10.0)?,
        },
        MotionInstruction::MoveBy {
            distance: ProgramPosition::new(10_000)?,
        },
        MotionInstruction::Wait {
            time: WaitTime::new(1000)?,
            then: Line::new(3)?,
        },
        MotionInstruction::End,
    ])?;
    println!("the manual's program is uploaded, verified and saved:");
    for (number, line) in simulated.program("motion")?.iter().enumerate() {
        println!("  {number}: {line}");
    }
    Ok(())
}

fn servo() -> Outcome {
    use th_servo::{BaudRate, ServoState, ThServo};

    let (simulator, simulated) = simulate("TH servo drive", ThServo::DESCRIPTION)?;
    simulated.set("position", -70_000)?;
    let servo = ThServo::new(&simulator.bus(), 1);

    servo.set_enabled(ServoState::On)?;
    println!("the servo is enabled, at {}", servo.position().read()?);
    servo.baud_rate().write(BaudRate::B38400)?;
    servo.save()?;
    println!("its parameters are saved");
    let saved_at = simulator.elapsed();
    let baud_rate = servo.baud_rate().read()?;
    println!(
        "{:.1?} later, as the manual asks, its baud rate reads {baud_rate}",
        simulator.elapsed() - saved_at
    );
    Ok(())
}

fn gateway() -> Outcome {
    use emd_2a2q::current::Emd2a2qCurrent;
    use eth_modbus_io5r::{EthModbusIo5r, Parity};

    let (simulator, _) = simulate(
        "ETH-MODBUS-IO5R module, on Modbus TCP",
        EthModbusIo5r::DESCRIPTION,
    )?;
    let behind = Model::from_yaml(Emd2a2qCurrent::DESCRIPTION)?.variant(Emd2a2qCurrent::VARIANT)?;
    simulator.add(behind, 2)?.set("channel[2]", 12.5)?;
    let bus = simulator.bus_with(Framing::Tcp);
    let module = EthModbusIo5r::new(&bus, 1);

    module.relay().write([true, false, true, false, false])?;
    module
        .rs485()
        .modify(|line| line.with_parity(Parity::Even))?;
    let settings = module.settings().read()?;
    println!(
        "it is {} with RS-485 at {}",
        settings.ip_address, settings.rs485
    );
    println!(
        "the transmitter behind it reads {}",
        Emd2a2qCurrent::new(&bus, 2).channel().at(2).read()?
    );
    Ok(())
}
