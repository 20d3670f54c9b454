//! A program written against the second release. It must compile and pass, unedited, in every later
//! one, so it uses nothing that is hidden from the docs.

use modbind_client::{AsyncDevice, Backup, Description, Value};
use modbind_devices::{deye_hybrid, eastron_sdm630, epever_tracer, riden_rd60xx};
use modbind_runtime::{
    AsyncBus, Bus, ByteList, Date, DateTime, Device, Error, Group, GroupValues, Number, Numeric,
    Outcome, Sample, SendLink, Table, Text, Time, Unicast, UtcDateTime, WritableMembers, constant,
};
use modbind_simulator::{Fault, Model, Simulator};
use modbind_tests::later_keys::small::*;
use modbind_tests::later_keys::{self, AnyLaterKeys, AnyLaterKeysCommands, DetectedLaterKeys};
use modbind_tests::later_layouts;

type Passes = Result<(), Box<dyn std::error::Error + Send + Sync>>;

fn simulated<D: Device>() -> Result<(Simulator, modbind_simulator::Device), modbind_simulator::Error>
{
    let simulator = Simulator::new();
    let device = simulator.add(Model::of::<D>()?, 1)?;
    Ok((simulator, device))
}

#[test]
fn values() -> Passes {
    const NOON: Time = constant!(Time::new(12, 0));
    let moment = DateTime::new(2026, 1, 1, 12, 0, 0)?;
    assert_eq!(
        (moment.date(), moment.time()),
        (Date::new(2026, 1, 1)?, NOON)
    );
    assert_eq!(
        (moment.date().year(), NOON.hour(), NOON.second()),
        (2026, 12, 0)
    );
    assert_eq!(moment, "2026-01-01T12:00:00".parse()?);
    assert_eq!(
        UtcDateTime::new(moment)?,
        UtcDateTime::from_unix(1_767_268_800)
    );
    assert_eq!(Time::with_seconds(21, 30, 45)?.to_string(), "21:30:45");

    let gain: Gain = "12.5 dB".parse()?;
    assert!(gain.is_in_range() && gain.value() == 12.5_f32);
    assert_eq!(Year::from_integer(2026)?.to_integer(), Some(2026));
    assert_eq!(
        "1.04".parse::<Firmware>()?.parts().collect::<Vec<_>>(),
        [1, 4]
    );
    assert_eq!(
        (Chemistry::from_raw(7), Chemistry::Lifepo4.raw()),
        (Chemistry::Lifepo4, 4)
    );
    assert_eq!(Baud::B9600.raw(), 2.0_f32.to_bits());
    let alarms = Alarms::default().with(AlarmsFlag::Overheat, true)?;
    assert!(alarms.contains(AlarmsFlag::Overheat) && !alarms.is_empty());
    assert_eq!(ByteList::<4>::new(&[1, 2])?.as_bytes(), [1, 2]);

    assert_eq!(
        (Target::limits(), <Target as Numeric>::UNIT),
        (0.0..=5000.0, "W")
    );
    assert_eq!(Target::clamped(9e9)?.to_f64(), 5000.0);
    assert!(Target::from_f64(9e9).is_err());
    Ok(())
}

