//! Dates, steps, formulas and the like in the references and the exports. CRCs are left out here.

use modbind_codegen::emit::export;
use serde_json::{Value, json};

use crate::export::{assert_lists, rows};
use crate::rendered::{Site, assert_has, svg_texts};
use crate::{NEW_KEYS, load};

#[test]
#[rustfmt::skip]
fn a_page_says_how_each_value_is_stored() {
    let site = Site::of(NEW_KEYS);
    site.assert_links_hold();
    for (anchor, wanted) in [
        ("point-clock", &["datetime, in the bytes mm ss DD hh YY MM (YY counts from 2000)", "PLC 436884 to 436886"][..]),
        ("point-start", &["time, as the number hhmm"]),
        ("point-booted", &["seconds since 1970 in UTC, low word first"]),
        ("point-built", &["YYYY MM DD, BCD"]),
        ("point-gain", &["f16", "// 01 06 00 1E 3C 00"]),
        ("point-bought", &["holding 78 (0x004E), PLC 40079; then holding 80", "// 01 06 00 4E 00 0A", "// 01 06 00 50 00 00"]),
        ("point-current", &["the step that range selects", "high (raw 1) | 0.025 A", "(if range holds 0)"]),
        ("point-baud", &["2 | b9600", "2.5 | odd"]),
        ("point-chemistry", &["4, also read from 7 | lifepo4"]),
        ("point-tag", &["4 characters, one in each register", "01 10 00 28 00 04 08 00 41 00 42 00 00 00 00"]),
        ("point-heater", &["true when the device holds 0", "// 01 05 00 00 00 00"]),
        ("point-firmware", &["a version of the form d.dd"]),
        ("point-alarms", &["low word first", "70 | bit 6 of 48 | ground 接地"]),
        ("derived-flow", &["Formula: if(state == charging, half + limit, none)", "Reads: state, bought, limit", "device.flow().read()"]),
        ("group-summary", &["Reads: state, half"]),
        ("group-voltages", &["device.voltages().write("]),
        ("command-read_log", &["or fewer, after a byte that counts them"]),
        ("section-variants", &["model is 60060 to 60064 or 7"]),
        ("section-connecting", &["may not repeat the transaction id; a reply may not repeat the unit id"]),
        ("section-overview", &["78, 80 0x004E | bought", "limit | The most power, in max. 3 steps. | rw", "half 一半 | r | kWh"]),
        ("example-1", &["Read half = 5000 kWh"]),
        ("section-address-map", &["Always written whole: holding 16 to 18"]),
    ] {
        assert_has(&site.at("charger.md", anchor), wanted);
    }
    let bits = svg_texts(&site.0["diagrams/charger/point-alarms.svg"]).join(" ");
    assert_has(&bits, &["78 79 ground 0 1"]);
    let map = svg_texts(&site.0["diagrams/charger/map-holding.svg"]).join(" ");
    assert_has(&map, &["78 79 80"]);
}

/// The comments of an entry's Rust, without the last two bytes of each frame.
fn traffic(site: &Site, anchor: &str) -> Vec<String> {
    let entry = site.at("charger.md", anchor);
    let comments = entry.lines().filter_map(|line| line.strip_prefix("// "));
    let without_crc = |line: &str| match line.split(" (").next().filter(|_| line.starts_with("01 "))
    {
        Some(frame) => frame[..frame.len() - 6].to_owned(),
        None => line.to_owned(),
    };
    comments.map(without_crc).collect()
}

#[test]
fn steps_are_shown_with_every_request() {
    let site = Site::of(NEW_KEYS);
    assert_has(
        &site.at("charger.md", "point-limit"),
        &[
            "Before a write: write open to lock",
            "After a write: wait 1 ms, then call commit",
        ],
    );
    let unlock = "01 06 06 00 04 D2";
    assert_eq!(
        traffic(&site, "point-limit"),
        [
            "01 03 00 05 00 01",
            unlock,
            "01 06 00 05 00 01",
            "wait 1 ms",
            "01 41"
        ]
    );
    assert_eq!(
        traffic(&site, "point-history"),
        ["01 06 00 06 00 02", "01 03 00 07 00 01"]
    );
    assert_eq!(
        traffic(&site, "command-charge"),
        [
            "01 06 00 02 00 01",
            "wait 100 ms",
            unlock,
            "01 06 00 05 01 F4",
            "wait 1 ms",
            "01 41",
            "01 03 00 08 00 01"
        ]
    );
}

