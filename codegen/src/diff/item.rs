//! A part of a description, in a form that can be compared.

use std::collections::BTreeSet;
use std::fmt::Display;

use super::Class;
use modbind_model::model::{About, Exact};

pub struct Item {
    /// The noun for it: `point`, `field`.
    pub kind: &'static str,
    pub name: String,
    /// What stays when it is renamed, such as its address.
    pub identity: String,
    /// What is said of it when it is new.
    pub summary: String,
    pub if_added: Class,
    pub if_removed: Class,
    pub if_renamed: Class,
    pub properties: Vec<Property>,
    pub parts: Vec<Item>,
}

pub struct Property {
    pub key: &'static str,
    pub shown: Option<String>,
    pub rule: Rule,
}

/// How to tell what another value of a property breaks.
pub enum Rule {
    Always(Class),
    /// A name in generated code. It is expected to change when its item is renamed.
    RustName,
    /// It matters only where one value replaces another.
    IfReplaced(Class),
    /// It matters unless this stays the same: the text has names in it, and this has none.
    UnlessSame(String, Class),
    /// It matters if it falls.
    IfLower(Option<Exact>, Class),
    /// It matters if it rises.
    IfHigher(Option<Exact>, Class),
    /// It matters if one of these is lost.
    IfFewer(BTreeSet<u32>, Class),
}

impl Property {
    /// What it breaks to replace this by `new`.
    pub fn class_of_change_to(&self, new: &Self) -> Class {
        let (matters, class) = match (&self.rule, &new.rule) {
            (Rule::IfReplaced(class), _) => (self.shown.is_some() && new.shown.is_some(), *class),
            (Rule::UnlessSame(old, class), Rule::UnlessSame(new, _)) => (old != new, *class),
            (Rule::IfLower(old, class), Rule::IfLower(new, _)) => (
                new.is_some_and(|new| old.is_none_or(|old| new < old)),
                *class,
            ),
            (Rule::IfHigher(old, class), Rule::IfHigher(new, _)) => (new > old, *class),
            (Rule::IfFewer(old, class), Rule::IfFewer(new, _)) => (!old.is_subset(new), *class),
            (Rule::Always(class), _) => (true, *class),
            _ => (true, Class::Rust),
        };
        if matters { class } else { Class::Harmless }
    }
}

impl Item {
    /// Something that code can name, so that to remove or rename it breaks Rust.
    pub fn new(kind: &'static str, name: impl Into<String>, identity: impl Display) -> Self {
        Self {
            kind,
            name: name.into(),
            identity: identity.to_string(),
            summary: String::new(),
            if_added: Class::Harmless,
            if_removed: Class::Rust,
            if_renamed: Class::Rust,
            properties: Vec::new(),
            parts: Vec::new(),
        }
    }

    /// Something that only people read.
    pub fn prose(kind: &'static str, name: impl Into<String>, identity: impl Display) -> Self {
        Self {
            if_removed: Class::Harmless,
            if_renamed: Class::Harmless,
            ..Self::new(kind, name, identity)
        }
    }

    pub fn set(&mut self, key: &'static str, shown: Option<impl Display>, rule: Rule) {
        let shown = shown.map(|shown| shown.to_string());
        let shown = shown.filter(|shown| !shown.is_empty());
        self.properties.push(Property { key, shown, rule });
    }

    pub fn wire(&mut self, key: &'static str, shown: impl Display) {
        self.set(key, Some(shown), Rule::Always(Class::Wire));
    }

    pub fn rust(&mut self, key: &'static str, shown: impl Display) {
        self.set(key, Some(shown), Rule::Always(Class::Rust));
    }

    pub fn harmless(&mut self, key: &'static str, shown: impl Display) {
        self.set(key, Some(shown), Rule::Always(Class::Harmless));
    }

    pub fn rust_name(&mut self, key: &'static str, name: impl Display) {
        self.set(key, Some(name), Rule::RustName);
    }

    /// Something that code may rely on once it is there.
    pub fn ability(&mut self, key: &'static str, has_it: bool) {
        let set = has_it.then_some(0).into_iter().collect();
        self.set(key, Some(has_it), Rule::IfFewer(set, Class::Rust));
    }

    pub fn about(&mut self, About { label, doc }: &About) {
        self.harmless("label", or_none(label.as_ref()));
        self.harmless("doc", or_none(doc.as_ref()));
    }
}

/// An empty text stands for no value.
pub fn or_none(value: Option<impl Display>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

pub fn listed(items: impl IntoIterator<Item = impl Display>) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    items.join(", ")
}
