//! A program written against the first release. It must compile and pass, unedited, in every later
//! one, so it uses nothing that is hidden from the docs.

use std::collections::HashSet;
use std::net::Ipv4Addr;
use std::time::Duration;

use modbind_devices::{aed_la_92_12mr1, ds_cls9_frs4_01, emd_2a2q, eth_modbus_io5r, th_servo};
use modbind_runtime::access::{ReadOnly, ReadWrite};
use modbind_runtime::{
    Array, AsyncBus, Broadcast, Bus, Error, ErrorKind, Exact, Framing, Group, LinkSettings,
};
use modbind_runtime::{
    Mac, Outcome, Parity, Point, Presence, Raw, ReplyShape, SerialSettings, StopBits,
};
use modbind_runtime::{Table, Text, Traffic, ValueError, constant};
use modbind_simulator::{Device, Fault, Model, Simulator};
use modbind_tests::every_key::basic::*;
use modbind_tests::every_key::plus::EveryKeyPlus;

type Passes = Result<(), Box<dyn std::error::Error + Send + Sync>>;

fn every_key() -> Result<(Simulator, Device), modbind_simulator::Error> {
    let simulator = Simulator::new();
    let model = Model::from_file("compatibility/every_key.yaml")?.variant(EveryKeyPlus::VARIANT)?;
    let device = simulator.add(model, 1)?;
    Ok((simulator, device))
}

#[test]
fn values() -> Passes {
    const WARM: Setpoint = constant!(Setpoint::new(21.5));
    let (value, raw, exact): (f64, i16, Exact) = (WARM.value(), WARM.raw(), WARM.exact());
    assert_eq!(
        (value, raw, exact.numerator(), exact.denominator()),
        (21.5, 215, 43, 2)
    );
    assert!(Setpoint::MIN < WARM && WARM < Setpoint::MAX && WARM.is_in_range());
    assert_eq!(
        (Setpoint::UNIT, Setpoint::STEP, WARM.to_string().as_str()),
        ("°C", 0.1, "21.5 °C")
    );
    assert_eq!(
        HashSet::from([WARM, "21.5".parse()?, Setpoint::from_raw(215)?]).len(),
        1
    );
    let refused: ValueError = Level::from_raw(1).and(Setpoint::new(99.0)).unwrap_err();
    assert_eq!(Error::from(refused).outcome(), Outcome::NotSent);

    assert_eq!(
        (Mode::from_raw(7), Mode::Eco.raw(), "heat".parse()?),
        (Mode::Unknown(7), 2, Mode::Heat)
    );
    assert!(matches!(Fan::new(900)?, Fan::Value(speed) if speed == FanNumber::new(900)?));
    assert_eq!((Fan::Boost.value(), Fan::Boost.raw()), (None, 5000));
    let line = Line::from_raw(0)
        .with_baud(Baud::B9600)
        .with_terminated(true);
    assert_eq!(
        (line.raw(), line.baud(), line.terminated()),
        (0x1001, Baud::B9600, true)
    );
    assert!(Faults::from_raw(0).is_empty() && Faults::from_raw(1).overheat());
    assert_eq!(
        (Real::new(1.5)?.value(), Limit::new(-0.25)?.value()),
        (1.5_f32, -0.25_f64)
    );
    assert_eq!(
        (Text::<4>::new("AB")?.as_str(), "01:02:03:04:05:06".parse()?),
        (Some("AB"), Mac([1, 2, 3, 4, 5, 6]))
    );
    assert_eq!(
        serde_json::to_string(&(WARM, Mode::Eco))?,
        r#"[21.5,"eco"]"#
    );
    Ok(())
}

