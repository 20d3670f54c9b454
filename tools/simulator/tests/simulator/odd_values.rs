//! Dates, values in several places, writes that belong together, and steps.

use std::sync::mpsc;

use modbind_runtime::Table;
use modbind_simulator::{Simulator, Value};

use crate::support::{Rig, odd_model};

#[test]
fn each_type_is_set_read_and_written_in_its_own_form() {
    for (name, value, address, words) in [
        ("clock", "2026-12-21T14:30:45", "0020", "1E2D 150E 1A0C"),
        ("start", "05:30", "0023", "0212"),
        ("half", "12.5", "0024", "4A40"),
        ("baud", "b9600", "0025", "0000 4000"),
        ("chemistry", "lifepo4", "0027", "0004"),
        ("tag", "ABC", "0028", "0041 0042 0043 0000"),
        ("firmware", "1.04", "002C", "0068"),
        ("alarms", "[fan, fuse]", "0030", "0001 0000 0000 0000 0040"),
    ] {
        let (rig, count) = (Rig::odd(), words.split(' ').count());
        rig.device.set(name, value).unwrap();
        let data = format!("{:02X} {words}", 2 * count);
        rig.answers(&format!("03 {address} {count:04X}"), &format!("03 {data}"));
        if !["tag", "firmware", "alarms"].contains(&name) {
            let rig = Rig::odd();
            rig.accepts(&format!("10 {address} {count:04X} {data}"));
            assert_eq!(rig.device.get(name).unwrap().to_string(), value);
        }
        assert_eq!(rig.device.get(name).unwrap().to_string(), value);
    }
}

#[test]
fn what_a_client_may_not_write_is_refused() {
    let rig = Rig::odd();
    rig.answers("10 0020 0003 06 0000 1F00 1A02", "90 03");
    rig.answers("06 0023 04FB", "86 03");
    rig.answers("10 0025 0002 04 0000 3F80", "90 03");
    rig.answers("06 0027 0007", "86 03");
    rig.device.set_raw(Table::Holding, 0x27, 7);
    assert_eq!(rig.device.get("chemistry").unwrap(), "lifepo4");
}

#[test]
fn a_clock_may_be_set_one_register_at_a_time() {
    let rig = Rig::odd();
    rig.device.set("clock", "2026-01-31T14:30:45").unwrap();
    rig.accepts("06 0022 1A02");
    assert!(rig.device.get("clock").is_err());
    rig.answers("03 0021 0001", "03 02 1F0E");
    rig.accepts("06 0021 1C0E");
    assert_eq!(rig.device.get("clock").unwrap(), "2026-02-28T14:30:45");
}

#[test]
fn an_inverted_coil_is_true_at_zero() {
    let rig = Rig::odd();
    rig.accepts("05 0000 0000");
    assert_eq!(rig.device.get("heater").unwrap(), true);
    rig.device.set("heater", false).unwrap();
    rig.answers("01 0000 0001", "01 01 01");
}

#[test]
fn a_number_may_lie_in_registers_apart() {
    let rig = Rig::odd();
    rig.device.set("bought", 10000.0).unwrap();
    rig.answers("03 004E 0003", "03 06 86A0 0005 0001");
    rig.accepts("06 004E 0005");
    rig.accepts("06 0050 0002");
    assert_eq!(rig.device.get("bought").unwrap(), 13107.7);
    rig.answers("06 004F 0001", "86 02");
}

#[test]
fn a_scale_register_starts_listed_and_picks_the_scale() {
    let rig = Rig::odd();
    rig.device.set("current", 1.234).unwrap();
    rig.answers("03 0008 0002", "03 04 0001 04D2");
    rig.accepts("06 0008 0002");
    assert_eq!(rig.device.get("current").unwrap(), 0.1234);
    rig.accepts("06 0008 0003");
    rig.answers("06 0009 0001", "86 03");
    assert!(rig.device.get("current").is_err());
}

#[test]
fn a_float_can_be_the_unit_id() {
    let rig = Rig::odd();
    rig.answers("03 0002 0002", "03 04 0000 3F80");
    rig.accepts("10 0002 0002 04 0000 40A0");
    assert_eq!(rig.device.unit(), 5);
}

#[test]
fn a_derived_value_can_be_got_and_not_set() {
    let device = Rig::odd().device;
    assert_eq!(device.get("share").unwrap(), Value::Missing);
    device
        .update()
        .set("kwh", 345)
        .set("mwh", 12)
        .apply()
        .unwrap();
    assert_eq!(device.get("energy").unwrap(), 12345);
    assert_eq!(device.get("share").unwrap(), 28.75);
    let error = device.set("energy", 1).unwrap_err();
    assert_eq!(
        error.to_string(),
        "`energy` is a derived value, not a point"
    );
}

