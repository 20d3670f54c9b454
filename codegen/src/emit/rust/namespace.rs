//! Hands out identifiers that are legal, and unique within one scope.

use std::collections::HashSet;

use proc_macro2::{Ident, Span};

use modbind_model::naming;

const KEYWORDS: &[&str] = &[
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "crate",
    "do", "dyn", "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl",
    "in", "let", "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref",
    "return", "self", "static", "struct", "super", "trait", "true", "try", "type", "typeof",
    "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];

pub fn is_keyword(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_lowercase()) && KEYWORDS.contains(&word)
}

/// The generic parameters of generated code, and what a glob import of it must not shadow.
#[rustfmt::skip]
const TAKEN_TYPES: &[&str] = &[
    "B", "L", "T", "ROOM", "Self", "AsMut", "AsRef", "Box", "Clone", "Copy", "Default", "Drop",
    "Eq", "Err", "Extend", "Fn", "FnMut", "FnOnce", "From", "Future", "Into", "IntoIterator",
    "Iterator", "None", "Ok", "Option", "Ord", "PartialEq", "PartialOrd", "Result", "Send",
    "Sized", "Some", "String", "Sync", "ToOwned", "ToString", "TryFrom", "TryInto", "Unpin", "Vec",
    "AsyncBus", "Bus", "Bytes", "Ipv4Addr", "Mac", "Presence", "Table", "Text",
];

/// What a module must not be called: crates that it would shadow, files, and features.
#[rustfmt::skip]
const TAKEN_MODULES: &[&str] = &[
    "alloc", "bin", "command", "core", "default", "defmt", "embedded", "kind", "lib", "log",
    "main", "modbind_runtime", "point", "rt", "serde", "serial", "spec", "std", "tokio", "bool",
    "char", "str", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32",
    "u64", "u128", "usize",
];

#[derive(Clone, Copy)]
enum Case {
    Snake,
    Camel,
    Constant,
}

/// The identifiers of one scope.
pub struct Namespace {
    case: Case,
    reserved: &'static [&'static str],
    taken: HashSet<String>,
}

impl Namespace {
    fn new(case: Case, reserved: &'static [&'static str]) -> Self {
        Self {
            case,
            reserved,
            taken: HashSet::new(),
        }
    }

    /// For methods, fields and parameters, beside ours that are `reserved`.
    pub fn members(reserved: &'static [&'static str]) -> Self {
        Self::new(Case::Snake, reserved)
    }

    pub fn modules() -> Self {
        Self::new(Case::Snake, TAKEN_MODULES)
    }

    pub fn types() -> Self {
        Self::new(Case::Camel, TAKEN_TYPES)
    }

    pub fn variants() -> Self {
        Self::new(Case::Camel, &["Self"])
    }

    pub fn constants() -> Self {
        Self::new(Case::Constant, &[])
    }

    fn spell(&self, name: &str) -> String {
        let (spelled, prefix) = match self.case {
            Case::Snake => (naming::snake(name), 'n'),
            Case::Camel => (naming::camel(name), 'N'),
            Case::Constant => (naming::snake(name).to_ascii_uppercase(), 'N'),
        };
        if spelled.starts_with(char::is_alphabetic) {
            spelled
        } else {
            format!("{prefix}{spelled}")
        }
    }

    fn try_take(&mut self, spelled: String) -> Option<Ident> {
        let text = spelled.as_str();
        if is_keyword(text) || self.reserved.contains(&text) || self.taken.contains(text) {
            return None;
        }
        let ident = Ident::new(text, Span::call_site());
        self.taken.insert(spelled);
        Some(ident)
    }

    /// `name` if it is free, else with a trailing underscore, or `Value` for a type.
    pub fn claim(&mut self, name: &str) -> Ident {
        self.claim_or(
            name,
            if matches!(self.case, Case::Camel) {
                "Value"
            } else {
                "_"
            },
        )
    }

    /// `name` if it is free, else with `suffix`, else with a number as well.
    pub fn claim_or(&mut self, name: &str, suffix: &str) -> Ident {
        if let Some(ident) = self.try_take(self.spell(name)) {
            return ident;
        }
        let stem = self.spell(name) + suffix;
        let mut candidate = stem.clone();
        for number in 2_u32.. {
            if let Some(ident) = self.try_take(candidate) {
                return ident;
            }
            candidate = format!("{stem}{number}");
        }
        unreachable!("a scope has fewer names than there are numbers")
    }

    /// Keeps an identifier of another kind from being handed out.
    pub fn reserve(&mut self, ident: &Ident) {
        self.taken.insert(ident.to_string());
    }

    pub fn is_free(&self, name: &str) -> bool {
        let spelled = self.spell(name);
        !self.reserved.contains(&spelled.as_str()) && !self.taken.contains(&spelled)
    }
}