#[test]
fn handles() -> Passes {
    let (simulator, simulated) = every_key()?;
    simulated.set("temperature[1]", 20.5)?;
    let device: EveryKeyBasic<Bus> = EveryKeyBasic::new(&simulator.bus(), 1);

    let setpoint: Point<'_, Setpoint, ReadWrite> = device.setpoint();
    setpoint.write(Setpoint::new(22.0)?)?;
    assert_eq!(simulated.get("setpoint")?, 22);
    device
        .options()
        .modify(|options| options.with_quiet(true))?;
    device.gateway().write(Ipv4Addr::LOCALHOST)?;
    device
        .parameter()
        .at(5)
        .write_unchecked(Parameter::new(9)?)?;
    assert_eq!(simulated.raw(Table::Holding, 0x4D), 9);

    let temperatures: Array<'_, Option<Celsius>, 2, ReadOnly> = device.temperature();
    assert_eq!(
        (temperatures.indices(), temperatures.read()?[0]),
        (1..=2, Some(Celsius::new(20.5)?))
    );
    device.relay().write([true; 10])?;
    device.relay().write_from(2, &[false, false])?;
    assert!(device.relay().at(1).read()? && !device.relay().at(3).read()?);
    device.channel(2).gain().write(Gain::new(1.5)?)?;
    assert_eq!(device.channel(2).values().read()?.gain.value(), 1.5);

    let status: Group<'_, Status> = device.status();
    let Status { state, clock, .. } = status.read()?;
    assert_eq!((state, clock?.value()), (State::Idle, 0));
    assert!(matches!(
        device.extras().read()?.humidity,
        Presence::Present(_)
    ));
    let mut selection = device.select::<4>();
    selection.add(device.mode())?.add(device.humidity())?;
    selection.read()?;
    assert_eq!(selection.get(device.mode())?, Mode::Off);
    assert!(
        selection
            .get_optional(device.humidity())?
            .present()
            .is_some()
    );
    assert_eq!(device.clone().mirrored().state().read()?, State::Idle);
    Ok(())
}

#[test]
fn commands_and_raw_access() -> Passes {
    let (simulator, simulated) = every_key()?;
    simulated.on_command("read_log", |call| call.reply("time", 60))?;
    let bus = simulator.bus_with(Framing::Tcp);
    let device = EveryKeyPlus::new(&bus, 1);
    assert_eq!(device.read_log(Index::new(3)?)?.time.value(), 60);
    device.set_output(SetOutputState::On)?;
    let program = [modbind_tests::every_key::plus::RecipeInstruction::End];
    device.recipe().upload(&program)?;
    assert_eq!(simulated.program("recipe")?.len(), 1);
    assert_eq!(
        simulated
            .requests()
            .last()
            .map(|request| request.function()),
        Some(0x41)
    );

    let raw: Raw = Raw::new(&bus, 1, LinkSettings::DEFAULT);
    let (mut registers, mut bits) = ([0], [false]);
    raw.write_register(0x30, 2)?;
    raw.write_registers(0x31, &[100])?;
    raw.write_coil(8, true)?;
    raw.write_coils(9, &[true])?;
    device
        .raw()
        .read_registers(Table::Holding, 0x30, &mut registers)?;
    raw.read_bits(Table::Coils, 9, &mut bits)?;
    assert_eq!((registers, bits), ([2], [true]));
    assert!(
        raw.call(0x42, &[0xAA], ReplyShape::Echo, &mut [])?
            .is_empty()
    );
    Ok(())
}

#[test]
fn links_and_errors() -> Passes {
    let serial = SerialSettings::new(9600, 8, Parity::Even, StopBits::One);
    assert_eq!(
        (EveryKeyBasic::LINK.serial, "9600 8E1".parse()?),
        (serial, serial)
    );
    let link = EveryKeyBasic::LINK
        .with_timeout(Duration::from_millis(300))
        .with_retries(1);
    let (simulator, simulated) = every_key()?;
    let (sender, frames) = std::sync::mpsc::channel();
    let bus = simulator.bus().with_observer(move |traffic, bytes| {
        sender.send((traffic, bytes.len())).unwrap_or_default()
    });
    let device = EveryKeyBasic::new(&bus, 1).with_link(link);

    simulated.inject(Fault::Exception(0x0C));
    let error = device.relay().at(2).write(true).unwrap_err();
    assert_eq!(frames.try_recv()?, (Traffic::Sent, 8));
    assert_eq!(
        (error.outcome(), error.device(), error.unit_id()),
        (Outcome::Refused, Some("every_key"), Some(1))
    );
    assert_eq!(error.subject().to_string(), "relay[2]");
    assert_eq!(
        error
            .exception()
            .map(|exception| (exception.code(), exception.meaning())),
        Some((0x0C, Some("door open")))
    );
    simulated.inject(Fault::DropReply);
    let error = device.stop().unwrap_err();
    assert!(matches!(
        (error.kind(), error.outcome()),
        (ErrorKind::Timeout, Outcome::Unknown)
    ));

    let everyone: EveryKeyBasic<Bus, Broadcast> = EveryKeyBasic::broadcast(&bus);
    everyone.mode().write(Mode::Heat)?;
    assert_eq!(
        std::thread::spawn(move || device.mode().read())
            .join()
            .map_err(|_| "a panic")??,
        Mode::Heat
    );

    let server = simulator.serve_tcp("127.0.0.1:0")?;
    let patient = link.with_timeout(Duration::from_secs(30));
    assert_eq!(
        EveryKeyBasic::new(&Bus::tcp(server.address())?, 1)
            .with_link(patient)
            .mode()
            .read()?,
        Mode::Heat
    );
    Ok(())
}

