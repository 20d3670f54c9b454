//! The keys beside `type` suit that type, and each other.

use crate::model::{Base, Encoding, Shape, TimeLayout, ValueType};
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
    if fields.has("inverted") && kind.base == Base::Bool {
        kind.encoding = if fields.flag("inverted") {
            Encoding::Inverted
        } else {
            Encoding::Binary
        };
    } else if fields.has("chars_per_word") && matches!(kind.base, Base::String { .. }) {
        let is_one = fields.integer("chars_per_word", 1..=2)? == 1;
        kind.encoding = if is_one {
            Encoding::CharPerWord
        } else {
            Encoding::Binary
        };
    }
    match (kind.encoding, &mut kind.base) {
        (Encoding::SignMagnitude, Base::Time(_)) => {
            return fields
                .error("encoding", "a date or a time has no sign")
                .fail();
        }
        (Encoding::Bcd, Base::Time(TimeLayout::Unix)) => {
            let key = if fields.has("encoding") {
                "encoding"
            } else {
                "layout"
            };
            return fields
                .error(key, "a `unix` time is binary, never BCD")
                .fail();
        }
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
    let base = kind.base;
    let (is_integer, is_time) = (
        matches!(base, Base::Integer { .. }),
        matches!(base, Base::Time(_)),
    );
    let is_number = is_integer || base.is_float();
    let rules: [(&[&str], bool, &str); 7] = [
        (
            &["special", "fields", "scale_register", "version"],
            is_integer,
            "an integer",
        ),
        (&["encoding"], is_integer || is_time, "an integer"),
        (
            &["flags"],
            is_integer || matches!(base, Base::Bytes { .. }),
            "an integer",
        ),
        (
            &["enum", "scale", "offset", "unit", "min", "max"],
            is_number,
            "a number",
        ),
        (&["inverted"], base == Base::Bool, "a `bool`"),
        (
            &["chars_per_word"],
            matches!(base, Base::String { .. }),
            "a string",
        ),
        (&["layout"], is_time, "a datetime, a date or a time"),
    ];
    for (keys, _, needed) in rules.into_iter().filter(|(_, suits, _)| !suits) {
        fields.forbid(
            keys,
            &format!("needs {needed}, but the type is {}", base.name()),
        );
    }
}

/// Either side may have come from a named type, so this looks at the result, not at the keys.
pub(super) fn check_combination(fields: &Fields<'_>, kind: &ValueType) -> Option<()> {
    let shape = match kind.shape {
        Shape::Plain => None,
        Shape::Special(_) => Some("special"),
        Shape::Enum(_) => Some("enum"),
        Shape::Flags(_) | Shape::WideFlags(_) => Some("flags"),
        Shape::Fields(_) => Some("fields"),
        Shape::Version(_) => Some("version"),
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
        Some("version") => {
            shape.zip(scale.or(packed[..3].iter().find(|key| key.0).map(|key| key.1)))
        }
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
