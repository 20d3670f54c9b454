//! Types and values in JSON.

use serde_json::{Map, Value, json};

use super::{encoding, fixed_scale, layout, order_name, word_order};
use crate::emit::notation::{code_text, version_pattern};
use modbind_model::model::{
    About, Choice, Datum, Encoding, Exact, Field, Length, OnWrite, Operand, Shape, ValueType,
};
use modbind_model::wire::{self, Packing, Slot};

/// A JSON object that leaves out what does not apply.
#[derive(Clone, Default)]
pub struct Object(Map<String, Value>);

impl Object {
    pub fn named(name: &str, about: &About) -> Self {
        Self::default().with("name", name).about(about)
    }

    pub fn about(self, about: &About) -> Self {
        self.with("label", about.label.as_deref())
            .with("doc", about.doc.as_deref())
    }

    pub fn with(mut self, key: &str, value: impl Into<Value>) -> Self {
        let value = value.into();
        if !value.is_null() {
            self.0.insert(key.to_owned(), value);
        }
        self
    }

    /// A key that is present only when it is true.
    pub fn marked(self, key: &str, is_set: bool) -> Self {
        self.with(key, is_set.then_some(true))
    }

    /// The keys that say what a raw number means.
    pub fn typed(self, kind: &ValueType) -> Self {
        let (factor, offset) = fixed_scale(kind).unzip();
        let object = self
            .with("type", kind.base.name())
            .with("type_name", kind.name.as_deref())
            .with("encoding", encoding(kind))
            .with("layout", layout(kind))
            .marked("inverted", kind.encoding == Encoding::Inverted)
            .with(
                "chars_per_word",
                (kind.encoding == Encoding::CharPerWord).then_some(1),
            )
            .exact("scale", factor)
            .exact("offset", offset)
            .with("unit", kind.unit.as_deref())
            .exact("min", kind.min)
            .exact("max", kind.max);
        match &kind.shape {
            Shape::Plain => object,
            Shape::Enum(choices) => object.choices("enum", kind, choices),
            Shape::Special(choices) => object.choices("special", kind, choices),
            Shape::Flags(flags) => {
                let entry = |flag: &Field| (flag.low_bit.to_string(), json!(flag.name));
                object
                    .with("flags", flags.iter().map(entry).collect::<Map<_, _>>())
                    .with("bits", list(flags, field))
            }
            Shape::Fields(fields) => object.with("fields", list(fields, field)),
            Shape::WideFlags(flags) => {
                let entry = |flag: &Choice| (flag.raw.to_string(), json!(flag.name));
                let bit = |flag: &Choice| {
                    Self::named(&flag.name, &flag.about)
                        .with("low_bit", json!(flag.raw))
                        .with("width", 1)
                        .with("type", "bool")
                };
                object
                    .with("flags", flags.iter().map(entry).collect::<Map<_, _>>())
                    .with("bits", list(flags, bit))
            }
            Shape::Version(_) => object.with("version", version_pattern(kind)),
        }
    }

    /// A number whose decimals never end is also given as a fraction.
    fn exact(self, key: &str, value: Option<Exact>) -> Self {
        let endless = value.filter(|value| value.decimals().is_none());
        let fraction = endless.map(|value| format!("{value:?}"));
        self.with(key, value.map(|value| number(&value.to_string())))
            .with(&format!("{key}_fraction"), fraction)
    }

    fn choices(self, key: &str, kind: &ValueType, choices: &[Choice]) -> Self {
        let entry = |choice: &Choice| (code_text(kind, choice.raw), json!(choice.name));
        let code = |&raw: &i128| number(&code_text(kind, raw));
        let whole = |choice: &Choice| {
            Self::named(&choice.name, &choice.about)
                .with("raw", code(&choice.raw))
                .with("also", some(&choice.also, code))
        };
        self.with(key, choices.iter().map(entry).collect::<Map<_, _>>())
            .with("choices", list(choices, whole))
    }
}

impl From<Object> for Value {
    fn from(object: Object) -> Self {
        Self::Object(object.0)
    }
}

pub fn list<'a, T, V: Into<Value>>(items: &'a [T], each: impl Fn(&'a T) -> V) -> Value {
    items.iter().map(each).collect()
}

/// A list, unless it is empty.
pub fn some<'a, T, V: Into<Value>>(items: &'a [T], each: impl Fn(&'a T) -> V) -> Option<Value> {
    (!items.is_empty()).then(|| list(items, each))
}

/// A value as `modbind read --json` shows it.
pub fn value(slot: Slot<'_>, datum: Option<&Datum>) -> Value {
    datum.map_or(Value::Null, |datum| presented(slot.present(datum)))
}

fn presented(value: wire::Value) -> Value {
    match value {
        wire::Value::Null => Value::Null,
        wire::Value::Bool(bit) => bit.into(),
        wire::Value::Number(digits) => number(&digits),
        wire::Value::Text(text) => text.into(),
        wire::Value::List(items) => items.into_iter().map(presented).collect(),
        wire::Value::Map(entries) => {
            let entries = entries.into_iter();
            entries
                .map(|(key, value)| (key, presented(value)))
                .collect()
        }
    }
}

/// Keeps every digit: nothing passes through a float.
pub fn number(digits: &str) -> Value {
    digits.parse().map_or_else(|_| digits.into(), Value::Number)
}

fn field(field: &Field) -> Object {
    Object::named(&field.name, &field.about)
        .with("low_bit", field.low_bit)
        .with("width", field.width)
        .typed(&field.kind)
        .marked("self_clearing", field.on_write == OnWrite::SelfClearing)
        .marked("write_one_clears", field.on_write == OnWrite::OneClears)
}

pub fn operands(operands: &[Operand], packing: Packing) -> Value {
    list(operands, |operand| {
        let slot = Slot::operand(operand, packing);
        Object::named(&operand.name, &operand.about)
            .with("bytes", slot.size())
            .typed(&operand.kind)
            .with("word_order", word_order(&operand.kind, operand.word_order))
            .with(
                "byte_order",
                (slot.size() > 1).then(|| order_name(operand.byte_order)),
            )
            .with("default", value(slot, operand.default.as_ref()))
            .with("value", value(slot, operand.fixed.as_ref()))
            .with(
                "length",
                operand.length.map(|length| match length {
                    Length::Counted => "u8",
                    Length::Rest => "rest",
                }),
            )
            .marked("jump", operand.jump)
    })
}
