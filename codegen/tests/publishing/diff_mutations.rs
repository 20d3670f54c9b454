//! No edit that changes the model goes unreported.

use std::collections::BTreeSet;

use modbind_codegen::diff::{self, Event};
use modbind_model::load::load_text;
use serde_yaml::Value;

use crate::{EVERY_FEATURE, NEW_KEYS, load};

/// What the other two descriptions lack.
const OTHER_KEYS: &str = "
format: 1
name: other
vendor: ACME
manual: Rev. 2
protocol: { addressing: one_based, base: 100, max_write: 8, max_read_bits: 16, max_write_bits: 16,
  functions: [1, 2, 3, 4, 5, 6, 15, 16], whole: { holding: [1-2] }, byte_order: low_first }
types:
  level: { type: u16, scale: 0.5, label: Level, doc: How full. }
holding:
  a: { address: 1, type: level, access: rw, unchecked: true, label: A, doc: The first. }
  b: { address: 2, type: u16, access: rw, self_clearing: true }
  both: { address: 1, type: u32, word_order: low_first, overlay: true }
  baud: { address: 5, type: u16, access: rw, role: line_setting }
  each: { address: 8, type: u16, count: 2, stride: 2, access: rw, write_function: 6 }
groups:
  pair: { points: [a, baud], label: Pair, doc: Two. }
commands:
  reset: { function: 65, reply: none, label: Reset, doc: Starts again. }
";

/// Each way to change one thing in `value`, with the keys that lead to it.
fn mutations(value: &Value) -> Vec<(String, Value)> {
    let mut all = Vec::new();
    match value {
        Value::Bool(state) => all.push((String::new(), Value::Bool(!state))),
        Value::Number(number) => all.push((
            String::new(),
            number.as_i64().map_or_else(
                || (2.0 * number.as_f64().unwrap()).into(),
                |whole| (whole + 1).into(),
            ),
        )),
        Value::String(text) => {
            let other = match text.as_str() {
                "rw" => "r".to_owned(),
                "u16" => "i16".to_owned(),
                "low_first" => "high_first".to_owned(),
                // Any other of the language's words would only be refused.
                "r" | "w" | "i16" | "u32" | "f32" | "bool" | "time" => return all,
                _ if text.starts_with(|c: char| c.is_ascii_digit()) => format!("1{text}"),
                _ => format!("{text}x"),
            };
            all.push((String::new(), other.into()));
        }
        Value::Sequence(items) => {
            for (at, item) in items.iter().enumerate() {
                let mut without = items.clone();
                without.remove(at);
                all.push((format!("/{at} removed"), without.into()));
                for (path, changed) in mutations(item) {
                    let mut items = items.clone();
                    items[at] = changed;
                    all.push((format!("/{at}{path}"), items.into()));
                }
            }
        }
        Value::Mapping(entries) => {
            for (key, entry) in entries {
                let name = serde_yaml::to_string(key).unwrap().trim().to_owned();
                let mut without = entries.clone();
                without.shift_remove(key);
                if !["address", "type"].contains(&name.as_str()) {
                    all.push((format!("/{name} removed"), without.into()));
                }
                for (path, changed) in mutations(entry) {
                    let mut entries = entries.clone();
                    entries[key] = changed;
                    all.push((format!("/{name}{path}"), entries.into()));
                }
            }
        }
        Value::Null | Value::Tagged(_) => {}
    }
    all
}

/// Returns the mutations that changed the model, and those of them that `diff` could not name.
fn mutate(yaml: &str) -> (Vec<String>, Vec<String>) {
    let mut tree: Value = serde_yaml::from_str(yaml).unwrap();
    let whole = mutations(&tree)
        .into_iter()
        .filter(|(path, _)| path.starts_with("/examples") || path.starts_with("/variants"));
    let of_examples = (
        load(&serde_yaml::to_string(&tree).unwrap()),
        Vec::from_iter(whole),
    );
    // Examples refuse most edits to what they use, and each variant takes time.
    for key in ["examples", "variants"] {
        tree.as_mapping_mut().unwrap().shift_remove(key);
    }
    let of_the_rest = (
        load(&serde_yaml::to_string(&tree).unwrap()),
        mutations(&tree),
    );
    let (mut effective, mut unnamed) = (Vec::new(), Vec::new());
    for (original, mutations) in [of_examples, of_the_rest] {
        for (path, mutated) in mutations {
            let report = load_text("test.yaml", &serde_yaml::to_string(&mutated).unwrap());
            let Some(mutated) = report
                .description
                .filter(|new| new.devices != original.devices)
            else {
                continue;
            };
            if diff::changes(&original, &mutated)[0].event == Event::Rearranged {
                unnamed.push(path.clone());
            }
            effective.push(path);
        }
    }
    (effective, unnamed)
}

#[track_caller]
fn assert_all_reported(yaml: &str, at_least: usize, without_effect: &[&str]) {
    let (effective, unnamed) = mutate(yaml);
    assert!(effective.len() >= at_least, "only {}", effective.len());
    assert_eq!(unnamed, without_effect);
}

#[test]
fn every_edit_to_the_other_keys_is_reported() {
    assert_all_reported(OTHER_KEYS, 50, &[]);
}

#[test]
fn every_edit_to_what_a_reference_shows_is_reported() {
    assert_all_reported(EVERY_FEATURE, 200, &[]);
}

#[test]
fn every_edit_to_the_later_keys_is_reported() {
    assert_all_reported(NEW_KEYS, 200, &[]);
}

/// The compiler cannot check this part, since the link's settings are another crate's.
#[test]
fn every_key_of_the_link_is_reported() {
    let schema = include_str!("../../../schema/modbind.schema.json");
    let schema: serde_json::Value = serde_json::from_str(schema).unwrap();
    let keys = schema["definitions"]["link"]["properties"]
        .as_object()
        .unwrap();
    let yaml = "{ format: 1, name: a, coils: { b: { address: 0 } }, link: {
        serial: 9600 8N1, tcp_port: 502, unit_id: 2, unit_ids: 1-9, forwards: 10-20, timeout: 2s, frame_gap: 5ms,
        broadcast_delay: 7ms, connect_delay: 1s, settle: 3s, response_time: 9ms,
        quirks: [long_mbap_length, any_transaction_id, any_unit_id] } }";
    let (effective, unnamed) = mutate(yaml);
    assert_eq!(unnamed, [""; 0]);
    let removed = effective
        .iter()
        .filter_map(|path| path.strip_prefix("/link/")?.strip_suffix(" removed"));
    let removed: BTreeSet<_> = removed.filter(|key| !key.contains('/')).collect();
    assert_eq!(removed, keys.keys().map(String::as_str).collect());
}
