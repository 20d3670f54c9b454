//! What `diff` makes of each kind of edit.

use modbind_codegen::diff::{self, Class, Class::*};
use serde_json::{Value, json};

use crate::{EVERY_FEATURE, NEW_KEYS, load};

fn edited(yaml: &str, edits: &[(&str, &str)]) -> Vec<diff::Change> {
    let apply = |text: String, (old, new): &(&str, &str)| {
        assert!(text.contains(old), "no {old:?}");
        text.replace(old, new)
    };
    diff::changes(
        &load(yaml),
        &load(&edits.iter().fold(yaml.to_owned(), apply)),
    )
}

/// Each edit gives this line, and nothing worse than this class.
#[track_caller]
fn assert_reports(yaml: &str, class: Class, cases: &[(&str, &str, &str)]) {
    for &(old, new, line) in cases {
        let changes = edited(yaml, &[(old, new)]);
        let text = diff::text(&changes);
        let first_section = text.split("\n###").next().unwrap();
        assert!(first_section.contains(line), "no {line:?} in:\n{text}");
        assert_eq!(changes[0].class, class, "{text}");
        assert_eq!(diff::breaks(&changes), class != Harmless);
    }
}

#[test]
fn the_same_device_in_other_words_has_no_changes() {
    let changes = edited(
        EVERY_FEATURE,
        &[
            ("address: 0x90", "address: 144"),
            ("scale: 0.1", "scale: 1/10"),
        ],
    );
    assert_eq!(diff::text(&changes), "No changes.\n");
}

#[test]
#[rustfmt::skip]
fn other_bytes_or_another_meaning_break_on_the_wire() {
    assert_reports(EVERY_FEATURE, Wire, &[
        ("fan: { address: 3", "fan: { address: 9", "Point `fan`: address changed from `holding 3` to `holding 9`."),
        ("scale: 1/3", "scale: 1/4", "Point `third`: scale changed from `1/3` to `0.25`."),
        ("unit: rpm", "unit: Hz", "unit changed from `rpm` to `Hz`"),
        ("1: b9600", "2: b9600", "Point `line`, field `baud`, value `b9600`: number changed from `1` to `2`."),
        ("word_order: low_first", "word_order: high_first", "Points `line`, `total`: word_order changed"),
        ("-1: auto", "-1: auto, 3400: full", "Point `fan`, value `full`: added (3400)."),
        ("bits: 7-4", "bits: 8-5", "field `baud`: bits changed"),
        ("stride: 16", "stride: 32", "Block `channel`: stride changed"),
        ("9600 8E1", "9600 8N1", "The device: serial changed"),
        ("max_read: 16", "max_read: 8", "max_read changed"),
        ("function: 0x41", "function: 0x42", "Command `save`: action changed"),
        ("opcode: 66", "opcode: 67", "instruction `beep`: opcode changed"),
        ("missing: [0xFFFF]", "missing: [0x8000]", "missing changed"),
        ("{ opcode: 66 }", "{ opcode: 66, operands: { pitch: { type: u16 } } }", "operand `pitch`: added"),
    ]);
    assert_reports(NEW_KEYS, Wire, &[
        ("layout: hhmm", "layout: minutes", "from `time as hhmm` to `time as minutes`"),
        ("1: 0.025", "1: 0.05", "scales changed"),
        ("half + limit", "half - limit", "Derived value `flow`: formula changed"),
        ("write: page, value: 2", "write: page, value: 3", "before_read changed from `write page = 2` to `write page = 3`"),
        (", also: [7]", "", "further number `7`: removed"),
        ("model: [60120]", "model: [60121]", "identified_by changed from `model: 60120` to `model: 60121`, in `large`."),
    ]);
}

#[test]
#[rustfmt::skip]
fn what_code_names_or_relies_on_breaks_rust() {
    assert_reports(EVERY_FEATURE, Rust, &[
        ("max: 3400", "max: 3000", "Point `fan`: max changed from `3400` to `3000`."),
        ("type: u16, encoding: bcd", "type: u16, encoding: bcd, max: 59", "Point `clock`: max set to `59`."),
        ("max: 90", "max: 80", "max changed from `90` to `80`, in `large`."),
        ("type: i16, access: rw, unit: rpm", "type: i16, unit: rpm", "access changed from `rw` to `r`"),
        ("  key: { address: 0x21, type: string, words: 2, access: w }\n", "", "Point `key`: removed."),
        ("status: [faults,", "status: [third, faults,", "Group `status`, member `third`: added."),
        ("type: u8, count: 3", "type: u8, count: 4", "count changed"),
        ("\n  fan:", "\n  baud: { address: 9, type: u16 }\n  fan:", "Point `line`, field `baud`: Rust type changed from `Baud` to `LineBaud`."),
        ("  large:\n", "  medium: {}\n  large:\n", "Variant `medium`: added."),
        ("      boost:", "      fan: { max: 5000 }\n      boost:", "Point `fan`: alike in all variants changed from `true` to `false`."),
        ("name: acme", "name: apex", "The device: name changed from `acme` to `apex`."),
    ]);
    assert_reports(NEW_KEYS, Rust, &[
        ("unit: min, access: rw", "unit: min", "Group `voltages`: can be written changed from `true` to `false`."),
    ]);
}

