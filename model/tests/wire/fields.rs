use modbind_model::wire::{Content, Rehearsal, Strictness, Value, WriteEntry, hex, parse_hex};

use crate::support::{Point, elements, number, point, rehearse};

const LINE: &str = "type: u16, fields: { baud: { bits: 15-12, enum: { 0: b4800, 1: b9600 } }, terminated: { bit: 0 } }";

/// What is written to make `change` to a register that holds `current`.
fn modify(point: &Point, current: &str, change: &str) -> Result<String, String> {
    let slot = point.slot();
    let change = slot.parse_change(&change.into(), Strictness::Strict)?;
    let entry = WriteEntry::new(
        elements(&point.0, &["it"]).remove(0).id,
        Content::Fields(change),
    );
    let script = &[parse_hex(&format!("03 02 {current}"))?];
    let exchanges = rehearse(&point.0, |own| {
        Rehearsal { script, ..own }.write(&[entry]).completed()
    })?;
    Ok(hex(&exchanges[1].request.pdu()[3..]))
}

#[test]
fn fields_are_given_by_name() {
    let line = point(LINE);
    assert_eq!(line.sends("baud=b9600,terminated=true"), "10 01");
    assert_eq!(line.shows("1001"), "baud=b9600, terminated=true");
    assert_eq!(
        line.refuses("speed=1"),
        "unknown field `speed`; expected one of: baud, terminated"
    );
    assert_eq!(line.refuses("baud=0,baud=1"), "`baud` is given twice");
    assert!(
        line.refuses("0x7000")
            .starts_with("field `baud`: 7 is not a documented value")
    );
    line.refuses("");
}

#[test]
fn flags_are_a_list_of_those_that_are_set() {
    let faults = point("type: u16, flags: { 0: overheat, 3: sensor_open }");
    assert_eq!(faults.sends("overheat,sensor_open"), "00 09");
    assert_eq!([faults.sends("none"), faults.sends("[]")], ["00 00"; 2]);
    assert_eq!(
        faults.presents("0108"),
        Value::List(vec![Value::Text("sensor_open".into())])
    );
    assert_eq!(faults.shows("0108"), "sensor_open, other bits 0x0100");
    faults.refuses("");
}

#[test]
fn two_sign_magnitude_bytes_share_a_register() {
    let pair = point(
        "type: u16, fields: { a: { bits: 15-8, signed: true, encoding: sign_magnitude }, \
         b: { bits: 7-0, signed: true, encoding: sign_magnitude } }",
    );
    let expected = vec![
        ("a".to_owned(), number("25")),
        ("b".to_owned(), number("-5")),
    ];
    assert_eq!(pair.presents("1985"), Value::Map(expected));
    assert_eq!(pair.sends("a=25,b=-5"), "19 85");
}

#[test]
fn a_negative_field_stays_within_its_bits() {
    let pair = point("type: u16, fields: { a: { bits: 15-8 }, b: { bits: 7-4, signed: true } }");
    assert_eq!(pair.sends("a=1,b=-1"), "01 F0");
    assert_eq!(
        pair.refuses("a=256"),
        "field `a`: 256 is out of range: 0 to 255"
    );
}

#[test]
fn setting_one_field_keeps_every_other_bit() {
    let flags = point("type: u16, flags: { 1: enabled, 2: other }");
    assert_eq!(modify(&flags, "00A4", "enabled=true").unwrap(), "00 A6");
    // An undocumented baud rate goes back as it came.
    assert_eq!(
        modify(&point(LINE), "7000", "terminated=on").unwrap(),
        "70 01"
    );
}

#[test]
fn bits_that_act_are_not_written_back() {
    let control = point(
        "type: u16, flags: { 1: enabled, 2: { name: start, self_clearing: true }, \
         5: { name: trip, write_one_clears: true } }",
    );
    assert_eq!(modify(&control, "00A4", "enabled=true").unwrap(), "00 82");
    assert_eq!(modify(&control, "00A4", "trip=true").unwrap(), "00 A0");
}

#[test]
fn a_register_with_no_value_cannot_be_modified() {
    let flags = point("type: u16, flags: { 0: a }, missing: [0xFFFF]");
    assert!(
        modify(&flags, "FFFF", "a=false")
            .unwrap_err()
            .contains("reports no value")
    );
    assert!(
        modify(&flags, "FFFE", "a=true")
            .unwrap_err()
            .contains("marker of a missing value")
    );
}

#[test]
fn a_change_is_complete_when_it_names_every_field() {
    let line = point(LINE);
    let slot = line.slot();
    let is_complete =
        |text: &str| slot.is_complete(slot.parse_change(&text.into(), Strictness::Strict).unwrap());
    assert!(is_complete("baud=b9600,terminated=off") && is_complete("0x1000"));
    assert!(!is_complete("baud=b9600"));
}