#[test]
fn a_range_that_is_written_whole_takes_no_part() {
    let rig = Rig::odd();
    rig.answers("06 0010 05A0", "86 02");
    rig.answers("10 0011 0004 08 0564 0000 0006 0078", "90 02");
    assert_eq!(rig.reason(), "holding 16-20 is only written whole");
    rig.accepts("10 0010 0005 0A 05A0 0564 0009 0001 0078");
    rig.answers("03 0010 0005", "03 0A 05A0 0564 0009 0006 0078");
    rig.answers("10 0010 0005 0A 05A0 0001 0009 0006 0078", "90 03");
    // A value that is out of range may be written back as it was read.
    rig.device.set("float", 0).unwrap();
    rig.accepts("10 0010 0005 0A 05A0 0000 0009 0006 003C");
}

#[test]
fn a_locked_point_is_written_only_after_its_key() {
    let rig = Rig::odd();
    rig.answers("06 0005 0007", "86 01");
    assert_eq!(rig.reason(), "limit is written only once lock is 1234");
    rig.accepts("06 0600 04D2");
    rig.accepts("06 0005 0007");
    rig.accepts("06 0600 0000");
    rig.answers("06 0005 0008", "86 01");
    assert_eq!(rig.device.get("limit").unwrap(), 7);
}

#[test]
fn a_key_may_clear_itself_or_be_a_command() {
    let rig = Rig::of(
        "
        format: 1
        name: keys
        holding:
          key: { address: 0, type: u16, access: rw, self_clearing: true }
          a: { address: 1, type: u16, access: rw, before_write: [{ write: key, value: 5 }] }
          b: { address: 2, type: u16, access: rw, before_write: [{ call: unlock }] }
        commands:
          unlock: { function: 0x41 }
        ",
    );
    rig.answers("06 0001 0001", "86 01");
    rig.accepts("06 0000 0005");
    rig.accepts("06 0001 0001");
    rig.answers("06 0002 0001", "86 01");
    rig.answers("41", "41");
    rig.accepts("06 0002 0001");
}

#[test]
fn points_at_one_address_are_pages() {
    let rig = Rig::odd();
    rig.answers("03 0071 0001", "83 02");
    assert_eq!(rig.reason(), "no page is selected at holding 113");
    rig.accepts("06 0070 0001");
    rig.answers("03 0071 0001", "03 02 000B");
    rig.answers("06 0071 0001", "86 02");
    rig.accepts("06 0070 0002");
    rig.answers("03 0071 0001", "03 02 0016");
    rig.accepts("06 0071 0017");
    assert_eq!(rig.device.raw(Table::Holding, 0x71), 23);
    assert_eq!(rig.device.get("first_cell").unwrap(), 11);
}

#[test]
fn a_command_of_steps_is_known_by_its_writes() {
    let (rig, (sender, calls)) = (Rig::odd(), mpsc::channel());
    let hook = rig.device.on_command("charge", move |call| {
        sender.send(call.value().to_string()).unwrap();
        call.set("state", "charging")
    });
    hook.unwrap();
    rig.accepts("06 0082 0064");
    rig.accepts("06 0080 0001");
    rig.answers("06 0082 FFFF", "86 03");
    rig.answers("03 0081 0001", "03 02 0000");
    rig.accepts("06 0082 05DC");
    rig.answers("03 0081 0001", "03 02 0001");
    rig.accepts("06 0082 0064");
    assert_eq!(calls.try_iter().collect::<Vec<_>>(), ["{power=1500}"]);
}

#[test]
fn a_variant_starts_with_values_that_identify_it() {
    Rig::odd().answers("03 0000 0001", "03 02 EA9C");
    let large = Simulator::new().add(odd_model().variant("large").unwrap(), 1);
    assert_eq!(large.unwrap().get("model").unwrap(), 60180);
}

#[test]
fn random_values_reach_every_type() {
    let names = "current boost clock start half baud chemistry tag firmware alarms bought second_cell heater";
    let devices: Vec<_> = (0..20).map(|_| Rig::odd().device).collect();
    for (device, seed) in devices.iter().zip(0..) {
        device.randomize(seed);
        assert_eq!(device.get("model").unwrap(), 60060);
    }
    for name in names.split(' ') {
        let values: Vec<_> = devices.iter().map(|d| d.get(name).unwrap()).collect();
        assert!(values.iter().any(|value| *value != values[0]), "{name}");
        assert!(devices.iter().all(|d| d.doubts(name).is_empty()), "{name}");
    }
}
