//! The line that `--json` prints, and its lists and objects as input.

use std::time::{SystemTime, UNIX_EPOCH};

use modbind_client::Value;
use modbind_model::wire::{Input, printable};
use serde_json::{Map, Value as Json, json};

use crate::failure::Failure;
use crate::terminal;

/// The result of one poll or one command.
#[derive(Default)]
pub struct JsonLine {
    values: Map<String, Json>,
    errors: Map<String, Json>,
    absent: Vec<String>,
}

impl JsonLine {
    pub fn value(&mut self, name: &str, value: &Value) {
        self.values
            .insert(name.to_owned(), parsed(&value.to_json()));
    }

    pub fn error(&mut self, name: &str, message: &str) {
        self.errors.insert(name.to_owned(), message.into());
    }

    /// An optional point that the device lacks.
    pub fn absent(&mut self, name: String) {
        self.absent.push(name);
    }

    /// Prints it, with the time at which the first request was due.
    pub fn print(self, began: SystemTime) -> Result<(), Failure> {
        let time = began.duration_since(UNIX_EPOCH).unwrap_or_default();
        let time = format!("{}.{:03}", time.as_secs(), time.subsec_millis());
        let mut line = json!({ "values": self.values, "errors": self.errors });
        if !self.absent.is_empty() {
            line["absent"] = self.absent.into();
        }
        line["time"] = parsed(&time);
        print(&line)
    }
}

/// Prints `json` on one line of stdout.
pub fn print(json: &Json) -> Result<(), Failure> {
    terminal::print_verbatim(&(terminal_safe(&json.to_string()) + "\n"))
}

/// Numbers keep all their digits.
fn parsed(json: &str) -> Json {
    serde_json::from_str(json).unwrap_or_default()
}

/// An array, flags or fields: as `--json` prints them, or else as plain text.
pub fn compound(text: &str) -> Input {
    match serde_json::from_str(text) {
        Ok(json @ (Json::Array(_) | Json::Object(_))) => input(json),
        _ => text.into(),
    }
}

fn input(json: Json) -> Input {
    match json {
        Json::Null => Input::Null,
        Json::String(text) => Input::Text(text),
        Json::Array(items) => Input::List(items.into_iter().map(input).collect()),
        Json::Object(entries) => {
            let entries = entries.into_iter();
            Input::Map(entries.map(|(name, json)| (name, input(json))).collect())
        }
        Json::Bool(_) | Json::Number(_) => Input::Text(json.to_string()),
    }
}

/// JSON need only escape the control characters below the space, but others steer terminals too.
fn terminal_safe(json: &str) -> String {
    let escaped = |character: char| match character.to_string() {
        text if printable(&text) == text => text,
        _ => format!("\\u{:04x}", u32::from(character)),
    };
    json.chars().map(escaped).collect()
}
