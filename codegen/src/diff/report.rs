//! Changes as Markdown for release notes, and as JSON.

use std::collections::HashMap;

use serde_json::{Value, json};

use super::{Change, Class, Event, breaks};
use crate::emit::reference::markdown::{code, text as escaped};

/// Keys whose values are too long for a line. The JSON has them.
const PROSE: [&str; 4] = ["doc", "type's doc", "variant's doc", "erratum"];

/// Kinds whose name is a sentence.
const NOTES: [&str; 2] = ["erratum", "assumption"];

/// A list under a heading for each class, with a final newline.
pub fn text(changes: &[Change]) -> String {
    if changes.is_empty() {
        return "No changes.\n".to_owned();
    }
    let section = |changes: &[Change]| {
        let title = match changes[0].class {
            Class::Wire => "Breaks on the wire",
            Class::Rust => "Breaks Rust code",
            Class::Harmless => "Harmless",
        };
        format!("### {title}\n\n{}", lines(changes))
    };
    let sections = changes.chunk_by(|a, b| a.class == b.class).map(section);
    sections.collect::<Vec<_>>().join("\n")
}

/// The same change to several things, as a shared type gives, takes one line.
fn lines(changes: &[Change]) -> String {
    let mut places = HashMap::new();
    let mut alike: Vec<Vec<&Change>> = Vec::new();
    for change in changes {
        let outer = change.subject.first();
        let outer = outer.map(|(kind, name)| (kind, NOTES.contains(kind).then_some(name)));
        let key = (
            outer,
            change.subject.get(1..),
            &change.event,
            &change.variants,
        );
        let place = *places.entry(key).or_insert(alike.len());
        alike.resize_with(alike.len().max(place + 1), Vec::new);
        alike[place].push(change);
    }
    alike.iter().map(|changes| line(changes)).collect()
}

fn line(changes: &[&Change]) -> String {
    let Change {
        subject,
        event,
        variants,
        ..
    } = changes[0];
    let named = |(kind, name): &(&str, String)| format!("{kind} {}", code(name));
    let mut parts: Vec<_> = subject.iter().map(named).collect();
    match subject.first() {
        None => parts.push("the device".to_owned()),
        Some((kind, name)) if NOTES.contains(kind) => {
            parts[0] = format!("{kind} \"{}\"", escaped(name))
        }
        Some((kind, _)) if changes.len() > 1 => {
            let names = changes.iter().map(|change| code(&change.subject[0].1));
            parts[0] = format!("{kind}s {}", Vec::from_iter(names).join(", "));
        }
        Some(_) => {}
    }
    let what = parts.join(", ");
    let sentence = match event {
        Event::Added { summary } if summary.is_empty() => format!("{what}: added"),
        Event::Added { summary } => format!("{what}: added ({})", escaped(summary)),
        Event::Rearranged => "the order of entries changed, or a key that has no effect".to_owned(),
        Event::Removed => format!("{what}: removed"),
        Event::Renamed { from } if subject.last().is_some_and(|last| last.0 == "example") => {
            format!("{what}: replaces {}", code(from))
        }
        Event::Renamed { from } => format!("{what}: renamed from {}", code(from)),
        Event::Changed { key, old, new } => format!("{what}: {key} {}", values(key, old, new)),
    };
    let only = match Vec::from_iter(variants.iter().map(|name| code(name))).join(", ") {
        names if names.is_empty() => names,
        names => format!(", in {names}"),
    };
    // Each starts with a word of our own.
    format!(
        "- {}{}{only}.\n",
        sentence[..1].to_uppercase(),
        &sentence[1..]
    )
}

fn values(key: &str, old: &Option<String>, new: &Option<String>) -> String {
    match (old, new, PROSE.contains(&key)) {
        (Some(_), Some(_), true) => "reworded".to_owned(),
        (None, _, true) => "added".to_owned(),
        (_, None, true) | (None, None, _) => "removed".to_owned(),
        (Some(old), Some(new), _) => format!("changed from {} to {}", code(old), code(new)),
        (None, Some(new), _) => format!("set to {}", code(new)),
        (Some(old), None, _) => format!("removed (was {})", code(old)),
    }
}

/// One object, with a final newline.
pub fn json(changes: &[Change]) -> String {
    let all: Value = changes.iter().map(change).collect();
    format!(
        "{:#}\n",
        json!({ "breaking": breaks(changes), "changes": all })
    )
}

fn change(
    Change {
        class,
        subject,
        event,
        variants,
    }: &Change,
) -> Value {
    let class = match class {
        Class::Wire => "wire",
        Class::Rust => "rust",
        Class::Harmless => "harmless",
    };
    let (action, details) = match event {
        Event::Added { .. } => ("added", json!({})),
        Event::Rearranged => ("rearranged", json!({})),
        Event::Removed => ("removed", json!({})),
        Event::Renamed { from } => (
            "renamed",
            json!({ "old": from, "new": subject.last().map(|last| &last.1) }),
        ),
        Event::Changed { key, old, new } => {
            ("changed", json!({ "key": key, "old": old, "new": new }))
        }
    };
    let kind = subject.last().map_or("device", |last| last.0);
    let path = Vec::from_iter(subject.iter().map(|(_, name)| name.as_str()));
    let mut object = json!({ "class": class, "change": action, "kind": kind, "path": path });
    for (key, value) in details.as_object().into_iter().flatten() {
        object[key] = value.clone();
    }
    if !variants.is_empty() {
        object["variants"] = json!(variants);
    }
    object
}
