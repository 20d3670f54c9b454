//! What dates, split numbers, scales and identifiers mean.

use modbind_model::model::{Action, Base, Datum, Reply, Resolution, TimeKind};

use crate::{HEAD, device, devices};

#[test]
fn a_type_of_the_user_wins_over_a_later_built_in_one() {
    let device = device(
        "
types:
  time: { type: u16, unit: s }
  f16: { type: i16 }
  date: { type: date, layout: YYYY MM DD }
holding:
  a: { address: 0, type: time }
  b: { address: 1, type: f16 }
  c: { address: 2, type: date }",
    );
    let names: Vec<_> = device
        .points
        .iter()
        .map(|point| point.kind.base.name())
        .collect();
    assert_eq!(names, ["u16", "i16", "date"]);
    assert!(
        matches!(device.points[2].kind.base, Base::Time(layout) if layout.kind() == TimeKind::Date && layout.words() == 2)
    );
}

#[test]
fn each_new_type_reads_the_words_that_devices_send() {
    for (keys, words, value) in [
        (
            "type: datetime, layout: mm ss DD hh YY MM",
            "1E2D 150E 1A0C",
            "2026-12-21T14:30:45",
        ),
        ("type: time, layout: hhmm", "0212", "05:30"),
        ("type: time, layout: __ hh __ mm", "0015 001E", "21:30"),
        ("type: time, layout: hh mm, encoding: bcd", "2130", "21:30"),
        (
            "type: datetime, layout: unix",
            "6955 B900",
            "2026-01-01T00:00:00Z",
        ),
        ("type: f16", "4A40", "12.5"),
        ("type: f32, enum: { 0: slow, 2: fast }", "4000 0000", "fast"),
        (
            "type: u16, enum: { 4: { name: lifepo4, also: [7] } }",
            "0007",
            "lifepo4",
        ),
        (
            "type: string, words: 4, chars_per_word: 1",
            "0041 0042 0043 0000",
            "ABC",
        ),
        ("type: bool, inverted: true", "0000", "true"),
        (
            "type: u16, fields: { shut: { bit: 1, inverted: true } }",
            "0001",
            "{ shut: true }",
        ),
        ("type: u16, version: d.dd", "0068", "1.04"),
        (
            "type: bytes, words: 5, flags: { 0: low, 79: high }",
            "8000 0000 0000 0000 0000",
            "[high]",
        ),
    ] {
        let count = words.split(' ').count();
        device(&format!(
            "protocol: {{ word_order: high_first }}\nholding: {{ a: {{ address: 0, {keys} }} }}\nexamples:
  - {{ read: a, request: 01 03 00 00 00 {count:02X} XX XX, reply: 01 03 {:02X} {words} XX XX, value: {value} }}",
            2 * count
        ));
    }
}

#[test]
fn registers_that_lie_apart_are_read_together_where_the_device_allows() {
    let needs = |between: &str| {
        let device = device(&format!(
            "protocol: {{ word_order: low_first, base: 0 }}\nholding: {{ total: {{ addresses: [80, 78], type: u32 }}, {between} }}"
        ));
        let device = device.with_base(100).unwrap();
        let total = device.elements().next().unwrap();
        assert_eq!(total.addresses().collect::<Vec<_>>(), [180, 178]);
        total
            .needs()
            .iter()
            .map(|need| (need.span.first, need.span.last))
            .collect::<Vec<_>>()
    };
    assert_eq!(needs("other: { address: 79, type: u16 }"), [(178, 180)]);
    assert_eq!(needs(""), [(180, 180), (178, 178)]);
}

#[test]
fn scales_go_by_the_raw_numbers_of_an_enum() {
    let device = device(
        "
holding:
  range: { address: 0, type: u16, enum: { 0: low, 1: { name: high, also: [3] } } }
  current: { address: 1, type: u16, scale_register: range, scales: { 0: 0.0005, high: 20 } }",
    );
    let (fine, coarse) = (Resolution::new(5, -4), Resolution::new(20, 0));
    assert_eq!(
        device.points[1].scales,
        [(0, fine), (1, coarse), (3, coarse)]
    );
}

#[test]
fn an_open_length_may_fill_the_frame() {
    let device = device(
        "coils: { a: { address: 0 } }\ncommands: { log: { function: 0x44, reply: { code: { type: u8 }, text: { type: bytes, length: u8 } } } }",
    );
    let Action::Function {
        reply: Reply::Values(operands),
        ..
    } = &device.commands[0].action
    else {
        panic!("no operands");
    };
    assert_eq!(operands[1].kind.base, Base::Bytes { words: 125 });
}

#[test]
fn a_variant_is_known_by_values_and_ranges() {
    let devices = devices(&format!(
        "{HEAD}holding: {{ model: {{ address: 0, type: i16 }} }}
variants:
  small: {{ identified_by: {{ model: [-9--5, 0x10] }} }}
  large: {{ identified_by: {{ model: 17-20 }} }}
  other: {{}}"
    ));
    let identifiers = |index: usize| &devices[index].variant.as_ref().unwrap().identified_by;
    let range = |low, high| (Datum::Integer(low), Datum::Integer(high));
    assert_eq!(identifiers(0)[0].values, [range(-9, -5), range(16, 16)]);
    assert_eq!(identifiers(1)[0].values, [range(17, 20)]);
    assert!(identifiers(2).is_empty());
}
