//! The keys that say what a point's or a field's value means.

use modbind_model::model::{Base, Encoding, Exact};

use super::yaml::{Map, Node, scalar};
use super::{Field, Meaning, Point};

/// A decimal, or a fraction where the decimal would not end.
fn number(value: Exact) -> String {
    format!("{value:?}")
}

pub fn default(point: &Point, value: Exact) -> String {
    let meaning = &point.meaning;
    let unscaled = meaning.scale.is_none() && meaning.offset.is_none();
    let listed = meaning
        .choices
        .iter()
        .find(|choice| Some(choice.raw) == value.to_integer());
    match listed {
        Some(choice) if unscaled => scalar(&choice.name),
        _ if point.base == Base::Bool => (value.numerator() != 0).to_string(),
        _ => number(value),
    }
}

pub fn describe(keys: &mut Map, label: &Option<String>, doc: &Option<String>) {
    keys.text("label", label.as_deref());
    keys.text("doc", doc.as_deref().filter(|_| doc != label));
}

pub fn add_quantity(keys: &mut Map, meaning: &Meaning) {
    match meaning.encoding {
        Encoding::Binary => {}
        Encoding::Bcd => keys.plain("encoding", "bcd"),
        Encoding::SignMagnitude => keys.plain("encoding", "sign_magnitude"),
        Encoding::Inverted => keys.plain("inverted", true),
        Encoding::CharPerWord => keys.plain("chars_per_word", 1),
    }
    keys.optional("scale", meaning.scale.map(number));
    keys.optional("offset", meaning.offset.map(number));
    keys.text("unit", meaning.unit.as_deref());
    keys.optional("min", meaning.min.map(number));
    keys.optional("max", meaning.max.map(number));
}

/// A bare name, or the long form if there is more to say.
fn named(name: &str, also: &[i128], label: &Option<String>, doc: &Option<String>) -> Node {
    let adds = |label: &String| label.to_lowercase().replace([' ', '-'], "_") != name;
    let mut keys = Map::default();
    keys.text("name", Some(name));
    keys.optional("also", (!also.is_empty()).then(|| format!("{also:?}")));
    describe(&mut keys, &label.clone().filter(adds), doc);
    if keys.len() == 1 {
        Node::Scalar(scalar(name))
    } else {
        Node::Map(keys)
    }
}

pub fn add_choices(keys: &mut Map, meaning: &Meaning) {
    let mut choices = Map::default();
    for choice in &meaning.choices {
        choices.node(
            &choice.raw.to_string(),
            named(&choice.name, &choice.also, &choice.label, &choice.doc),
        );
    }
    if choices.len() > 0 {
        keys.node(
            if meaning.is_enum { "enum" } else { "special" },
            Node::Map(choices),
        );
    }
}

pub fn add_fields(keys: &mut Map, fields: &[Field]) {
    let all_flags = fields.iter().all(Field::is_flag);
    let mut map = Map::default();
    for field in fields {
        if all_flags {
            map.node(
                &field.low_bit.to_string(),
                named(&field.name, &[], &field.label, &field.doc),
            );
        } else {
            map.node(&scalar(&field.name), Node::Map(field_keys(field)));
        }
    }
    if map.len() > 0 {
        keys.node(if all_flags { "flags" } else { "fields" }, Node::Map(map));
    }
}

fn field_keys(field: &Field) -> Map {
    let mut keys = Map::default();
    match (field.low_bit, field.width) {
        (bit, 1) => keys.plain("bit", bit),
        (low, width) => keys.plain("bits", format!("{}-{low}", low + width - 1)),
    }
    keys.optional("signed", field.signed.then_some(true));
    add_quantity(&mut keys, &field.meaning);
    describe(&mut keys, &field.label, &field.doc);
    add_choices(&mut keys, &field.meaning);
    keys
}
