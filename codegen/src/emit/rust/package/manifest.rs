//! `Cargo.toml`.

use std::fmt::Write as _;

use super::Package;
use crate::emit::rust::api::module_name;
use modbind_model::model::Description;

/// The runtime and generated code need no more, though the generator does.
const OLDEST_RUST: &str = "1.85";

/// The runtime's features, each with what it adds.
pub const RUNTIME_FEATURES: [(&str, &str); 9] = [
    (
        "std",
        "Blocking Modbus TCP and RTU over TCP. On by default.",
    ),
    ("serial", "Serial ports. On by default."),
    ("tokio", "The same links on tokio."),
    (
        "embedded",
        "RTU over `embedded-io` and `embedded-io-async`, with no std and no heap.",
    ),
    (
        "serde",
        "Values and groups in `serde`. Deserializing checks ranges.",
    ),
    ("chrono", "Dates and times to and from those of `chrono`."),
    ("jiff", "The same for `jiff`."),
    ("defmt", "Values and errors in `defmt`."),
    ("log", "Every frame through `log`."),
];

/// Where a generated crate gets `modbind-runtime` from.
pub enum RuntimeSource {
    /// The registry.
    Registry,
    /// A folder: absolute, or relative to the crate.
    Path(String),
    /// A git repository.
    Git(String),
}

/// JSON's strings are TOML's too, but for one control character.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text)
        .to_string()
        .replace('\u{7F}', "\\u007F")
}

pub fn manifest(descriptions: &[Description], package: &Package) -> String {
    let devices: Vec<_> = descriptions
        .iter()
        .map(|description| module_name(description).to_string())
        .collect();
    let source = match &package.runtime {
        RuntimeSource::Registry => String::new(),
        RuntimeSource::Path(path) => format!("path = {}, ", quoted(path)),
        RuntimeSource::Git(url) => format!("git = {}, ", quoted(url)),
    };
    let mut features = String::new();
    for device in &devices {
        let key = if device.is_ascii() {
            device.clone()
        } else {
            quoted(device)
        };
        let _ = writeln!(features, "{key} = []");
    }
    for (feature, _) in RUNTIME_FEATURES {
        let std = if matches!(feature, "serial" | "tokio") {
            "\"std\", "
        } else {
            ""
        };
        let _ = writeln!(features, "{feature} = [{std}\"modbind-runtime/{feature}\"]");
    }
    let all: Vec<_> = devices.iter().map(|device| quoted(device)).collect();
    format!(
        r#"[package]
name = {name}
description = {description}
version = "0.1.0"
edition = "2024"
rust-version = "{OLDEST_RUST}"

[features]
default = ["std", "serial", {all}]
{features}
[dependencies]
modbind-runtime = {{ {source}version = "{version}", default-features = false }}
{workspace}"#,
        workspace = if package.stands_alone {
            "\n[workspace]\n"
        } else {
            ""
        },
        name = quoted(&package.name),
        description = quoted(&format!("Typed Modbus API for {}", devices.join(", "))),
        all = all.join(", "),
        version = env!("CARGO_PKG_VERSION"),
    )
}
