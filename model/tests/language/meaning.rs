//! What accepted descriptions mean.

use std::sync::Arc;

use modbind_model::load::load_all;
use modbind_model::model::{Action, Base, Datum, Device, Operation, Span, Table};

use crate::{HEAD, device, devices, refusal, repository};

/// The name and the first address of each element.
fn layout(device: &Device) -> String {
    let all = device
        .elements()
        .map(|element| format!("{}@{}", element.name(), element.span().first));
    all.collect::<Vec<_>>().join(" ")
}

fn holding(first: u16, last: u16) -> Span {
    Span::new(Table::Holding, first, last)
}

#[test]
fn the_bundled_devices_raise_nothing() {
    let (descriptions, diagnostics) = load_all(&[repository().join("devices")]);
    assert!(diagnostics.is_empty(), "{diagnostics}");
    assert!(descriptions.len() >= 5);
}

#[test]
fn addressing_is_as_stated() {
    for (style, table, text, wire) in [
        ("modicon", "holding", "40010", 9),
        ("one_based", "holding", "40010", 40009),
        ("zero_based", "holding", "40010", 40010),
        ("modicon", "holding", "465536", 65535),
        ("modicon", "input", "300001", 0),
        ("modicon", "discrete", "10002", 1),
        ("modicon", "coils", "00017", 16),
        ("modicon", "coils", "010001", 10000),
    ] {
        let device = device(&format!(
            "protocol: {{ addressing: {style} }}\n{table}: {{ a: {{ address: {text}, type: bool }} }}"
        ));
        assert_eq!(device.points[0].address, wire, "{style} {text}");
    }
}

const BLOCKS: &str = "protocol: { addressing: modicon }
holding:
  rack:
    address: 40101
    count: 2
    first: 1
    points:
      exponent: { address: 0, type: i16 }
      slot: { address: 1, count: 2, stride: 2, points: { power: { address: 0, type: u16, count: 2, scale_register: exponent } } }
  status: { points: { code: { address: 40001, type: u16 } } }
";

#[test]
fn blocks_nest_and_repeat_by_their_own_size() {
    let device = device(BLOCKS);
    assert_eq!(
        layout(&device),
        "rack[1].exponent@100 rack[2].exponent@105 \
         rack[1].slot[0].power[0]@101 rack[1].slot[0].power[1]@102 rack[1].slot[1].power[0]@103 rack[1].slot[1].power[1]@104 \
         rack[2].slot[0].power[0]@106 rack[2].slot[0].power[1]@107 rack[2].slot[1].power[0]@108 rack[2].slot[1].power[1]@109 \
         status.code@0"
    );
    let member = device.find("rack.2.slot[1].power.0").unwrap();
    assert_eq!(
        device.member_elements(&member)[0].needs()[0].span,
        holding(105, 108)
    );
    assert_eq!(
        device
            .member_elements(&device.find("rack[2]").unwrap())
            .len(),
        5
    );
    assert_eq!(
        device.find("stauts").unwrap_err().to_string(),
        "there is no point `stauts`; did you mean `status`?"
    );
}

#[test]
fn a_read_crosses_only_what_is_harmless() {
    let device = device(
        "protocol: { readable: { holding: 0-9 }, whole: { holding: 12-13 } }
holding:
  trigger: { address: 1, type: u16, access: w }
  events: { address: 3, type: u16, read_clears: true }
  extra: { address: 5, type: u16, optional: true }
  command: { address: 7, type: u16, access: w }
  status: { address: 7, type: u16 }
  level: { address: 10, type: u16, access: rw, write_address: 9 }
  pair: { address: 11, type: u16, count: 4 }",
    );
    let expected = [(0, 0), (2, 2), (4, 4), (6, 8), (10, 11), (14, 14)];
    assert_eq!(
        device.protocol.sweepable,
        expected.map(|(first, last)| holding(first, last))
    );
}

#[test]
fn only_a_constant_scale_register_is_read_apart() {
    let text = |keys| {
        format!(
            "holding: {{ a: {{ address: 0, type: i16, scale_register: e }}, e: {{ address: 200, type: i16{keys} }} }}"
        )
    };
    assert!(refusal(&text("")).contains("`max_read` is 125"));
    assert!(
        device(&text(", constant: true")).points[0]
            .scale_register
            .unwrap()
            .separate
    );
}