#[test]
fn whole_devices() -> Passes {
    fn write_back<G: GroupValues + WritableMembers>(group: Group<'_, G>) -> Result<(), Error> {
        group.write(&group.read()?)
    }
    let (simulator, simulated) = simulated::<LaterKeysSmall>()?;
    simulated.update().set("kwh", 345).set("mwh", 12).apply()?;
    let device = LaterKeysSmall::new(&simulator.bus(), 1);
    assert_eq!(
        (LaterKeysSmall::<Bus>::NAME, device.target_unit_id()),
        ("later_keys", 1)
    );

    let energy: Option<Energy> = device.energy().read()?;
    assert_eq!(
        energy
            .and_then(Energy::exact)
            .map(|exact| exact.numerator()),
        Some(12345)
    );
    let mut seen = Vec::new();
    device.every_point().visit(|sample: Sample<'_>| {
        let number = sample.number().map(Number::to_f64);
        if sample.name().to_string() == "energy" && sample.has_value() && sample.error().is_none() {
            seen.push((
                number,
                sample.unit(),
                sample.label(),
                sample.choice(),
                sample.fields().count(),
            ));
        }
    })?;
    assert_eq!(seen, [(Some(12345.0), "kWh", Some("总电量"), None, 0)]);

    let slot = SlotValues::new(Time::new(5, 30)?, SlotPower::new(100)?);
    device.every_slot().write(&EverySlot::new([slot; 3]))?;
    assert_eq!(device.slot(3).values().read()?.from?, Time::new(5, 30)?);
    let charging: Charging =
        serde_json::from_str(r#"{"absorption": 14.4, "float": 13.8, "duration": 120}"#)?;
    device.charging().write(&charging)?;
    write_back(device.charging())?;
    assert_eq!(simulated.raw(Table::Holding, 16), 1440);

    let error = device.charge(Watts::new(100)?).unwrap_err();
    assert_eq!((error.outcome(), error.step()), (Outcome::Partial, Some(4)));
    simulated.inject(Fault::Exception(4));
    assert_eq!(
        device
            .charging()
            .write(&charging)
            .unwrap_err()
            .written()
            .count(),
        0
    );
    device.rename(Text::new("AB")?)?;
    Ok(())
}

#[test]
fn variants() -> Passes {
    fn forced<D>(device: &D) -> Result<Mode, Error>
    where
        D: AnyLaterKeys<Bus = Bus, Target = Unicast> + AnyLaterKeysCommands,
    {
        device.mode().write(Mode::Forced)?;
        device.commit()?;
        device.mode().read()
    }
    let (simulator, simulated) = simulated::<later_keys::large::LaterKeysLarge>()?;
    simulated.set("model", 60181)?;
    match later_keys::detect(&simulator.bus(), 1, LaterKeysSmall::LINK)? {
        DetectedLaterKeys::Large(device) => assert_eq!(forced(&device)?, Mode::Forced),
        other => panic!("{other:?}"),
    }
    Ok(())
}

#[tokio::test]
async fn tasks() -> Passes {
    use later_layouts::small::{LaterLayoutsSmall, PresetTotal};
    fn start<L: SendLink>(
        device: LaterLayoutsSmall<AsyncBus<L>>,
    ) -> tokio::task::JoinHandle<Result<u16, Error>> {
        tokio::spawn(async move {
            device
                .preset_total()
                .write(PresetTotal::new(0x0001_86A0)?)
                .await?;
            device.totals().visit(|_| ()).await?;
            Ok(device.yesterday().energy().read().await?.value())
        })
    }
    let (simulator, simulated) = simulated::<LaterLayoutsSmall>()?;
    simulated.set("yesterday.energy", 77)?;
    let device = LaterLayoutsSmall::new(&simulator.async_bus(), 1);
    assert_eq!(AsyncDevice::of(&device)?.read("start").await?, "05:30");
    assert_eq!(start(device).await??, 77);
    assert_eq!(
        [24, 26].map(|address| simulated.raw(Table::Holding, address)),
        [0x86A0, 1]
    );
    Ok(())
}

