//! What changed between two revisions of a description, and what that breaks.
//!
//! Each device is listed as a tree of `Item`s, whose properties say what a change to them
//! breaks. Two such trees are then compared, with no knowledge of the model. The listings take every
//! struct of the model apart, so that a new field does not compile until it is listed.

mod actions;
mod compare;
mod device;
mod item;
mod points;
mod report;
mod types;

pub use report::{json, text};

use modbind_model::model::Description;

/// What a change breaks, the worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Class {
    /// Other bytes are sent, or the same bytes mean something else. Rust may break as well.
    Wire,
    /// Code that uses the device may no longer compile, or a name or a value is no longer taken.
    Rust,
    /// Nothing.
    Harmless,
}

/// What happened to something.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Event {
    /// It is new.
    Added {
        /// A few words on it, such as its address.
        summary: String,
    },
    /// It is gone.
    Removed,
    /// It has another name.
    Renamed {
        /// The one that it had.
        from: String,
    },
    /// Only the order of entries differs, or a key that has no effect where it stands.
    Rearranged,
    /// One of its keys has another value.
    Changed {
        /// As in a description, where there is such a key.
        key: &'static str,
        /// `None` if it had none.
        old: Option<String>,
        /// `None` if it has none.
        new: Option<String>,
    },
}

/// One difference.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    /// What it breaks.
    pub class: Class,
    /// The kind and the name of what changed, after those of what it is in. Empty for the device.
    pub subject: Vec<(&'static str, String)>,
    /// What happened.
    pub event: Event,
    /// The variants for which it holds; empty if it holds for all.
    pub variants: Vec<String>,
}

/// Every difference, the worst first.
pub fn changes(old: &Description, new: &Description) -> Vec<Change> {
    let (mut changes, pairs) = compare::descriptions(old, new);
    let mut places = std::collections::HashMap::new();
    for &(before, after) in &pairs {
        let found = compare::items(&device::item(old, before), &device::item(new, after));
        let variant = after.variant.as_ref().map(|variant| &variant.name);
        for change in found {
            let key = (change.class, change.subject.clone(), change.event.clone());
            let place = *places.entry(key).or_insert(changes.len());
            if place == changes.len() {
                changes.push(change);
            }
            let variants = &mut changes[place].variants;
            variants.extend(variant.filter(|name| !variants.contains(name)).cloned());
        }
    }
    for change in &mut changes {
        if change.variants.len() == new.devices.len() {
            change.variants.clear();
        }
    }
    if changes.is_empty() && old.devices != new.devices {
        changes.push(Change {
            class: Class::Harmless,
            subject: Vec::new(),
            event: Event::Rearranged,
            variants: Vec::new(),
        });
    }
    changes.sort_by_key(|change| change.class);
    changes
}

/// Whether any of `changes` breaks something.
pub fn breaks(changes: &[Change]) -> bool {
    changes.iter().any(|change| change.class != Class::Harmless)
}