#[test]
fn writes_use_the_functions_that_the_device_has() {
    for (protocol, single, multiple, functions) in [
        ("", false, false, &[0x03, 0x06, 0x10][..]),
        ("write_function: 0x10", false, true, &[0x03, 0x10]),
        ("write_function: [0x0F, 6]", true, false, &[0x03, 0x06]),
        ("functions: [0x10, 3]", false, true, &[0x03, 0x10]),
        ("functions: [3, 6]", true, false, &[0x03, 0x06]),
    ] {
        let device = device(&format!(
            "protocol: {{ {protocol} }}\nholding: {{ a: {{ address: 0, type: u16, access: rw }} }}"
        ));
        let point = &device.points[0];
        assert_eq!(
            (
                point.write_single,
                point.write_multiple,
                &*device.protocol.functions
            ),
            (single, multiple, functions),
            "{protocol}"
        );
    }
    assert!(
        refusal(
            "protocol: { functions: [3] }\nholding: { a: { address: 0, type: u16, access: rw } }"
        )
        .contains("lacks 0x06")
    );
}

#[test]
fn a_named_type_is_shared_until_something_is_added() {
    let device = device(
        "types: { level: { type: u8, max: 15, default: 3 } }
holding:
  a: { address: 0, type: level }
  b: { address: 1, type: level, default: 4, missing: 255 }
  c: { address: 2, type: level, max: 9 }
  d: { address: 3, type: u16, fields: { high: { bits: 8-15, type: level }, low: { bits: 3-0, type: level } } }",
    );
    let [a, b, c, d] = &device.points[..] else {
        unreachable!()
    };
    assert!(Arc::ptr_eq(&a.kind, &b.kind) && Arc::ptr_eq(&a.kind, &d.kind.fields()[0].kind));
    assert_eq!(
        [a, b, c].map(|point| point.default.clone()),
        [3, 4, 3].map(|raw| Some(Datum::Integer(raw)))
    );
    assert_eq!((&c.kind.name, c.kind.raw_limits()), (&None, (0, 9)));
    assert_eq!(
        d.kind.fields()[1].kind.base,
        Base::Integer {
            bits: 4,
            signed: false
        }
    );
}

#[test]
fn markers_and_hexadecimal_choices_are_stored_patterns() {
    let point = |keys| {
        device(&format!(
            "holding: {{ a: {{ address: 0, word_order: high_first, {keys} }} }}"
        ))
        .points
        .remove(0)
    };
    for (keys, markers) in [
        ("type: i16, missing: [0x8000, -32768, 32768]", &[0x8000][..]),
        (
            "type: u16, encoding: bcd, missing: [9999, 0xFFFF]",
            &[0x9999, 0xFFFF],
        ),
        (
            "type: i16, encoding: sign_magnitude, missing: -1",
            &[0x8001],
        ),
        (
            "type: f32, missing: [NaN, -1, 0xFFFFFFFF]",
            &[0x7FC0_0000, 0xBF80_0000, 0xFFFF_FFFF],
        ),
        ("type: string, words: 4, missing: 0xFFFF", &[0xFFFF]),
    ] {
        assert_eq!(point(keys).missing, markers, "{keys}");
    }
    assert_eq!(
        point("type: i16, enum: { 0xFFFF: none }").kind.choices()[0].raw,
        -1
    );
    assert_eq!(
        point("type: u16, encoding: bcd, enum: { 0x12: noon }")
            .kind
            .choices()[0]
            .raw,
        12
    );
}

#[test]
fn a_variant_changes_the_file_and_adds_to_its_notes() {
    let text = "holding: { a: { address: 0, type: u16 }, b: { address: 1, type: u16 } }
errata: [Common.]
variants:
  plain:
  moved: { label: M, holding: { a: { address: 5 }, b: null }, errata: [Own.] }";
    let [plain, moved] = &devices(&format!("{HEAD}{text}"))[..] else {
        unreachable!()
    };
    assert_eq!(
        (layout(plain), layout(moved)),
        ("a@0 b@1".into(), "a@5".into())
    );
    assert_eq!((plain.notes.len(), moved.notes.len()), (1, 2));
    assert_eq!(
        moved.variant.as_ref().unwrap().about.label.as_deref(),
        Some("M")
    );
}

#[test]
fn a_base_moves_everything() {
    let text = |base| {
        format!(
            "protocol: {{ base: {base}, readable: {{ holding: 0-9 }}, whole: {{ input: 0-1 }}, mirrors: [{{ of: {{ holding: 0-1 }}, at: {{ input: 8 }} }}] }}
holding: {{ a: {{ address: 2, type: u16, count: 2, access: rw, write_address: 20 }} }}
commands: {{ stop: {{ write: {{ address: 30, value: [1, 2] }} }} }}
programs: {{ motion: {{ address: 40, words: 10, instructions: {{ end: {{ opcode: 0 }} }} }} }}"
        )
    };
    let moved = device(&text(40000)).with_base(65486).unwrap();
    assert_eq!(moved, device(&text(65486)));
    assert_eq!(layout(&moved), "a[0]@65488 a[1]@65489");
    assert!(matches!(
        moved.commands[0].action,
        Action::Write { address: 65516, .. }
    ));
    assert_eq!(
        moved.with_base(65487).unwrap_err(),
        "the map takes 50 addresses, so its base is at most 65486"
    );
    assert!(device(BLOCKS).with_base(0).is_err());
}