#[test]
fn the_run_time_client() -> Passes {
    use modbind_client::{Device, ErrorKind};
    let (simulator, simulated) = simulated::<LaterKeysSmall>()?;
    simulated.set("model", 60060)?;
    let description = Description::load("compatibility/later_keys.yaml")?.with_variant("large")?;
    let device = Device::new(&simulator.bus(), 1, &description).detect()?;
    assert_eq!(device.description().variant(), Some("small"));
    let target = &description.points_of("target")?[0];
    assert_eq!(
        (target.name(), target.unit(), target.is_writable()),
        ("target", Some("W"), true)
    );

    device.write("clock", "2026-12-21T14:30:45")?;
    device.write_many([("target", 1500), ("limit", 9)])?;
    device.write(
        "slot[2]",
        Value::map([("from", Value::from("05:30")), ("power", 100.into())]),
    )?;
    device.modify("valve", [("speed", 3)])?;
    device.call("commit", ())?;
    assert_eq!(device.read("valve")?["speed"], 3);
    assert_eq!(
        device.read("slot[2]")?.to_json(),
        r#"{"slot[2].from":"05:30","slot[2].power":100}"#
    );
    let readings = device.read_many(&["target", "clock"])?;
    let shown: Vec<_> = (&readings)
        .into_iter()
        .map(|reading| format!("{}={reading}", reading.name()))
        .collect();
    assert_eq!(shown, ["target=1500 W", "clock=2026-12-21T14:30:45"]);

    let error = device.write("target", 5001).unwrap_err();
    assert_eq!(
        (error.kind(), error.outcome(), error.subject()),
        (&ErrorKind::Value, Outcome::NotSent, "target")
    );
    Ok(())
}

#[test]
fn a_saved_backup_is_restored() -> Passes {
    let (simulator, simulated) = simulated::<LaterKeysSmall>()?;
    simulated.set("decimals", 1)?;
    let device = modbind_client::Device::of(&LaterKeysSmall::new(&simulator.bus(), 1))?;
    let mut backup = Backup::load("compatibility/backups/later_keys.yaml")?;
    assert_eq!(
        (backup.device(), backup.variant()),
        ("later_keys", Some("small"))
    );
    backup.skip("target")?;
    assert!(!device.restore(&backup)?.written.is_empty());
    assert!(device.compare(&backup)?.is_empty());
    for (address, word) in [
        (2, 0x4000),
        (7, 0x4A40),
        (8, 0x0041),
        (13, 0x8131),
        (16, 0x05A0),
        (0x20, 0x1E2D),
        (0x23, 0x0212),
        (0x31, 55),
        (0x43, 100),
        (0x62, 0),
        (0x611, 2),
    ] {
        assert_eq!(simulated.raw(Table::Holding, address), word, "at {address}");
    }
    let again = Backup::from_yaml(&device.backup(&["gain", "slot"])?.to_yaml())?;
    assert!(device.compare(&again)?.is_empty());
    Ok(())
}

#[test]
fn the_four_devices() -> Passes {
    use riden_rd60xx::rd6006::{RidenRd60xxRd6006, SetVolts};
    let simulator = Simulator::new();
    let meter = simulator.add(Model::of::<eastron_sdm630::EastronSdm630>()?, 1)?;
    simulator.add(Model::of::<deye_hybrid::DeyeHybrid>()?, 2)?;
    simulator.add(Model::of::<epever_tracer::EpeverTracer>()?, 3)?;
    simulator.add(Model::of::<RidenRd60xxRd6006>()?, 4)?;
    let bus = simulator.bus();

    meter.set("total_power", eastron_sdm630::Watts::new(230.2)?)?;
    assert_eq!(
        eastron_sdm630::EastronSdm630::new(&bus, 1)
            .live()
            .read()?
            .total_power
            .value(),
        230.2
    );
    let inverter = deye_hybrid::DeyeHybrid::new(&bus, 2);
    inverter
        .every_schedule()
        .write(&inverter.every_schedule().read()?)?;
    let (charger, now) = (
        epever_tracer::EpeverTracer::new(&bus, 3),
        DateTime::new(2026, 12, 21, 14, 30, 45)?,
    );
    charger.clock().write(now)?;
    assert_eq!(charger.clock().read()?, now);
    let supply = RidenRd60xxRd6006::new(&bus, 4);
    supply.voltage_setpoint().write(SetVolts::new(12.0)?)?;
    assert_eq!(supply.setpoints().read()?.voltage_setpoint.value(), 12.0);
    Ok(())
}