#[tokio::test]
async fn the_same_calls_awaited_in_a_task() -> Passes {
    let (simulator, _) = every_key()?;
    let device: EveryKeyBasic<AsyncBus> = EveryKeyBasic::new(&simulator.async_bus(), 1);
    let task = tokio::spawn(async move {
        device.setpoint().write(Setpoint::new(22.0)?).await?;
        device
            .options()
            .modify(|options| options.with_quiet(true))
            .await?;
        device.relay().write(device.relay().read().await?).await?;
        device.recipe().upload(&[RecipeInstruction::End]).await?;
        device.read_log(Index::new(0)?).await?;
        device
            .raw()
            .read_registers(Table::Holding, 0x30, &mut [0])
            .await?;
        let mut selection = device.select::<2>();
        selection.add(device.setpoint())?.read().await?;
        let status = (device.status().read().await?, device.extras().read().await?);
        Ok::<_, Error>((selection.get(device.setpoint())?.value(), status.0.state))
    });
    assert_eq!(task.await??, (22.0, State::Idle));
    Ok(())
}

#[test]
fn the_five_devices() -> Passes {
    use aed_la_92_12mr1::AedLa92_12mr1;
    use ds_cls9_frs4_01::{DsCls9Frs4_01, MotionInstruction, ProgramPosition};
    use emd_2a2q::voltage::Emd2a2qVoltage;
    use eth_modbus_io5r::EthModbusIo5r;
    use th_servo::ThServo;

    let simulator = Simulator::new();
    let descriptions = [
        AedLa92_12mr1::DESCRIPTION,
        DsCls9Frs4_01::DESCRIPTION,
        Emd2a2qVoltage::DESCRIPTION,
        EthModbusIo5r::DESCRIPTION,
        ThServo::DESCRIPTION,
    ];
    for (unit, description) in (1..).zip(descriptions) {
        simulator.add(Model::from_yaml(description)?, unit)?;
    }
    let bus = simulator.bus();

    let actuator = AedLa92_12mr1::new(&bus, 1);
    actuator
        .target_speed()
        .write(aed_la_92_12mr1::TargetSpeed::FullPower)?;
    actuator
        .target_position()
        .write(aed_la_92_12mr1::TargetPosition::new(2000)?)?;
    actuator.emergency_stop()?;
    assert!(!actuator.status().read()?.faults.stalled());

    let stepper = DsCls9Frs4_01::new(&bus, 2);
    stepper.motion().upload(&[
        MotionInstruction::MoveBy {
            distance: ProgramPosition::new(-5)?,
        },
        MotionInstruction::End,
    ])?;
    stepper.start_program()?;
    assert_eq!(stepper.profile().read()?.move_speed.value(), 10.0);

    let transmitter = Emd2a2qVoltage::new(&bus, 3);
    transmitter
        .actions()
        .modify(|actions| actions.with_zero(true))?;
    assert_eq!(
        transmitter.settings().read()?.baud_rate,
        emd_2a2q::BaudRate::B9600
    );

    let module = EthModbusIo5r::new(&bus, 4);
    assert_eq!(
        module.rs232().read()?.baud_rate(),
        eth_modbus_io5r::BaudRate::B115200
    );

    let servo = ThServo::new(&bus, 5);
    servo.set_enabled(th_servo::ServoState::Off)?;
    servo.save()?;
    assert_eq!(servo.parameter().at(182).read()?.value(), 2);
    assert!(simulator.elapsed() >= Duration::from_secs(5));
    Ok(())
}
