//! The description language: what is accepted, what it means, and what is said about the rest.

mod diagnostics;
mod files;
mod forms;
mod formulas;
mod limits;
mod meaning;
mod names;
mod reference;
mod steps;
mod values;

use std::path::{Path, PathBuf};

use modbind_model::load::load_text;
use modbind_model::model::Device;

const HEAD: &str = "format: 1\nname: acme\n";

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// The devices of a whole description, which must raise neither error nor warning.
#[track_caller]
fn devices(text: &str) -> Vec<Device> {
    let report = load_text("acme.yaml", text);
    assert!(report.diagnostics.is_empty(), "{}", report.diagnostics);
    report.description.unwrap().devices
}

/// The device that has `body` after its format and name.
#[track_caller]
fn device(body: &str) -> Device {
    devices(&format!("{HEAD}{body}")).remove(0)
}

/// What is said about a description that has `body`, which must be one error.
#[track_caller]
fn refusal(body: &str) -> String {
    let report = load_text("acme.yaml", &format!("{HEAD}{body}"));
    assert!(report.description.is_none(), "it was accepted");
    assert_eq!(
        report.diagnostics.iter().count(),
        1,
        "{}",
        report.diagnostics
    );
    report.diagnostics.to_string()
}

/// Holds a committed file to what the definitions give. `INSTA_UPDATE=always` rewrites it.
#[track_caller]
fn assert_current(path: &str, expected: &str) {
    let file = repository().join(path);
    if std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always") {
        std::fs::write(&file, expected).unwrap();
    }
    let is_current = std::fs::read_to_string(file).unwrap() == expected;
    assert!(
        is_current,
        "{path} is out of date: run this test with INSTA_UPDATE=always"
    );
}

#[cfg(feature = "schema")]
#[test]
fn the_committed_schema_is_current() {
    assert_current(
        "schema/modbind.schema.json",
        &modbind_model::parse::schema(),
    );
}