#[test]
fn a_point_that_is_written_with_others_shows_no_write_of_its_own() {
    assert_eq!(
        traffic(&Site::of(NEW_KEYS), "point-float"),
        [
            "01 03 00 11 00 01",
            "01 03 00 10 00 03",
            "write all of those back, with float changed"
        ]
    );
}

#[test]
fn json_has_each_key() {
    let device: Value = serde_json::from_str(&export::json(&load(NEW_KEYS).devices[0])).unwrap();
    let voltages = json!({ "table": "holding", "first": 16, "last": 18 });
    for wanted in [
        json!({ "name": "clock", "type": "datetime", "layout": "mm ss DD hh YY MM", "words": 3, "word_order": null }),
        json!({ "name": "bought", "address": 78, "addresses": [78, 80], "words": 2, "word_order": "low_first" }),
        json!({ "name": "current", "scale_register": "range", "scales": { "0": 0.001, "1": 0.025 } }),
        json!({ "name": "baud", "enum": { "0": "b2400", "2": "b9600", "2.5": "odd" } }),
        json!({ "name": "chemistry", "choices": [{ "name": "lead", "raw": 1 }, { "name": "lifepo4", "raw": 4, "also": [7] }] }),
        json!({ "name": "gain", "type": "f16", "scale": 1 }),
        json!({ "name": "tag", "chars_per_word": 1, "encoding": null }),
        json!({ "name": "heater", "inverted": true }),
        json!({ "name": "firmware", "version": "d.dd" }),
        json!({ "name": "alarms", "flags": { "0": "fan", "70": "ground" }, "word_order": "low_first" }),
        json!({ "name": "float", "write_whole": voltages, "write_function": 16 }),
        json!({ "name": "history", "before_read": [{ "write": "page", "value": 2 }] }),
        json!({ "name": "limit", "before_write": [{ "write": "lock", "value": "open" }], "after_write": [{ "wait_ms": 1 }, { "call": "commit" }] }),
    ] {
        assert_lists(&device["points"], wanted);
    }
    assert_lists(
        &device["derived"],
        json!({ "name": "half", "formula": "bought / 2", "unit": "kWh", "points": ["bought"] }),
    );
    assert_lists(
        &device["groups"],
        json!({ "name": "summary", "points": ["state"], "derived": ["half"] }),
    );
    assert_eq!(
        device["commands"][1]["steps"][2],
        json!({ "write": "limit", "argument": "watts" })
    );
    assert_eq!(device["commands"][2]["reply"][0]["length"], "u8");
    assert_eq!(
        device["variant"]["identified_by"][0]["values"][0],
        json!({ "first": 60060, "last": 60064 })
    );
    assert_eq!(device["link"]["any_unit_id"], true);
    assert_eq!(device["protocol"]["write_whole"][0], voltages);
}

#[test]
fn csv_has_each_key_after_the_released_columns() {
    let sheet = export::csv(&load(NEW_KEYS).devices[0]);
    assert!(sheet.starts_with(
        "\u{FEFF}name,label,table,address,hex,plc,words,type,access,scale,offset,unit,min,max,default,values,bits,\
         word_order,byte_order,encoding,scale_register,missing,write_address,doc,"
    ));
    let rows = rows(&sheet);
    for (name, column, wanted) in [
        ("bought", "addresses", "78; 80"),
        ("clock", "layout", "mm ss DD hh YY MM"),
        ("firmware", "version", "d.dd"),
        ("current", "scales", "0: 0.001; 1: 0.025"),
        ("heater", "inverted", "true"),
        ("tag", "chars_per_word", "1"),
        ("float", "write_whole", "16 to 18"),
        ("history", "before_read", "write page = 2"),
        ("limit", "before_write", "write lock = open"),
        ("limit", "after_write", "wait 1 ms; call commit"),
        ("chemistry", "values", "lead=1; lifepo4=4 or 7"),
        ("alarms", "bits", "bit 0: fan; bit 70: ground"),
        ("half", "formula", "bought / 2"),
    ] {
        assert_eq!(
            rows.iter().find(|row| row["name"] == name).unwrap()[column],
            wanted
        );
    }
}
