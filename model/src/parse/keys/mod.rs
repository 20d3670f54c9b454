//! Every key of a description, defined once for the reader, the JSON Schema and the reference.

/// Each key is `"name": kind, "doc", "example";`, with `required` after the name if it is.
macro_rules! keys {
    (@required) => { false };
    (@required $mark:tt) => { true };
    ($($name:literal $($mark:ident)?: $kind:expr, $doc:literal, $example:literal;)*) => {
        &[$(Key { name: $name, required: keys!(@required $($mark)?), kind: $kind, doc: $doc, example: $example }),*]
    };
}

mod actions;
mod device;
mod points;

pub use actions::*;
pub use device::*;
pub use points::*;

/// Every kind of mapping.
pub static SECTIONS: [&Section; 25] = [
    &FILE,
    &VARIANT,
    &LINK,
    &PROTOCOL,
    &RANGES,
    &MIRROR,
    &EXCEPTION,
    &POINT,
    &BLOCK,
    &TYPE,
    &CHOICE,
    &FLAG,
    &FIELD,
    &DERIVED,
    &GROUP,
    &COMMAND,
    &WRITE,
    &OPERAND,
    &STEP,
    &PROGRAM,
    &INSTRUCTION,
    &FINISH,
    &EXAMPLE,
    &RAW,
    &NOTE,
];

/// A kind of mapping.
pub struct Section {
    /// Its name in the schema.
    pub name: &'static str,
    /// What messages call it.
    pub noun: &'static str,
    /// Whether keys that start with `x-` are ignored, as a home for anchors.
    pub has_extensions: bool,
    /// Its own keys, then those that it shares with other sections.
    pub parts: &'static [&'static [Key]],
}

/// One key.
pub struct Key {
    /// As it is typed.
    pub name: &'static str,
    /// Whether the finished description must have it.
    pub required: bool,
    /// What its value looks like.
    pub kind: Kind,
    /// What it means, in Markdown.
    pub doc: &'static str,
    /// Keys of its section, itself among them.
    pub example: &'static str,
}

/// What a value looks like.
#[derive(Clone, Copy)]
pub enum Kind {
    /// Any scalar.
    Text,
    /// True or false.
    Flag,
    /// A number, an address or a range, in any of their spellings.
    Number,
    /// A time with its unit.
    Time,
    /// One of these words, each with its spellings.
    Word(fn() -> Vec<&'static [&'static str]>),
    /// A value of a point or an operand, whose form depends on its type.
    Any,
    /// A mapping with these keys.
    Keys(&'static Section),
    /// A mapping with keys of the user's choice.
    Named(&'static Kind),
    /// A list, or one item alone.
    List(&'static Kind),
    /// One of two forms.
    Either(&'static Kind, &'static Kind),
}

/// Words that people bring from manuals and other tools, and our key for each.
const SYNONYMS: [(&str, &[&str]); 18] = [
    ("doc", &["description", "desc", "comment"]),
    ("label", &["name", "title"]),
    ("address", &["addr", "register", "reg"]),
    ("type", &["data_type", "datatype"]),
    ("scale", &["factor", "multiplier", "resolution"]),
    ("unit", &["unit_of_measurement"]),
    ("min", &["minimum"]),
    ("max", &["maximum"]),
    ("enum", &["values", "options"]),
    ("words", &["length", "size", "len"]),
    ("unit_id", &["slave", "slave_id", "unit", "address"]),
    ("serial", &["baud", "baudrate", "baud_rate"]),
    ("holding", &["holding_registers", "registers"]),
    ("input", &["input_registers"]),
    ("discrete", &["discrete_inputs"]),
    ("vendor", &["manufacturer"]),
    ("formula", &["expression", "expr", "value"]),
    ("wait", &["delay", "sleep"]),
];

impl Section {
    const fn new(name: &'static str, noun: &'static str, parts: &'static [&'static [Key]]) -> Self {
        Self {
            name,
            noun,
            has_extensions: false,
            parts,
        }
    }

    /// All of its keys.
    pub fn keys(&self) -> impl Iterator<Item = &'static Key> + use<> {
        self.parts.iter().copied().flatten()
    }

    pub(crate) fn key(&self, name: &str) -> Option<&'static Key> {
        self.keys().find(|key| key.name == name)
    }

    /// The key that may take the place of a required one.
    pub(crate) fn stand_in(&self, key: &Key) -> Option<&'static str> {
        let other = self.key("addresses").filter(|_| key.name == "address")?;
        Some(other.name)
    }

    pub(crate) fn synonym(&self, word: &str) -> Option<&'static str> {
        let known = SYNONYMS.iter().filter(|(_, others)| others.contains(&word));
        known
            .filter_map(|(name, _)| self.key(name))
            .map(|key| key.name)
            .next()
    }
}

impl Kind {
    /// Whether a key with nothing after it simply holds nothing.
    pub(crate) fn may_be_empty(self) -> bool {
        matches!(self, Self::Keys(_) | Self::Named(_) | Self::List(_))
    }
}

/// The keys of everything that has a name.
pub static ABOUT: &[Key] = keys! {
    "label": Kind::Text, "The manual's own name for it, in any language.", "label: 运行模式";
    "doc": Kind::Text, "What it is for, as plain text.", "doc: What the controller regulates.";
};