#[test]
#[rustfmt::skip]
fn additions_words_and_wider_limits_are_harmless() {
    assert_reports(EVERY_FEATURE, Harmless, &[
        ("\n  fan:", "\n  pump: { address: 9, type: u16 }\n  fan:", "Point `pump`: added (holding 9, u16)."),
        ("max: 3400", "max: 4000", "max changed from `3400` to `4000`"),
        ("type: u16, encoding: bcd", "type: u16, encoding: bcd, min: 0, max: 9999", "max set to `9999`"),
        ("0: off, 2:", "0: off, 1: on, 2:", "Point `mode`, value `on`: added (1)."),
        ("-1: auto", "-1: auto, -2: full", "Point `fan`, value `full`: added (-2)."),
        ("Saves power.", "Saves much power.", "value `eco`: doc reworded."),
        ("words: 2, access: w }", "words: 2, access: rw }", "access changed from `w` to `rw`"),
        ("default: -1.5", "default: 20", "default changed from `-1.5 °C` to `20.0 °C`"),
        ("max_read: 16", "max_read: 32", "max_read changed"),
        ("input: [0-15]", "input: [0-31]", "readable changed"),
        ("Lines count from 0.", "Lines <b>count</b> from 1.", "Assumption \"Lines \\<b\\>count\\</b\\> from 1.\": added."),
        ("0: off, 2: { name: eco, label: 节能, doc: Saves power. }", "2: { name: eco, label: 节能, doc: Saves power. }, 0: off", "The order of entries changed"),
    ]);
}

#[test]
fn a_rename_is_one_change_and_does_not_break_on_the_wire() {
    let changes = edited(EVERY_FEATURE, &[("  fan:", "  blower:")]);
    assert_eq!(
        diff::text(&changes),
        "### Breaks Rust code\n\n- Point `blower`: renamed from `fan`.\n"
    );
    for (old, new) in [
        ("lock", "latch"),
        ("commit", "store"),
        ("half", "part"),
        ("charging", "busy"),
        ("range", "span"),
        ("large", "big"),
    ] {
        let word = |text: &str| text.replace("clock", "rtc");
        let changes = edited(&word(NEW_KEYS), &[(old, new)]);
        let text = diff::text(&changes);
        assert!(text.starts_with("### Breaks Rust code"), "{text}");
        assert!(
            text.contains(&format!("`{new}`: renamed from `{old}`")),
            "{text}"
        );
        assert!(!text.contains("removed"), "{text}");
    }
}

#[test]
fn another_default_variant_breaks_what_names_none() {
    let yaml =
        |order| format!("{{ format: 1, name: a, {order} coils: {{ b: {{ address: 0 }} }} }}");
    let text = |old, new| diff::text(&diff::changes(&load(&yaml(old)), &load(&yaml(new))));
    let (both, swapped) = ("variants: { x: {}, y: {} },", "variants: { y: {}, x: {} },");
    assert!(
        text(both, swapped)
            .starts_with("### Breaks on the wire\n\n- The device: default variant changed")
    );
    assert!(text("", both).contains("The device: Rust type changed from `a::A` to `a::x::AX`"));
}

#[test]
fn json_has_a_class_and_a_path_for_each_change() {
    let changes = edited(
        EVERY_FEATURE,
        &[
            ("1: b9600", "2: b9600"),
            ("  fan:", "  blower:"),
            ("max: 90 }", "max: 95 }"),
        ],
    );
    assert_eq!(
        serde_json::from_str::<Value>(&diff::json(&changes)).unwrap(),
        json!({ "breaking": true, "changes": [
            { "class": "wire", "change": "changed", "kind": "value", "path": ["line", "baud", "b9600"], "key": "number", "old": "1", "new": "2" },
            { "class": "rust", "change": "renamed", "kind": "point", "path": ["blower"], "old": "fan", "new": "blower" },
            { "class": "harmless", "change": "changed", "kind": "point", "path": ["setpoint"], "key": "max", "old": "90", "new": "95", "variants": ["large"] },
        ] })
    );
}
