//! Enum and special values are distinct raw numbers of their type, with distinct names.

use std::collections::HashMap;

use super::names_unique::Scope;
use crate::diagnostic::Log;
use crate::model::{About, Choice, Shape, ValueType};
use crate::parse::{Entry, Fields, keys, spelling};

pub(super) fn choices(log: &Log, entries: &[Entry], kind: &ValueType) -> Option<Vec<Choice>> {
    let (mut names, mut seen) = (Scope::default(), HashMap::new());
    let mut read = |entry: &Entry| {
        let raw = raw(log, entry, kind)?;
        if let Some(first) = seen.insert(raw, entry.place) {
            return log
                .error(entry.place, format!("{raw} has two names"))
                .also(first, "first here")
                .fail();
        }
        let (node, about) = match entry.node.map() {
            None => (&entry.node, About::default()),
            Some(_) => {
                let long = Fields::open(log, &entry.node, &keys::CHOICE)?;
                (long.node("name")?, long.about())
            }
        };
        let name = names.declare_value(log, node.scalar(log)?, node.place)?;
        Some(Choice {
            also: Vec::new(),
            raw,
            name,
            about,
        })
    };
    let choices: Vec<_> = entries.iter().filter_map(&mut read).collect();
    (choices.len() == entries.len()).then_some(choices)
}

/// A number in hexadecimal is the stored pattern, so `0xFFFF` in an `i16` is -1.
fn raw(log: &Log, entry: &Entry, kind: &ValueType) -> Option<i128> {
    let text = entry.number_key(log)?;
    let number = match spelling::integer(text) {
        Ok(number) => number,
        Err(why) => {
            return log
                .error(entry.place, why)
                .help("the number comes first, as in `{ 0: off, 1: on }`")
                .fail();
        }
    };
    let format = ValueType {
        encoding: kind.encoding,
        ..ValueType::plain(kind.base)
    }
    .format();
    let raw = if spelling::is_pattern(text) {
        u64::try_from(number)
            .ok()
            .filter(|&bits| bits <= format.mask())
            .and_then(|bits| format.raw(bits))
    } else {
        format.pattern(number).map(|_| number)
    };
    raw.or_else(|| {
        let (least, greatest) = format.range();
        let holds = format!(
            "{} holds the raw numbers {least} to {greatest}",
            kind.base.name()
        );
        log.error(entry.place, format!("{text} does not fit the type"))
            .help(holds)
            .fail()
    })
}

/// Values that came from a named type must fit too, although the encoding or the limits changed.
pub(super) fn check_within_limits(fields: &Fields<'_>, kind: &ValueType) -> Option<()> {
    let is_enum = matches!(kind.shape, Shape::Enum(_));
    let (low, high) = if is_enum {
        kind.raw_limits()
    } else {
        kind.format().range()
    };
    let own = fields.node("enum").and_then(|node| node.map());
    let mut all_fit = true;
    for (index, choice) in kind
        .choices()
        .iter()
        .enumerate()
        .filter(|(_, c)| !(low..=high).contains(&c.raw))
    {
        let place = own.map_or(fields.at("type"), |entries| entries[index].place);
        let draft = fields.log.error(
            place,
            format!(
                "`{}` is {}, outside {low} to {high}",
                choice.name, choice.raw
            ),
        );
        if let Some(limit) = fields.node(if choice.raw < low { "min" } else { "max" }) {
            draft.also(limit.place, "the limit");
        }
        all_fit = false;
    }
    all_fit.then_some(())
}
