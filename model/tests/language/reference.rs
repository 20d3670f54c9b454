//! docs/language.md lists every key, and all of its examples work.

use std::fmt::Write as _;

use modbind_model::load::load_file;
use modbind_model::parse::keys::{self, Key, SECTIONS};
use modbind_model::parse::limits;

use crate::{HEAD, assert_current, repository};

const PAGE: &str = "docs/language.md";
const MARK: &str = "<!-- The rest of this page is generated from model/src/parse/keys. -->\n";

/// What the examples of the keys refer to.
const BASE: &str = include_str!("samples/reference_base.yaml");

/// Keys that several kinds of mapping have, which are listed once.
static SHARED: [(&str, &[Key]); 8] = [
    ("Content", keys::CONTENT),
    ("Repetition", keys::REPEAT),
    ("Steps around an access", keys::HOOKS),
    ("Storage", keys::STORAGE),
    ("Meaning", keys::MEANING),
    ("Absence", keys::MISSING),
    ("Bits that act", keys::ON_WRITE),
    ("Label and doc", keys::ABOUT),
];

/// Where a section stands, at `$`, and the keys that it needs there beside an example's own.
fn setting(section: &str) -> (&'static str, &'static str) {
    match section {
        "file" => ("<<: $", ""),
        "variant" => ("variants: { v: $ }", ""),
        "link" => ("link: $", ""),
        "protocol" => ("protocol: $", ""),
        "ranges" => ("protocol: { readable: $ }", ""),
        "mirror" => (
            "protocol: { mirrors: [$] }",
            "of: { input: 0-1 }, at: { holding: 0x1000 }",
        ),
        "exception" => ("protocol: { exceptions: { 9: $ } }", "meaning: m"),
        "point" => ("holding: { p: $ }", "address: 3, type: u16"),
        "block" => (
            "holding: { b: $ }",
            "points: { p: { address: 0x40, type: u16 } }",
        ),
        "type" => ("types: { t: $ }", "type: u16"),
        "choice" => ("types: { t: { type: u16, enum: { 0: $ } } }", "name: n"),
        "flag" => ("types: { t: { type: u16, flags: { 0: $ } } }", "name: n"),
        "field" => ("types: { t: { type: u16, fields: { f: $ } } }", "bits: 7-0"),
        "group" => ("groups: { g: $ }", "points: mode"),
        "command" => ("commands: { c: $ }", "function: 0x45"),
        "write" => ("commands: { c: { write: $ } }", ""),
        "operand" => (
            "programs: { motion: { instructions: { end: { operands: { o: $ } } } } }",
            "type: u16",
        ),
        "program" => (
            "programs: { p: $ }",
            "address: 2048, words: 8, instructions: { stop: { opcode: 0 } }",
        ),
        "instruction" => (
            "programs: { motion: { instructions: { wait: $ } } }",
            "opcode: 1",
        ),
        "step" => ("commands: { c: { steps: [$] } }", ""),
        "derived" => ("derived: { d: $ }", "formula: exponent"),
        "finish" => ("programs: { motion: { finish: [$] } }", ""),
        "example" => ("examples: [$]", ""),
        "raw" => (
            "examples: [{ raw_read: $, request: 01 04 00 08 00 01 XX XX }]",
            "table: input, address: 8",
        ),
        "note" => ("errata: [$]", "text: t"),
        other => panic!("no setting for {other}"),
    }
}

/// Loads `text` from a folder in which family/base.yaml is [`BASE`].
#[track_caller]
fn assert_accepted(text: &str) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("family")).unwrap();
    std::fs::write(folder.path().join("family/base.yaml"), BASE).unwrap();
    std::fs::write(folder.path().join("acme.yaml"), text).unwrap();
    let report = load_file(&folder.path().join("acme.yaml"));
    assert!(
        report.diagnostics.is_empty(),
        "{text}\n{}",
        report.diagnostics
    );
}

fn page() -> String {
    std::fs::read_to_string(repository().join(PAGE)).unwrap()
}

