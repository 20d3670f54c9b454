//! Visiting every value, writing groups, and code that works on any device or variant.

use modbind_runtime::{AsyncBus, Bus, Device, Error, Numeric, Outcome, Time, Unicast};
use modbind_simulator::{Model, Simulator};
use modbind_tests::every_key::AnyEveryKey;
use modbind_tests::every_key::basic::EveryKeyBasic;
use modbind_tests::every_key::plus::EveryKeyPlus;
use modbind_tests::later_keys::large::LaterKeysLarge;
use modbind_tests::later_keys::small::*;
use modbind_tests::later_keys::{self, AnyLaterKeysAsyncCommands, AnyLaterKeysCommands};
use serde_json::{from_value, json};

use crate::script::{accepted, on_bus};

type Passes = Result<(), Box<dyn std::error::Error>>;

fn simulated<D: Device>() -> (Simulator, modbind_simulator::Device) {
    let simulator = Simulator::new();
    let device = simulator.add(Model::of::<D>().unwrap(), 1).unwrap();
    (simulator, device)
}

#[test]
fn a_visit_gives_names_units_labels_and_exact_numbers() -> Passes {
    let script = [("04 0000 0004", "04 08 0159 000C 0384 0001")];
    let mut seen = Vec::new();
    on_bus(&script, |bus| {
        LaterKeysSmall::new(bus, 1).meter().visit(|sample| {
            let (name, number) = (sample.name(), sample.number().unwrap());
            seen.push(format!(
                "{name} {number} {} {:?}",
                sample.unit(),
                sample.label()
            ));
        })
    })?;
    let expected = [
        "magnitude 900 W None",
        "energy 12345 kWh Some(\"总电量\")",
        "power -900 W None",
    ];
    assert_eq!(seen, expected);
    Ok(())
}

#[test]
fn every_point_leaves_out_what_cannot_be_read_or_is_cleared_by_it() -> Passes {
    let (simulator, simulated) = simulated::<EveryKeyPlus>();
    simulated.set("abcd", 230.2)?;
    let mut seen = std::collections::HashMap::new();
    EveryKeyPlus::new(&simulator.bus(), 1)
        .every_point()
        .visit(|sample| {
            assert_eq!(
                seen.insert(sample.name().to_string(), sample.to_string()),
                None
            );
        })?;
    assert_eq!(seen["abcd"], "230.2");
    for name in [
        "outside",
        "relay[10]",
        "channel[2].step[1].time[1]",
        "door_open",
    ] {
        assert!(seen.contains_key(name), "{name}");
    }
    assert!(!seen.contains_key("key") && !seen.contains_key("events"));
    Ok(())
}

fn slots() -> Result<EverySlot, Error> {
    let slot = |hour, watts| {
        Ok::<_, Error>(SlotValues::new(
            Time::new(hour, 30)?,
            SlotPower::new(watts)?,
        ))
    };
    Ok(EverySlot::new([
        slot(5, 100)?,
        slot(6, 200)?,
        slot(7, 300)?,
    ]))
}

#[test]
fn all_the_repeats_of_a_block_share_a_request() -> Passes {
    let script = [
        accepted("10 0040 0006 0C 0212 0064 0276 00C8 02DA 012C"),
        accepted("10 0042 0002 04 0212 0064"),
    ];
    on_bus(&script, |bus| {
        let device = LaterKeysSmall::new(bus, 1);
        device.every_slot().write(&slots()?)?;
        device.slot(2).values().write(&slots()?.slot[0])
    })?;
    Ok(())
}

#[test]
fn a_group_with_one_bad_value_sends_nothing() -> Passes {
    let script = [("03 0040 0006", "03 0C 0212 0064 0276 00C8 02DA FFFF")];
    let result = on_bus(&script, |bus| {
        let device = LaterKeysSmall::new(bus, 1);
        let too_strong = device.schedule().read().unwrap();
        device.schedule().write(&too_strong)
    });
    assert_eq!(result.unwrap_err().outcome(), Outcome::NotSent);
    Ok(())
}

