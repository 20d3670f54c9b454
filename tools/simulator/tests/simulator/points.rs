use modbind_runtime::Table;
use modbind_simulator::Value;

use crate::support::Rig;

#[test]
fn a_test_may_set_what_a_client_may_not() {
    let rig = Rig::new();
    rig.device.set("setpoint", 99.9).unwrap();
    rig.device.set("mode", 7).unwrap();
    rig.device
        .set("temperature", [None, Some(0.1 + 0.2)])
        .unwrap();
    rig.device.set("serial_number", "ABC").unwrap();
    rig.answers("03 0000 0002", "03 04 03E7 0007");
    rig.answers("04 0000 0004", "04 08 8000 0003 4142 4300");
    assert_eq!(rig.device.get("temperature[1]").unwrap(), Value::Missing);
    assert_eq!(rig.device.get("setpoint").unwrap().as_f64(), Some(99.9));
}

#[test]
fn an_array_takes_a_list_or_one_value_for_all() {
    let rig = Rig::new();
    for (text, values) in [
        ("1.5,2", [1.5, 2.0]),
        ("[3, 4]", [3.0, 4.0]),
        ("5", [5.0, 5.0]),
    ] {
        rig.device.set("temperature", text).unwrap();
        assert_eq!(rig.device.get("temperature").unwrap(), values);
    }
}

#[test]
fn fields_and_blocks_have_names() {
    let rig = Rig::new();
    rig.device.set("line.baud", "b9600").unwrap();
    rig.device.set("line", "terminated=true").unwrap();
    rig.device.set("control", ["enabled", "trip"]).unwrap();
    rig.device.set("channel[2].offset", -1).unwrap();
    rig.answers("03 0012 0002", "03 04 0005 1001");
    rig.answers("03 0070 0002", "03 04 0000 FFFF");
    assert_eq!(rig.device.get("line").unwrap()["baud"], "b9600");
    assert_eq!(rig.device.get("line.terminated").unwrap(), true);
    assert_eq!(
        rig.device.get("channel").unwrap().to_string(),
        "{channel[1].offset=0, channel[2].offset=-1}"
    );
}

#[test]
fn a_mistake_is_named_and_sets_nothing() {
    let device = Rig::new().device;
    for (result, message) in [
        (device.set("setpont", 1), "`setpoint`"),
        (device.set("line.speed", 1), "unknown field `speed`"),
        (
            device.set("setpoint", 3276.8),
            "setpoint: 3276.8 °C does not fit the type i16",
        ),
        (
            device.set("setpoint", f64::NAN),
            "setpoint: NaN is not a finite number",
        ),
        (
            device.set("setpoint", Value::Missing),
            "setpoint: it has no `missing` marker",
        ),
        (
            device.set("temperature", [1, 2, 3]),
            "temperature: expected 2 values, found 3",
        ),
        (
            device.set("temperature", ["1", "hot"]),
            "temperature[2]: expected a number",
        ),
        (device.set("channel[1]", 1), "is a block"),
        (device.program("moton").map(drop), "did you mean `motion`?"),
    ] {
        let error = result.unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    assert_eq!(device.get("setpoint").unwrap(), 21);
    assert_eq!(device.get("temperature").unwrap(), [0, 0]);
}

#[test]
fn raw_addresses_hold_anything() {
    let rig = Rig::new();
    rig.device.set_raw(Table::Holding, 0x14, 0x12A4);
    rig.device.set_raw(Table::Coils, 8, 0x100);
    rig.answers("03 0014 0001", "03 02 12A4");
    rig.answers("01 0008 0001", "01 01 01");
    assert_eq!(rig.device.raw(Table::Holding, 0), 210);
    assert_eq!(
        rig.device.get("clock").unwrap_err().to_string(),
        "clock: 0x12A4 is not valid BCD"
    );
}

#[test]
fn an_update_sets_all_or_nothing_and_scale_registers_first() {
    let rig = Rig::new();
    let update = rig.device.update().set("power", 1.25).set("exponent", -2);
    update.apply().unwrap();
    rig.answers("03 0030 0002", "03 04 007D FFFE");
    let update = rig.device.update().set("exponent", 0).set("power", "1.5");
    assert!(update.apply().is_err());
    rig.answers("03 0030 0002", "03 04 007D FFFE");
}

#[test]
fn a_client_never_sees_half_an_update() {
    let rig = Rig::new();
    std::thread::scope(|scope| {
        let writer = scope.spawn(|| {
            for n in 0..2000 {
                let update = rig.device.update().set("temperature[1]", n);
                update.set("temperature[2]", n).apply().unwrap();
            }
        });
        while !writer.is_finished() {
            let reply = rig.ask_unit(1, "04 0000 0002");
            assert_eq!(reply[6..11], reply[12..]);
        }
    });
    rig.answers("04 0000 0002", "04 04 4E16 4E16");
}

#[test]
fn random_values_are_valid_and_depend_on_the_seed_alone() {
    let names = [
        "setpoint", "mode", "target", "line", "clock", "power", "gain", "relay",
    ];
    let values = |seed| {
        let device = Rig::new().device;
        device.randomize(seed);
        assert_eq!(device.unit(), 1);
        for name in names {
            assert_eq!(device.doubts(name), [""; 0], "seed {seed}");
        }
        names.map(|name| device.get(name).unwrap())
    };
    assert_eq!(values(7), values(7));
    let all: Vec<_> = (0..20).map(values).collect();
    for (index, name) in names.iter().enumerate() {
        assert!(all.iter().any(|one| one[index] != all[0][index]), "{name}");
    }
}
