use modbind_model::model::Datum;
use modbind_model::wire::{Input, Slot, Strictness, Value, hex};

use crate::support::{device, number, point};

#[test]
fn word_order_and_byte_order_are_independent() {
    for (orders, bytes) in [
        ("word_order: high_first", "42 F6 E9 79"),
        ("word_order: low_first", "E9 79 42 F6"),
        (
            "word_order: high_first, byte_order: low_first",
            "F6 42 79 E9",
        ),
        (
            "word_order: low_first, byte_order: low_first",
            "79 E9 F6 42",
        ),
    ] {
        let float = point(&format!("type: f32, {orders}"));
        assert_eq!(float.sends("123.456"), bytes);
        assert_eq!(float.presents(bytes), number("123.456"));
    }
    let wide = point("type: u64, word_order: low_first");
    assert_eq!(wide.sends("0x0102030405060708"), "07 08 05 06 03 04 01 02");
}

#[test]
fn a_negative_scaled_value_keeps_its_sign() {
    let celsius = point("type: i16, scale: 0.1, unit: °C");
    assert_eq!(celsius.shows("FFE7"), "-2.5 °C");
    assert_eq!(celsius.sends("-1.5"), "FF F1");
    assert_eq!(point("type: i8").sends("-5"), "FF FB");
}

#[test]
fn what_the_type_cannot_hold_is_refused() {
    let celsius = point("type: i16, scale: 0.1");
    assert_eq!(
        celsius.refuses("3276.8"),
        "3276.8 is out of range: -3276.8 to 3276.7"
    );
    let float = point("type: f32, word_order: high_first");
    for text in [
        "NaN",
        "inf",
        "-infinity",
        "1e39",
        "1e-60",
        "1e999",
        "",
        "1,5",
    ] {
        celsius.refuses(text);
        float.refuses(text);
    }
}

#[test]
fn limits_include_both_ends() {
    let setpoint = point("type: i16, scale: 0.1, unit: °C, min: 5, max: 35");
    assert_eq!(
        [setpoint.sends("5"), setpoint.sends("35")],
        ["00 32", "01 5E"]
    );
    assert_eq!(
        setpoint.refuses("35.1"),
        "35.1 °C is out of range: 5.0 to 35.0 °C"
    );
    setpoint.refuses("4.9");
    let falling = point("type: i16, scale: -0.5, offset: 10, min: 0, max: 20");
    assert_eq!(falling.sends("0"), "00 14");
    assert_eq!(falling.refuses("20.5"), "20.5 is out of range: 0.0 to 20.0");
    let float = point("type: f32, word_order: high_first, max: 0.1");
    assert_eq!(float.sends("0.1"), "3D CC CC CD");
    assert_eq!(
        float.refuses("0.1001"),
        "0.1001 is out of range: at most 0.1"
    );
}

#[test]
fn text_must_be_on_a_step_and_a_float_is_rounded_to_one() {
    let tenths = point("type: u16, scale: 0.1");
    assert_eq!(tenths.sends("0.3"), "00 03");
    assert_eq!(
        tenths.refuses("0.25"),
        "0.25 lies between two steps; the nearest are 0.2 and 0.3"
    );
    assert_eq!(tenths.slot().nearest(0.3), Ok(Datum::Integer(3)));
    assert_eq!(tenths.slot().nearest(0.1 + 0.2), Ok(Datum::Integer(3)));
}

#[test]
fn every_value_that_is_shown_can_be_written_back() {
    for scale in ["0.1", "400/65536", "1/3, offset: -40", "-0.25"] {
        let point = point(&format!("type: i16, unit: V, scale: {scale}"));
        for raw in (0..=u16::MAX).step_by(37).chain([0x7FFF, 0x8000, 0xFFFF]) {
            let bytes = hex(&raw.to_be_bytes());
            assert_eq!(point.sends(&point.shows(&bytes)), bytes, "at scale {scale}");
        }
    }
}