#[test]
fn an_error_says_which_points_were_written() -> Passes {
    let values: Levels = from_value(json!({ "target": 5, "year": 2026, "chemistry": "lead" }))?;
    let script = [
        accepted("06 0006 0001"),
        accepted("06 000C 001A"),
        ("06 0062 0005", "86 04"),
    ];
    let error = on_bus(&script, |bus| {
        LaterKeysSmall::new(bus, 1).levels().write(&values)
    })
    .unwrap_err();
    let written: Vec<_> = error.written().map(|name| name.to_string()).collect();
    assert_eq!(written, ["chemistry", "year"]);
    assert_eq!(error.outcome(), Outcome::Partial);
    Ok(())
}

#[test]
fn a_writable_group_is_deserialized_and_checked() -> Passes {
    let slot = |from, power| json!({ "from": from, "power": power });
    let good = [slot("05:30", 100), slot("06:30", 200), slot("07:30", 300)];
    assert_eq!(from_value::<EverySlot>(json!({ "slot": good }))?, slots()?);
    for bad in [
        slot("12:75", 1),
        slot("12:00", 5001),
        json!({ "from": "12:00" }),
    ] {
        assert!(from_value::<SlotValues>(bad).is_err());
    }
    Ok(())
}

#[test]
fn a_variant_is_detected() -> Passes {
    use later_keys::DetectedLaterKeys::{Large, Small};
    let detect = |reply| {
        on_bus(&[("03 0000 0001", reply)], |bus| {
            later_keys::detect(bus, 1, LaterKeysSmall::LINK)
        })
    };
    assert!(matches!(detect("03 02 EA9E")?, Small(_)));
    assert!(matches!(detect("03 02 EB15")?, Large(_)));
    assert!(detect("03 02 0001").is_err());
    Ok(())
}

#[test]
fn one_function_serves_every_variant() -> Passes {
    fn warm<D: AnyEveryKey<Bus = Bus, Target = Unicast>>(device: &D) -> Result<(), Error> {
        device.setpoint().write(Numeric::clamped(99.0)?)
    }
    let script = [
        accepted("06 0022 015E"),
        accepted("06 0022 015E"),
        accepted("06 0602 0001"),
    ];
    on_bus(&script, |bus| {
        warm(&EveryKeyBasic::new(bus, 1))?;
        warm(&EveryKeyPlus::new(bus, 1))?;
        AnyLaterKeysCommands::commit(&LaterKeysLarge::new(bus, 1))
    })?;
    Ok(())
}

#[test]
fn a_value_that_differs_between_variants_is_a_number_in_generic_code() -> Passes {
    use modbind_devices::riden_rd60xx::{AnyRidenRd60xx, rd6006, rd6012};
    fn one_amp<D: AnyRidenRd60xx<Bus = Bus, Target = Unicast>>(supply: &D) -> Result<(), Error> {
        supply
            .current_limit()
            .write(D::CurrentLimit::from_f64(1.0)?)
    }
    let script = [
        accepted("10 0009 0001 02 03E8"),
        accepted("10 0009 0001 02 0064"),
    ];
    on_bus(&script, |bus| {
        one_amp(&rd6006::RidenRd60xxRd6006::new(bus, 1))?;
        one_amp(&rd6012::RidenRd60xxRd6012::new(bus, 1))
    })?;
    Ok(())
}

#[tokio::test]
async fn the_same_in_a_task() -> Passes {
    async fn commit(device: impl AnyLaterKeysAsyncCommands) -> Result<(), Error> {
        device.commit().await
    }
    assert_eq!(LaterKeysLarge::<AsyncBus>::LINK, LaterKeysLarge::LINK);
    let (simulator, simulated) = simulated::<LaterKeysLarge>();
    simulated.set("model", 60120)?;
    let bus = simulator.async_bus();
    let task = tokio::spawn(async move {
        let found = later_keys::detect_async(&bus, 1, LaterKeysLarge::LINK).await?;
        let later_keys::DetectedLaterKeys::Large(device) = found else {
            panic!("{found:?}");
        };
        let schedule = device.schedule().read().await?;
        device.schedule().write(&schedule).await?;
        device.meter().visit(|_| ()).await?;
        commit(device).await
    });
    task.await??;
    assert_eq!(simulated.requests().last().unwrap().pdu(), [6, 6, 2, 0, 1]);
    Ok(())
}
