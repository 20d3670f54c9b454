use modbind_runtime::{Framing, Table};
use modbind_simulator::Model;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::support::Rig;

#[test]
fn a_write_is_stored_and_acknowledged() {
    let rig = Rig::new();
    rig.accepts("06 0000 00D7");
    rig.accepts("10 0001 0003 06 0002 86A0 0001");
    rig.accepts("05 0009 FF00");
    rig.accepts("0F 000A 0008 01 81");
    rig.accepts("06 0005 002A");
    let get = |name| rig.device.get(name).unwrap();
    assert_eq!(get("setpoint"), 21.5);
    assert_eq!(get("mode"), "eco");
    assert_eq!(get("target"), 100_000);
    assert_eq!(
        get("relay"),
        [
            false, true, true, false, false, false, false, false, false, true
        ]
    );
    assert_eq!(get("key"), 42);
}

#[test]
fn a_malformed_write_is_an_illegal_value() {
    let rig = Rig::new();
    rig.answers("05 FFFF 0001", "85 03");
    rig.answers("10 FFFF 0000 00", "90 03");
    rig.answers("10 0000 0005 0A 0000 0000 0000 0000 0000", "90 03");
    rig.answers("10 0000 0001 04 00D7 0001", "90 03");
    rig.answers("10 0000 0001 02 00", "90 03");
    rig.answers("0F 0008 0009 01 FF", "8F 03");
    rig.answers("10 0000", "90 03");
    rig.answers("10 FFFF 0002 04 0000 0000", "90 02");
}

#[test]
fn an_address_that_cannot_be_written_is_refused_with_the_reason() {
    let rig = Rig::new();
    for (request, reply, reason) in [
        ("06 0007 0000", "86 02", "holding 7 is not described"),
        ("06 0004 0003", "86 02", "version is read-only"),
        ("05 0012 FF00", "85 02", "lamp is read-only"),
        ("06 0002 0001", "86 02", "target is only written whole"),
        ("06 0090 0001", "86 02", "limit is written at address 32"),
        (
            "06 0014 0001",
            "86 01",
            "clock is written with function 0x10",
        ),
    ] {
        rig.answers(request, reply);
        assert_eq!(rig.reason(), reason);
    }
}

#[test]
fn a_value_that_the_description_forbids_is_refused_with_the_reason() {
    let rig = Rig::new();
    for (request, reply, reason) in [
        (
            "06 0000 015F",
            "86 03",
            "setpoint: 35.1 °C is out of range: 5.0 to 35.0 °C",
        ),
        ("06 0001 0000", "86 03", "mode: 0 is not a documented value"),
        (
            "10 0002 0002 04 FFFF FFFF",
            "90 03",
            "target: a missing value cannot be written",
        ),
        (
            "06 0006 0105",
            "86 03",
            "trim: 0x0105 does not fit in a byte",
        ),
        (
            "06 0013 7000",
            "86 03",
            "line: field `baud`: 7 is not a documented value",
        ),
        (
            "10 0014 0001 02 12A4",
            "90 03",
            "clock: 0x12A4 is not valid BCD",
        ),
    ] {
        rig.answers(request, reply);
        assert!(rig.reason().starts_with(reason), "{}", rig.reason());
    }
    rig.accepts("06 0006 FFFB");
    rig.accepts("06 0006 00FB");
    assert_eq!(rig.device.get("trim").unwrap(), -5);
}

#[test]
fn a_write_is_refused_whole() {
    let rig = Rig::new();
    rig.answers("10 0000 0002 04 00D7 0009", "90 03");
    // The address is checked before any value.
    rig.answers("10 0001 0004 08 0009 0000 0000 0000", "90 02");
    rig.answers("0F 0011 0002 01 03", "8F 02");
    rig.answers("03 0000 0002", "03 04 00D2 0001");
    rig.answers("01 0011 0001", "01 01 00");
}

#[test]
fn a_write_address_leads_to_the_read_address() {
    let rig = Rig::new();
    rig.accepts("06 0020 002A");
    rig.answers("03 0090 0001", "03 02 002A");
    rig.answers("03 0020 0001", "83 02");
}

#[test]
fn an_overlay_does_not_loosen_the_points_under_it() {
    let rig = Rig::new();
    rig.accepts("10 0040 0002 04 FFFF 0009");
    rig.answers("06 0041 000A", "86 03");
    rig.answers("06 0042 0000", "86 02");
    rig.answers("03 0040 0002", "03 04 FFFF 0009");
}