#[test]
fn numbers_are_presented_exactly() {
    let wide = point("type: u64, word_order: high_first");
    assert_eq!(
        wide.presents("0020 0000 0000 0001"),
        number("9007199254740993")
    );
    let tenths = point("type: u16, scale: 0.1");
    assert_eq!(tenths.presents("0003"), number("0.3"));
    assert_eq!(tenths.presents("0064"), number("10"));
    assert_eq!(tenths.shows("0064"), "10.0");
    let float = point("type: f32, word_order: high_first, scale: 0.1");
    assert_eq!(float.presents("4040 0000"), number("0.3"));
    assert_eq!(float.presents("7FC0 0000"), Value::Text("NaN".into()));
    let plain = point("type: f32, word_order: high_first");
    assert_eq!(plain.presents("7F7F FFFF"), number("3.4028235e38"));
}

#[test]
fn only_the_points_own_unit_may_follow_a_number() {
    let current = point("type: u16, scale: 0.1, unit: A");
    assert_eq!(
        [current.sends("1.5A"), current.sends("1.5 A")],
        ["00 0F", "00 0F"]
    );
    assert_eq!(current.sends("0x1A"), "01 04");
    assert_eq!(
        current.refuses("1.5 mA"),
        "expected a number in A, found `1.5 mA`"
    );
}

#[test]
fn bcd_is_decimal_digits_or_an_error() {
    let wide = point("type: u32, word_order: high_first, encoding: bcd");
    assert_eq!(wide.presents("0012 3456"), number("123456"));
    assert_eq!(wide.sends("123456"), "00 12 34 56");
    let narrow = point("type: u16, encoding: bcd");
    assert_eq!(
        narrow.decode("12A4").unwrap_err(),
        "0x12A4 is not valid BCD"
    );
    narrow.refuses("10000");
}

#[test]
fn a_missing_marker_is_no_value_and_cannot_be_written() {
    let energy = point("type: i32, word_order: high_first, scale: 0.1, missing: [0x80000000]");
    assert_eq!(energy.presents("8000 0000"), Value::Null);
    assert_eq!(
        energy.refuses("-214748364.8"),
        "-214748364.8 would be stored as the marker of a missing value"
    );
    energy.refuses("missing");
    assert_eq!(
        energy.slot().parse(&Input::Null, Strictness::Tolerant),
        Ok(Datum::Missing)
    );
    let float = point("type: f32, word_order: high_first, missing: [nan]");
    assert_eq!(float.presents("FFFF FFFF"), Value::Null);
    let name = point("type: string, words: 2, missing: [0xFFFF]");
    assert_eq!(
        [name.shows("FFFF FFFF"), name.shows("4100 FFFF")],
        ["missing", "\"A\""]
    );
}

