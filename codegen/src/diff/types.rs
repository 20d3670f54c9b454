//! What a raw number means, as properties and parts of the item that holds it.

use super::Class;
use super::device::Context;
use super::item::{Item, Rule, listed, or_none};
use crate::emit::notation::{
    bit_range, code_text, has_byte_order, has_word_order, layout_text, version_pattern,
};
use crate::emit::rust::api::{FieldNames, Type, TypeId};
use modbind_model::model::{
    Base, Choice, Encoding, Exact, Field, OnWrite, Order, Shape, ValueType,
};

/// An order that has no effect on the type is no change.
pub fn add_orders(item: &mut Item, kind: &ValueType, word_order: Order, byte_order: Order) {
    for (key, order, applies) in [
        ("word_order", word_order, has_word_order(kind)),
        ("byte_order", byte_order, has_byte_order(kind)),
    ] {
        let name = match order {
            Order::HighFirst => "high_first",
            Order::LowFirst => "low_first",
        };
        item.set(key, applies.then_some(name), Rule::IfReplaced(Class::Wire));
    }
}

/// `generated` is its type in Rust, if one is made for it.
pub fn add_type(
    item: &mut Item,
    context: &Context<'_>,
    kind: &ValueType,
    generated: Option<TypeId>,
) {
    let ValueType {
        name,
        about,
        base,
        encoding,
        scale,
        // The point names its scale register.
        scaled_by_register: _,
        unit,
        min,
        max,
        shape,
    } = kind;
    let names = generated.map(|id| &context.api.types[id]);
    item.wire(
        "type",
        match base {
            Base::String { words } | Base::Bytes { words } => {
                format!("{} of {words} words", base.name())
            }
            Base::Time(layout) => format!("{} as {}", base.name(), layout_text(*layout)),
            _ => base.name(),
        },
    );
    item.wire(
        "encoding",
        match encoding {
            Encoding::Binary => "binary",
            Encoding::Bcd => "bcd",
            Encoding::SignMagnitude => "sign_magnitude",
            Encoding::Inverted => "inverted",
            Encoding::CharPerWord => "chars_per_word: 1",
        },
    );
    item.wire("scale", format!("{:?}", scale.factor()));
    item.wire("offset", format!("{:?}", scale.offset()));
    item.set("unit", unit.as_ref(), Rule::IfReplaced(Class::Wire));
    let [least, greatest] = limits_in_effect(kind);
    let shown = |limit: &Option<Exact>| limit.map(|limit| format!("{limit:?}"));
    item.set("min", shown(min), Rule::IfHigher(least, Class::Rust));
    item.set("max", shown(max), Rule::IfLower(greatest, Class::Rust));
    item.set(
        "version",
        version_pattern(kind),
        Rule::IfReplaced(Class::Wire),
    );
    item.harmless("named type", or_none(name.as_ref()));
    item.harmless("type's label", or_none(about.label.as_ref()));
    item.harmless("type's doc", or_none(about.doc.as_ref()));
    item.rust_name(
        "Rust number type",
        or_none(names.and_then(|names| names.number.as_ref())),
    );
    item.rust_name(
        "Rust flag type",
        or_none(names.and_then(|names| names.flag.as_ref())),
    );
    let others = names.and_then(|names| {
        names
            .variants
            .get(kind.choices().len())
            .filter(|_| names.flag.is_none())
    });
    item.rust_name("Rust name of other numbers", or_none(others));
    let form = match shape {
        Shape::Plain => "plain",
        Shape::Special(_) => "special",
        Shape::Enum(_) => "enum",
        Shape::Flags(_) | Shape::WideFlags(_) => "flags",
        Shape::Fields(_) => "fields",
        Shape::Version(_) => "version",
    };
    item.rust("form", form);
    let field_names = |at: usize| names.and_then(|names| names.fields.get(at));
    let choices = kind.choices().iter().enumerate();
    item.parts
        .extend(choices.map(|(at, each)| choice(kind, each, names, at)));
    let fields = kind.fields().iter().enumerate();
    item.parts
        .extend(fields.map(|(at, each)| field(context, each, field_names(at))));
    if let Shape::WideFlags(flags) = shape {
        let flags = flags.iter().enumerate();
        item.parts
            .extend(flags.map(|(at, each)| wide_flag(each, names, at)));
    }
}

/// To state a limit that the type has anyway narrows nothing.
fn limits_in_effect(kind: &ValueType) -> [Option<Exact>; 2] {
    if !matches!(kind.base, Base::Integer { .. }) || kind.scaled_by_register {
        return [kind.min, kind.max];
    }
    let (low, high) = kind.raw_limits();
    let mut ends = [low, high].map(|raw| Some(kind.scale.value(raw)));
    ends.sort();
    ends
}

fn choice(kind: &ValueType, choice: &Choice, names: Option<&Type<'_>>, at: usize) -> Item {
    let Choice {
        raw,
        also,
        name,
        about,
    } = choice;
    let mut item = Item::new("value", name, raw);
    item.summary = code_text(kind, *raw);
    // Within the range, it takes a number that had its own value until now.
    let (least, greatest) = kind.raw_limits();
    if matches!(kind.shape, Shape::Special(_)) && (least..=greatest).contains(raw) {
        (item.if_added, item.if_removed) = (Class::Wire, Class::Wire);
    }
    item.wire("number", code_text(kind, *raw));
    item.rust_name(
        "Rust name",
        or_none(names.and_then(|names| names.variants.get(at))),
    );
    item.about(about);
    let further = |&raw: &i128| {
        let mut item = Item::new("further number", code_text(kind, raw), raw);
        item.if_removed = Class::Wire;
        item
    };
    item.parts.extend(also.iter().map(further));
    item
}

fn field(context: &Context<'_>, field: &Field, names: Option<&FieldNames>) -> Item {
    let Field {
        name,
        about,
        low_bit: _,
        width: _,
        kind,
        on_write,
    } = field;
    let mut item = Item::new("field", name, bit_range(field));
    item.summary = format!("bit {}", bit_range(field));
    item.wire("bits", bit_range(field));
    item.wire("self_clearing", *on_write == OnWrite::SelfClearing);
    item.wire("write_one_clears", *on_write == OnWrite::OneClears);
    let methods = names
        .iter()
        .flat_map(|names| [&names.getter, &names.setter]);
    item.rust_name("Rust methods", listed(methods));
    let generated = names.and_then(|names| names.kind);
    item.rust_name(
        "Rust type",
        or_none(generated.map(|id| &context.api.types[id].name)),
    );
    add_type(&mut item, context, kind, generated);
    item.about(about);
    item
}

fn wide_flag(flag: &Choice, names: Option<&Type<'_>>, at: usize) -> Item {
    let Choice {
        raw,
        also: _,
        name,
        about,
    } = flag;
    let mut item = Item::new("flag", name, raw);
    item.summary = format!("bit {raw}");
    item.wire("bit", raw);
    item.rust_name(
        "Rust name",
        or_none(names.and_then(|names| names.variants.get(at))),
    );
    item.about(about);
    item
}
