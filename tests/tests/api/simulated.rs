//! The simulator with the types of generated APIs.

use modbind_devices::riden_rd60xx::{rd6006, rd6018};
use modbind_runtime::{Bytes, DateTime, Mac, Table, Text};
use modbind_simulator::{Model, Simulator, Value};
use modbind_tests::every_key::plus::*;

type Passes = Result<(), Box<dyn std::error::Error>>;

#[test]
fn a_model_from_a_type_is_that_variant() -> Passes {
    let simulator = Simulator::new();
    let supply = simulator.add(Model::of::<rd6018::RidenRd60xxRd6018>()?, 1)?;
    supply.set("current_limit", 1.5)?;
    assert_eq!(supply.raw(Table::Holding, 9), 150);
    let client = rd6018::RidenRd60xxRd6018::new(&simulator.bus(), 1);
    assert_eq!(client.current_limit().read()?.value(), 1.5);

    // The other variant counts in smaller steps.
    supply.set("current_limit", rd6006::SetAmps::new(2.5)?)?;
    assert_eq!(supply.raw(Table::Holding, 9), 250);
    let volts = supply.set("current_limit", rd6018::SetVolts::new(5.0)?);
    assert!(volts.unwrap_err().to_string().contains("5.00 V"));

    supply.set("clock", "2026-12-21T14:30:45".parse::<DateTime>()?)?;
    assert_eq!(supply.raw(Table::Holding, 50), 21);
    Ok(())
}

#[test]
fn whatever_a_client_reads_can_be_set_on_another_device() -> Passes {
    // This description extends another file.
    let (simulator, model) = (Simulator::new(), Model::of::<EveryKeyPlus>()?);
    let (original, copy) = (simulator.add(model.clone(), 1)?, simulator.add(model, 2)?);
    let client = EveryKeyPlus::new(&simulator.bus(), 1);
    for seed in 0..20 {
        original.randomize(seed);
        if seed == 0 {
            // An undocumented mode, an undescribed flag, a special value and a missing one.
            original.set_raw(Table::Holding, 0x30, 7);
            original.set_raw(Table::Holding, 0x33, 0x8002);
            original.set("fan", "boost")?;
            original.set("pressure", Value::Missing)?;
        }
        macro_rules! copy {
            ($($point:ident)*) => {
                copy.update()$(.set(stringify!($point), client.$point().read()?))*.apply()?;
            };
        }
        copy!(abcd dcba counter balance distance drift precise level trim cycles enabled);
        copy!(offset_temperature setpoint frequency discharge coolant third meter tilt pressure);
        copy!(limit limit_exponent mode fan line options probes tag gateway station curve);
        let addresses = (0x00..=0x01)
            .chain(0x06..=0x1E)
            .chain(0x21..=0x2B)
            .chain(0x2E..=0x39);
        for address in addresses.chain(0x3E..=0x42).chain(0x50..=0x59) {
            let [left, right] =
                [&original, &copy].map(|device| device.raw(Table::Holding, address));
            assert_eq!(left, right, "at {address:#X}, with seed {seed}");
        }
    }
    Ok(())
}

#[test]
fn plain_and_typed_values_mix() -> Passes {
    let device = Simulator::new().add(Model::of::<EveryKeyPlus>()?, 1)?;
    let update = device
        .update()
        .set("mode", Mode::Eco)
        .set("enabled", true)
        .set("level", 3);
    let update = update
        .set("tag", Text::<4>::new("AB")?)
        .set("key", Bytes([1, 2, 3, 4]));
    update.set("station", Mac([2, 0, 0, 0, 0, 9])).apply()?;
    let raw = [0x30, 0x1E, 0x1A, 0x38, 0x42].map(|address| device.raw(Table::Holding, address));
    assert_eq!(raw, [2, 1, 3, 0x4142, 9]);
    assert_eq!(device.get("key")?, "01 02 03 04");
    Ok(())
}