#[test]
fn a_string_ends_at_the_first_nul() {
    let name = point("type: string, words: 2, word_order: low_first");
    for (bytes, text) in [
        ("4142 4300", "ABC"),
        ("4142 0058", "AB"),
        ("4142 4344", "ABCD"),
    ] {
        assert_eq!(name.presents(bytes), Value::Text(text.into()));
    }
    assert_eq!(name.sends("ABC"), "41 42 43 00");
    assert_eq!(
        name.refuses("ABCDE"),
        "the text takes 5 bytes, and at most 4 fit"
    );
    assert_eq!(name.shows("1B5B 324A"), r#""\u{1b}[2J""#);
    assert_eq!(
        point("type: string, words: 2, byte_order: low_first").sends("ABC"),
        "42 41 00 43"
    );
}

#[test]
fn addresses_and_bytes_have_their_usual_spelling() {
    assert_eq!(point("type: ipv4").sends("192.0.2.12"), "C0 00 02 0C");
    point("type: ipv4").refuses("192.0.2");
    let mac = point("type: mac");
    assert_eq!(mac.shows("0200 0000 0AFF"), "02:00:00:00:0A:FF");
    assert_eq!(mac.sends("02:00:00:00:0a:ff"), "02 00 00 00 0A FF");
    assert_eq!(
        point("type: bytes, words: 2").refuses("01 02"),
        "expected 4 bytes in hex, found `01 02`"
    );
}

#[test]
fn an_undocumented_enum_value_is_read_but_not_written() {
    let mode = point("type: u16, enum: { 0: off, 1: heat, 2: eco }");
    assert_eq!(
        [mode.sends("eco"), mode.sends("ECO"), mode.sends("2")],
        ["00 02"; 3]
    );
    assert_eq!(mode.presents("0007"), number("7"));
    assert_eq!(mode.shows("0007"), "7 (undocumented)");
    assert_eq!(
        mode.refuses("7"),
        "7 is not a documented value; expected one of: off, heat, eco"
    );
    assert_eq!(
        mode.refuses("cool"),
        "unknown value `cool`; expected one of: off, heat, eco"
    );
}

#[test]
fn a_special_value_lies_outside_the_range() {
    let fan = point("type: u16, unit: rpm, min: 1, max: 3400, special: { 5000: boost }");
    assert_eq!([fan.sends("boost"), fan.sends("5000")], ["13 88"; 2]);
    assert_eq!(fan.shows("1388"), "boost");
    assert_eq!(
        fan.refuses("4000"),
        "4000 rpm is out of range: 1 to 3400 rpm, or boost"
    );
    let limit = point("type: u16, scale: 0.1, special: { 0xFFFF: unlimited }");
    assert!(limit.refuses("6553.5").contains("which means `unlimited`"));
}

#[test]
fn a_value_is_exact_under_its_scale_register() {
    let device = device(
        "holding:
          power: { address: 0, type: i16, access: rw, unit: W, max: 5000, scale_register: exponent }
          exponent: { address: 1, type: i16 }",
    );
    let slot = Slot::point(&device.points[0]);
    let write = |exponent: i16, text: &str| {
        let datum = slot
            .with_scale_register(exponent.into())
            .parse(&text.into(), Strictness::Strict)?;
        slot.encode(&datum).map(|bytes| hex(&bytes))
    };
    assert_eq!(write(-1, "12.5").unwrap(), "00 7D");
    assert_eq!(write(2, "1200").unwrap(), "00 0C");
    assert_eq!(
        write(2, "1250").unwrap_err(),
        "1250 W lies between two steps; the nearest are 1200 and 1300"
    );
    assert_eq!(
        write(2, "5100").unwrap_err(),
        "5100 W is out of range: at most 5000 W"
    );
    assert!(
        write(-1, "4000")
            .unwrap_err()
            .ends_with("3276.7 W at the present scale")
    );
    assert!(write(i16::MIN, "1").unwrap_err().contains("holds -32768"));
    assert!(
        slot.parse(&"1".into(), Strictness::Strict)
            .unwrap_err()
            .contains("must be read first")
    );
}

#[test]
fn starting_values_and_samples_are_valid() {
    for (keys, initial) in [
        ("type: i16, min: -5, max: 5", "0"),
        ("type: u16, scale: 0.5, min: 2.5", "2.5"),
        ("type: i16, max: -3", "-3"),
        ("type: u16, scale: 0.1, offset: -40", "0.0"),
        ("type: u16, missing: [0, 1]", "2"),
        ("type: u16, enum: { 9: far, 4: near }", "near"),
        ("type: u16, min: 10, max: 20, special: { 0: off }", "off"),
        ("type: f32, word_order: high_first, min: 0.1", "0.1"),
        (
            "type: u16, fields: { a: { bits: 3-0, enum: { 2: two } }, b: { bit: 4 } }",
            "a=two, b=false",
        ),
        ("type: u16, flags: { 3: a }", "none"),
        ("type: ipv4", "0.0.0.0"),
        ("type: string, words: 1", "\"\""),
    ] {
        let point = point(keys);
        let slot = point.slot();
        assert_eq!(slot.text(&slot.initial()), initial, "{keys}");
        assert_eq!(slot.check(&slot.sample()), Ok(()), "{keys}");
    }
}
