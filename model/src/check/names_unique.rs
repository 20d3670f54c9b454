//! Names are well formed, and stay distinct in Rust.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use crate::diagnostic::{Log, Place, changes_direction};
use crate::naming;
use crate::parse::limits;

/// Names that must differ.
#[derive(Default)]
pub(super) struct Scope {
    /// By the camel-case spelling, which is equal whenever the snake-case one is.
    taken: HashMap<String, (String, Place)>,
}

impl Scope {
    pub fn declare(&mut self, log: &Log, text: &str, place: Place) -> Option<String> {
        self.take(log, log.accept(place, name(text))?, place)
    }

    /// The name of a value is never part of a path, so it may be `1.5` or `0.5s`.
    pub fn declare_value(&mut self, log: &Log, text: &str, place: Place) -> Option<String> {
        self.take(
            log,
            log.accept(place, name_without(text, "[]=：，"))?,
            place,
        )
    }

    fn take(&mut self, log: &Log, name: String, place: Place) -> Option<String> {
        let taken = match self.taken.entry(naming::camel(&name)) {
            Entry::Occupied(taken) => taken,
            Entry::Vacant(free) => return Some(free.insert((name, place)).0.clone()),
        };
        let (other, first) = taken.get();
        let message = if *other == name {
            format!("the name `{name}` is used twice")
        } else {
            format!("`{name}` and `{other}` are both `{}` in Rust", taken.key())
        };
        log.error(place, message).also(*first, "first here").fail()
    }
}

pub(super) fn name(text: &str) -> Result<String, String> {
    name_without(text, ".[]=：，")
}

fn name_without(text: &str, forbidden: &str) -> Result<String, String> {
    let hidden = |c: char| {
        let zero_width = matches!(c, '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}');
        c.is_control() || changes_direction(c) || zero_width || (c.is_whitespace() && c != ' ')
    };
    if let Some(c) = text.chars().find(|&c| hidden(c)) {
        Err(format!(
            "a name cannot hold the invisible character U+{:04X}",
            u32::from(c)
        ))
    } else if let Some(c) = text.chars().find(|&c| forbidden.contains(c)) {
        Err(format!(
            "a name cannot hold `{c}`; the manual's own spelling can be the `label`"
        ))
    } else if !text.chars().any(char::is_alphanumeric) {
        Err("a name needs a letter or a digit".into())
    } else if text.trim() != text {
        Err("a name cannot start or end with a space".into())
    } else if text.chars().count() > limits::NAME_LENGTH {
        Err(format!(
            "a name is limited to {} characters",
            limits::NAME_LENGTH
        ))
    } else {
        Ok(text.to_owned())
    }
}
