use std::collections::HashMap;
use std::path::Path;

use modbind_codegen::emit::export;
use serde_json::{Value, json};

use crate::{EVERY_FEATURE, load};

fn exported() -> Value {
    serde_json::from_str(&export::json(&load(EVERY_FEATURE).devices[0])).unwrap()
}

/// The entry of `list` with the name that `wanted` has, holds all that `wanted` does.
#[track_caller]
pub fn assert_lists(list: &Value, wanted: Value) {
    let mut entries = list.as_array().unwrap().iter();
    let entry = entries
        .find(|entry| entry["name"] == wanted["name"])
        .unwrap();
    for (key, value) in wanted.as_object().unwrap() {
        assert_eq!(&entry[key], value, "{key} of {entry}");
    }
}

#[test]
fn json_has_unrolled_points_at_wire_addresses() {
    let device = exported();
    assert_eq!(device["name"], "acme");
    for wanted in [
        json!({ "name": "setpoint", "table": "holding", "address": 1, "words": 1, "type": "i16", "access": "rw",
            "word_order": null, "scale": 0.1, "offset": 0, "unit": "°C", "min": -20.5, "max": 35, "default": -1.5, "label": "设定值" }),
        json!({ "name": "mode", "enum": { "0": "off", "2": "eco" }, "default": "eco", "default_raw": 2 }),
        json!({ "name": "fan", "special": { "-1": "auto" }, "enum": null }),
        json!({ "name": "faults", "table": "input", "flags": { "0": "overheat", "9": "sensor_open" } }),
        json!({ "name": "relay[2]", "table": "coils", "address": 9, "type": "bool", "scale": null, "write_function": 5 }),
        json!({ "name": "channel[2].gain", "address": 272, "scale": null, "scale_register": "channel[2].exponent" }),
        json!({ "name": "limit", "address": 144, "write_address": 32, "write_function": 16, "busy_for_ms": 2000 }),
        json!({ "name": "flow", "word_order": "high_first", "byte_order": "low_first", "missing": ["nan"] }),
        json!({ "name": "third", "scale_fraction": "1/3", "offset": -40, "missing": [65535] }),
        json!({ "name": "total", "words": 4, "word_order": "low_first", "max": 9_007_199_254_740_993_u64 }),
    ] {
        assert_lists(&device["points"], wanted);
    }
    let trim = json!({ "name": "trim", "low_bit": 12, "width": 12, "scale": 0.5 });
    assert_lists(&device["points"][3]["fields"], trim);
}

#[test]
fn json_has_commands_programs_and_the_link() {
    let device = exported();
    assert_lists(
        &device["commands"],
        json!({ "name": "save", "function": 65, "reply": "echo" }),
    );
    assert_lists(
        &device["commands"],
        json!({ "name": "stop", "function": 6, "address": 16 }),
    );
    let finish = json!([{ "call": "save" }, { "expect": "clock", "raw": 0 }]);
    assert_lists(
        &device["programs"],
        json!({ "name": "motion", "end": "end", "finish": finish }),
    );
    assert_eq!(device["groups"][0]["points"][2], "channel[2].gain");
    assert_eq!(device["link"]["serial"], "9600 8E1");
    assert_eq!(device["protocol"]["max_read"], 16);
    assert_eq!(device["errata"][0]["about"], json!(["mode", "save"]));
}

pub fn rows(sheet: &str) -> Vec<HashMap<String, String>> {
    let mut reader = csv::Reader::from_reader(sheet.strip_prefix('\u{FEFF}').unwrap().as_bytes());
    reader.deserialize().map(Result::unwrap).collect()
}

#[test]
fn csv_has_a_row_for_each_value_and_keeps_negative_numbers() {
    let sheet = export::csv(&load(EVERY_FEATURE).devices[0]);
    let setpoint = "\r\nsetpoint,设定值,holding,1,0x0001,40002,1,i16,rw,0.1,0,°C,-20.5,35,-1.5,";
    assert!(sheet.contains(setpoint), "{sheet}");
    let rows = rows(&sheet);
    assert_eq!(rows.len(), 25);
    assert_eq!(rows[1]["values"], "off=0; eco=2");
    assert_eq!(rows[2]["values"], "auto=-1");
    assert!(rows[3]["bits"].contains("bit 7-4: baud (b4800=0, b9600=1)"));
}

#[test]
fn csv_has_no_semicolon_outside_quotes() {
    let sheet = export::csv(&load(EVERY_FEATURE).devices[0]);
    assert!(sheet.contains(",\"off=0; eco=2\","), "{sheet}");
    let mut unquoted = sheet.split('"').step_by(2);
    assert!(unquoted.all(|part| !part.contains(';')), "{sheet}");
}

#[test]
fn no_text_in_csv_starts_a_formula() {
    for (words, cell) in [
        ("=1+1", "'=1+1"),
        ("+A1", "'+A1"),
        ("-2+3", "'-2+3"),
        ("@SUM(A1)", "'@SUM(A1)"),
        (" =1", "'=1"),
        ("＝1", "'＝1"),
        ("a;=1", "a;'=1"),
        ("a \"b\", c-d", "a \"b\", c-d"),
    ] {
        let point = json!({ "address": 0, "type": "u16", "label": words, "unit": words, "doc": format!("\t\n{words}") });
        let text = json!({ "address": 1, "type": "string", "words": 8, "default": "=1" });
        let yaml = json!({ "format": 1, "name": "a", "holding": { "-a": point, "b": text } });
        let rows = rows(&export::csv(&load(&yaml.to_string()).devices[0]));
        for column in ["label", "unit", "doc"] {
            assert_eq!(rows[0][column], cell);
        }
        assert_eq!([&rows[0]["name"], &rows[1]["default"]], ["'-a", "'=1"]);
    }
}

#[test]
fn the_manual_shows_a_real_entry() {
    let read =
        |path: &str| std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path));
    let manual = read("../docs/publishing.md").unwrap();
    let (_, section) = manual.split_once("## Export").unwrap();
    let (_, rest) = section.split_once("```json").unwrap();
    let shown: Value = serde_json::from_str(rest.split("```").next().unwrap()).unwrap();
    let description = load(&read("../devices/emd_2a2q.yaml").unwrap());
    let device: Value = serde_json::from_str(&export::json(&description.devices[0])).unwrap();
    assert!(device["points"].as_array().unwrap().contains(&shown));
}