#[test]
fn the_example_of_every_key_works_wherever_the_key_is_allowed() {
    for section in SECTIONS {
        let (place, needed) = setting(section.name);
        for key in section.keys() {
            assert!(
                key.example.contains(&format!("{}: ", key.name)),
                "{}",
                key.name
            );
            // A field's one bit is not the seven of its setting.
            let needed = if key.name == "inverted" && section.name == "field" {
                "bit: 0"
            } else {
                needed
            };
            // These take the place of the key that is otherwise needed.
            let needed = match key.name {
                "bit" | "write" | "steps" | "addresses" => "",
                "before_write" | "after_write" if section.name == "point" => {
                    "address: 3, type: u16, access: rw"
                }
                _ => needed,
            };
            let place = match key.name {
                "length" => "commands: { c: { function: 0x45, reply: { o: $ } } }",
                "argument" => "commands: { c: { steps: [$], request: { watts: { type: u16 } } } }",
                _ => place,
            };
            let body = place.replace('$', &format!("{{ {}, <<: {{ {needed} }} }}", key.example));
            assert_accepted(&format!("{HEAD}extends: family/base.yaml\n{body}"));
        }
    }
}

#[test]
fn every_yaml_block_is_a_description_once_it_has_a_format_and_a_name() {
    let page = page();
    let blocks: Vec<_> = page
        .split("```yaml\n")
        .skip(1)
        .map(|rest| rest.split_once("```").unwrap().0)
        .collect();
    assert!(blocks.len() > 5);
    for block in blocks {
        assert_accepted(&format!(
            "{}{block}",
            if block.contains("format: 1") {
                ""
            } else {
                HEAD
            }
        ));
    }
}

#[test]
fn the_page_states_the_limits() {
    let page = page().replace(',', "");
    let table = page
        .split("## Limits")
        .nth(1)
        .unwrap()
        .split("\n## ")
        .next()
        .unwrap();
    for limit in [
        limits::FILE_BYTES >> 20,
        limits::NESTING,
        limits::ENTRIES,
        limits::POINTS,
        limits::ALIASED_NODES,
        limits::NODES,
        limits::ELEMENTS,
        limits::VARIANTS,
        limits::FILES,
        limits::TYPE_DEPTH,
        limits::BLOCK_DEPTH,
        limits::LIST_ITEMS,
        limits::NAME_LENGTH,
        limits::FORMULA_NODES,
        limits::FORMULA_DEPTH,
        limits::STEPS,
        limits::IDENTIFIERS,
        limits::IDENTIFIER_VALUES,
    ] {
        assert!(table.contains(&format!("| {limit} ")), "{limit}");
    }
}

fn table(text: &mut String, keys: &[Key]) {
    text.push_str("\n| Key | Meaning | Example |\n|---|---|---|\n");
    for key in keys {
        let required = if key.required { "Required. " } else { "" };
        writeln!(
            text,
            "| `{}` | {required}{} | `{}` |",
            key.name, key.doc, key.example
        )
        .unwrap();
    }
}

/// A static's keys may be stored once for each use, so their addresses say nothing.
fn are_same(a: &[Key], b: &[Key]) -> bool {
    let words = |key: &Key| (key.name, key.doc);
    a.iter().map(words).eq(b.iter().map(words))
}

#[test]
fn the_list_of_keys_is_current() {
    let mut text = format!("{}{MARK}\n## Keys\n", page().split_once(MARK).unwrap().0);
    for section in SECTIONS {
        writeln!(text, "\n### Keys of {}", section.noun).unwrap();
        let mut links = Vec::new();
        for part in section.parts {
            match SHARED.iter().find(|(_, shared)| are_same(shared, part)) {
                Some((title, _)) => links.push(format!(
                    "[{}](#{})",
                    title.to_lowercase(),
                    title.to_lowercase().replace(' ', "-")
                )),
                None => table(&mut text, part),
            }
        }
        if !links.is_empty() {
            writeln!(text, "\nShared keys: {}.", links.join(", ")).unwrap();
        }
    }
    text.push_str("\n## Shared keys\n");
    for (title, keys) in SHARED {
        writeln!(text, "\n### {title}").unwrap();
        table(&mut text, keys);
    }
    assert_eq!(text.matches("\n| `label` |").count(), 1);
    assert_current(PAGE, &text);
}