#[test]
fn a_range_holds_under_the_scale_register_that_comes_with_the_value() {
    let rig = Rig::new();
    rig.accepts("06 0030 1388");
    rig.answers("10 0030 0002 04 1388 0000", "90 03");
    assert_eq!(rig.device.get("power").unwrap(), 500);
    rig.accepts("10 0030 0002 04 0003 0002");
    assert_eq!(rig.device.get("power").unwrap(), 300);
}

#[test]
fn triggers_and_action_bits_clear_themselves() {
    let rig = Rig::new();
    rig.accepts("10 0011 0002 04 0001 0003");
    rig.answers("03 0011 0002", "03 04 0000 0001");
}

#[test]
fn a_bit_that_a_one_clears_is_never_set_by_a_write() {
    let rig = Rig::new();
    rig.device.set("control.trip", true).unwrap();
    for (write, after) in [("0001", "0005"), ("0005", "0001"), ("0004", "0000")] {
        rig.accepts(&format!("06 0012 {write}"));
        rig.answers("03 0012 0001", &format!("03 02 {after}"));
    }
}

#[test]
fn an_undocumented_field_may_be_written_back_unchanged() {
    let rig = Rig::new();
    rig.device.set("line.baud", 7).unwrap();
    rig.accepts("06 0013 7001");
    rig.answers("06 0013 6001", "86 03");
}

#[test]
fn the_standards_limits_hold_where_the_description_has_none() {
    let rig = Rig::new();
    let model = "format: 1
name: wide
holding: { word: { address: 65000, type: u16, count: 536, access: rw } }
coils: { bit: { address: 0, count: 2100, access: rw } }";
    rig.simulator
        .add(Model::from_yaml(model).unwrap(), 2)
        .unwrap();
    let ask = |head: &str, bytes: usize| rig.ask_unit(2, &format!("{head} {}", "FF".repeat(bytes)));
    assert_eq!(ask("0F 0000 07B0 F6", 246), "0F 00 00 07 B0");
    assert_eq!(ask("0F 0000 07B1 F7", 247), "8F 03");
    assert_eq!(
        ask("01 0000 07D0", 0),
        format!("01 FA{}{}", " FF".repeat(246), " 00".repeat(4))
    );
    assert_eq!(ask("10 FF85 007B F6", 246), "10 FF 85 00 7B");
    assert_eq!(
        ask("03 FF83 007D", 0),
        format!("03 FA{}{}", " 00".repeat(4), " FF".repeat(246))
    );
    assert_eq!(ask("03 FF82 007E", 0), "83 03");
}

fn contents(rig: &Rig) -> Vec<u16> {
    let registers = (0..0xA0)
        .chain(0x400..0x410)
        .map(|at| rig.device.raw(Table::Holding, at));
    registers
        .chain((0..20).map(|at| rig.device.raw(Table::Coils, at)))
        .collect()
}

/// Mostly well formed and near the described addresses, or hardly any would get past the first check.
fn any_pdu() -> impl Strategy<Value = Vec<u8>> {
    let byte = || prop_oneof![3 => 0..3_u8, 1 => any::<u8>()];
    let address = || {
        prop_oneof![
            0..0x15_u16,
            0x30..0x48_u16,
            0x3FE..0x412_u16,
            0xFFFD..=0xFFFF_u16
        ]
    };
    let single = (1..=6_u8, address(), byte(), byte())
        .prop_map(|(code, at, high, low)| [&[code][..], &at.to_be_bytes(), &[high, low]].concat());
    let multiple =
        (address(), prop::collection::vec([byte(), byte()], 0..6)).prop_map(|(at, words)| {
            let count = words.len() as u8;
            [
                &[0x10][..],
                &at.to_be_bytes(),
                &[0, count, 2 * count],
                words.as_flattened(),
            ]
            .concat()
        });
    let wild = (
        prop_oneof![1..0x80_u8, 0x0F..=0x10_u8, 0x41..=0x44_u8],
        prop::collection::vec(byte(), 0..12),
    )
        .prop_map(|(code, data)| [vec![code], data].concat());
    prop_oneof![single, multiple, wild]
}

proptest! {
    #![proptest_config(Config { cases: 64, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_request_panics_and_a_refused_one_changes_nothing(pdus in prop::collection::vec(any_pdu(), 30)) {
        let rig = Rig::new();
        for pdu in pdus {
            let before = contents(&rig);
            if rig.send(Framing::Tcp, 255, &pdu).exception().is_some() {
                prop_assert_eq!(before, contents(&rig), "{:02X?}", pdu);
            }
        }
    }
}