#[test]
fn examples_read_blocks_missing_values_and_results() {
    let device = device(
        "link: { quirks: [long_mbap_length] }
holding:
  pair: { address: 0, points: { power: { address: 0, type: i16, scale_register: exponent, missing: 0x8000 }, exponent: { address: 1, type: i16 } } }
  id: { address: 2, type: u8, access: rw, role: unit_id }
commands: { log: { function: 0x44, reply: { code: { type: u16 } } } }
examples:
  - { read: pair, request: 01 03 00 00 00 02 XX XX, reply: 01 03 04 00 7B FF FF XX XX, value: { power: 12.3, pair.exponent: -1 } }
  - { read: pair.power, request: 01 03 00 00 00 02 XX XX, reply: 01 03 04 80 00 00 00 XX XX, value: null }
  - { call: log, framing: tcp, request: 00 07 00 00 00 02 00 44, reply: 00 07 00 00 00 09 00 44 00 2A, value: 42 }
  - { write: id, value: 7, request: 01 06 00 02 00 07 XX XX, reply: 07 06 00 02 00 07 XX XX }",
    );
    let values = |index: usize| match &device.examples[index].operation {
        Operation::Read { values, .. }
        | Operation::Write { values, .. }
        | Operation::Call {
            results: values, ..
        } => values.clone(),
        other => panic!("{other:?}"),
    };
    assert_eq!(
        values(0),
        [
            Datum::Decimal {
                raw: 123,
                exponent: -1
            },
            Datum::Integer(-1)
        ]
    );
    assert_eq!(
        [values(1), values(2), values(3)],
        [[Datum::Missing], [Datum::Integer(42)], [Datum::Integer(7)]]
    );
    assert_eq!(
        device.examples[0].frames[0].request,
        [1, 3, 0, 0, 0, 2, 0xC4, 0x0B]
    );
}

#[test]
fn an_example_may_state_a_float_as_a_manual_rounds_it() {
    let stating = |value: &str| {
        format!(
            "input: {{ volts: {{ address: 0, type: f32, word_order: high_first }} }}
examples:
  - {{ read: volts, request: 01 04 00 00 00 02 71 CB, reply: 01 04 04 43 66 33 34 1B 38, value: {value} }}"
        )
    };
    assert_eq!(device(&stating("230.2")).examples.len(), 1);
    assert!(crate::refusal(&stating("230.21")).contains("as 230.20001"));
}

#[test]
fn the_name_of_a_value_may_hold_a_point() {
    let device = device(
        "holding: { stop_bits: { address: 0, type: u16, enum: { 0: 1, 1: 1.5, 2: 2 }, default: 1.5 } }",
    );
    assert_eq!(device.points[0].default, Some(Datum::Integer(1)));
}

#[test]
fn full_width_punctuation_is_kept_in_ordinary_or_quoted_text() {
    let device = device(
        "holding: { a: { address: 0, type: u16, label: 模式，0：关, doc: '电压，unit：V' } }",
    );
    let about = &device.points[0].about;
    assert_eq!(about.label.as_deref(), Some("模式，0：关"));
    assert_eq!(about.doc.as_deref(), Some("电压，unit：V"));
}

#[test]
fn an_example_may_write_one_register_through_its_group_block_or_range() {
    for (name, value, address) in [
        ("only", "{ run: true }", 0),
        ("only", "{ line: { run: true } }", 0),
        ("alarm[1-1]", "[fan]", 2),
        ("pump", "1", 4),
    ] {
        device(&format!(
            "
holding:
  line: {{ address: 0, type: u16, access: rw, fields: {{ run: {{ bit: 0 }} }} }}
  alarm: {{ address: 1, type: u16, access: rw, count: 2, flags: {{ 0: fan }} }}
  pump: {{ points: {{ speed: {{ address: 4, type: u16, access: rw }}, start: {{ address: 5, type: u16, access: w }} }} }}
groups: {{ only: [line] }}
examples: [{{ write: '{name}', value: {value}, request: 01 06 00 0{address} 00 01 XX XX }}]"
        ));
    }
}
