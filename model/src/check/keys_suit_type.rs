//! The keys beside `type` suit that type, and each other.

use crate::model::{Base, Encoding, Shape, ValueType};
use crate::parse::Fields;
use crate::parse::spelling::ENCODINGS;

pub(super) fn set_length(fields: &Fields<'_>, kind: &mut ValueType) -> Option<()> {
    let name = kind.base.name();
    match &mut kind.base {
        Base::String { words } | Base::Bytes { words } if fields.has("words") => {
            *words = fields.integer("words", 1..=125)?
        }
        Base::String { words: 0 } | Base::Bytes { words: 0 } => {
            let draft = fields.error("type", format!("the type {name} needs `words`"));
            return draft
                .help("`words` is its length in registers, of two bytes each")
                .fail();
        }
        base if fields.has("words") && fields.integer("words", 1..=125)? != base.words() => {
            let draft = fields.error(
                "words",
                format!("the type {name} always takes {}", registers(base.words())),
            );
            return draft
                .help("`words` is for strings and bytes; `count` makes an array")
                .fail();
        }
        _ => {}
    }
    Some(())
}

/// `1 register`, `2 registers`.
pub(super) fn registers(count: impl Into<u64>) -> String {
    match count.into() {
        1 => "1 register".into(),
        count => format!("{count} registers"),
    }
}

pub(super) fn set_encoding(fields: &Fields<'_>, kind: &mut ValueType) -> Option<()> {
    kind.encoding = fields.word("encoding", &ENCODINGS).unwrap_or(kind.encoding);
    match (kind.encoding, &mut kind.base) {
        (Encoding::Bcd, Base::Integer { signed: true, .. }) => {
            return fields
                .error("encoding", "BCD has no sign, so it needs an unsigned type")
                .fail();
        }
        (Encoding::SignMagnitude, Base::Integer { signed, .. }) => *signed = true,
        _ => {}
    }
    if let Base::Integer {
        bits: 1,
        signed: true,
    } = kind.base
    {
        return fields
            .log
            .error(fields.place, "one bit has no room for a sign")
            .fail();
    }
    Some(())
}

pub(super) fn forbid_unsuitable(fields: &Fields<'_>, kind: &ValueType) {
    if matches!(kind.base, Base::Integer { .. }) {
        return;
    }
    let name = kind.base.name();
    let for_integers = [
        "encoding",
        "enum",
        "special",
        "flags",
        "fields",
        "scale_register",
    ];
    fields.forbid(
        &for_integers,
        &format!("needs an integer, but the type is {name}"),
    );
    if !matches!(kind.base, Base::F32 | Base::F64) {
        fields.forbid(
            &["scale", "offset", "unit", "min", "max"],
            &format!("needs a number, but the type is {name}"),
        );
    }
}

/// Either side may have come from a named type, so this looks at the result, not at the keys.
pub(super) fn check_combination(fields: &Fields<'_>, kind: &ValueType) -> Option<()> {
    let shape = match kind.shape {
        Shape::Plain => None,
        Shape::Special(_) => Some("special"),
        Shape::Enum(_) => Some("enum"),
        Shape::Flags(_) => Some("flags"),
        Shape::Fields(_) => Some("fields"),
        Shape::WideFlags(_) | Shape::Version(_) => todo!("new keys"),
    };
    let is_offset = kind.scale.offset().numerator() != 0;
    let scale = (!kind.scale.is_one()).then_some(if is_offset { "offset" } else { "scale" });
    let packed = [
        (kind.unit.is_some(), "unit"),
        (kind.min.is_some(), "min"),
        (kind.max.is_some(), "max"),
        (kind.encoding != Encoding::Binary, "encoding"),
    ];
    let clash = match shape {
        _ if kind.scaled_by_register => Some("scale_register").zip(shape.or(scale)),
        Some("enum") => shape.zip(scale),
        Some("flags" | "fields") => {
            shape.zip(scale.or(packed.iter().find(|key| key.0).map(|key| key.1)))
        }
        _ => None,
    };
    let Some((first, second)) = clash else {
        return Some(());
    };
    let inherited = [first, second].into_iter().find(|key| !fields.has(key));
    let draft = fields.error(
        if fields.has(second) { second } else { first },
        format!("`{first}` and `{second}` exclude each other"),
    );
    match inherited {
        Some(key) => draft
            .also(fields.at("type"), format!("this type has `{key}`"))
            .fail(),
        None => draft.also(fields.at(first), "").fail(),
    }
}
