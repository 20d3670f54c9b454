//! What a value's type means, in words and tables.

use super::markdown::{counted, join, name, table, text, with_label};
use crate::emit::notation::{
    bit_range, code_text, has_byte_order, has_word_order, layout_text, version_pattern, wide_flags,
};
use modbind_model::model::{
    About, Base, Choice, Datum, Element, Encoding, Exact, Field, OnWrite, Order, Point, Shape,
    TimeByte, TimeLayout, ValueType,
};
use modbind_model::wire::Slot;

/// The type, and whatever is unusual in how it is stored.
pub fn storage(kind: &ValueType, word_order: Order, byte_order: Order) -> String {
    let in_order = match word_order {
        Order::HighFirst => "high word first",
        Order::LowFirst => "low word first",
    };
    let words = match kind.base {
        Base::String { words } if kind.encoding == Encoding::CharPerWord => {
            counted(words, "character")
        }
        Base::String { words } | Base::Bytes { words } => counted(2 * u32::from(words), "byte"),
        Base::Time(layout) => time_layout(layout),
        _ => String::new(),
    };
    let words_in_order = has_word_order(kind).then_some(in_order);
    let bytes = (byte_order == Order::LowFirst && has_byte_order(kind)).then_some("low byte first");
    let version = version_pattern(kind).map(|pattern| format!("a version of the form `{pattern}`"));
    let ours = [words_in_order, bytes, Some(encoding(kind))];
    let parts = [format!("`{}`", kind.base.name()), words].into_iter();
    let ours = ours.into_iter().flatten().map(str::to_owned);
    join(parts.chain(ours).chain(version), ", ")
}

fn time_layout(layout: TimeLayout) -> String {
    match layout {
        TimeLayout::Unix => "seconds since 1970 in UTC".to_owned(),
        TimeLayout::Minutes => "minutes since midnight".to_owned(),
        TimeLayout::Hhmm => "as the number `hhmm` (530 is 05:30)".to_owned(),
        TimeLayout::Bytes(..) => {
            let has_short_year = layout.bytes().contains(&TimeByte::Year);
            let century = if has_short_year {
                " (`YY` counts from 2000)"
            } else {
                ""
            };
            format!("in the bytes `{}`{century}", layout_text(layout))
        }
    }
}

fn encoding(kind: &ValueType) -> &'static str {
    match kind.encoding {
        Encoding::Binary => "",
        Encoding::Bcd => "BCD",
        Encoding::SignMagnitude => "sign and magnitude",
        Encoding::Inverted => "true when the device holds 0",
        Encoding::CharPerWord => "one in each register",
    }
}

pub fn with_unit(number: String, kind: &ValueType) -> String {
    join(
        [number, kind.unit.as_deref().map(text).unwrap_or_default()],
        " ",
    )
}

/// The stated limits with the unit; empty if there are none, or only listed values count.
pub fn limits(kind: &ValueType) -> String {
    let limits = match (kind.min, kind.max) {
        (None, None) => return String::new(),
        _ if matches!(kind.shape, Shape::Enum(_)) => return String::new(),
        (Some(min), Some(max)) => format!("{min:?} to {max:?}"),
        (Some(min), None) => format!("at least {min:?}"),
        (None, Some(max)) => format!("at most {max:?}"),
    };
    with_unit(limits, kind)
}

/// `raw × 0.1 − 40 °C`; empty if the value is the raw number.
pub fn formula(kind: &ValueType) -> String {
    if kind.scale.is_one() {
        return String::new();
    }
    let factor = match kind.scale.factor() {
        factor if factor == Exact::integer(1) => String::new(),
        factor => format!(" × {factor:?}"),
    };
    let offset = match format!("{:?}", kind.scale.offset()) {
        offset if offset == "0" => String::new(),
        offset if offset.starts_with('-') => format!(" − {}", &offset[1..]),
        offset => format!(" + {offset}"),
    };
    with_unit(format!("raw{factor}{offset}"), kind)
}

/// The unit, where neither [`limits`] nor [`formula`] shows it.
pub fn lone_unit(kind: &ValueType) -> String {
    match (limits(kind).is_empty(), kind.scale.is_one()) {
        (true, true) => with_unit(String::new(), kind),
        _ => String::new(),
    }
}

/// A line or two for the overview.
pub fn summary(kind: &ValueType) -> String {
    let few = |names: Vec<&str>, plural: &str| match names.len() {
        0..=3 => join(names.into_iter().map(text), ", "),
        count => format!("{count} {plural}"),
    };
    let choices = || kind.choices().iter().map(|c| c.name.as_str()).collect();
    match &kind.shape {
        Shape::Flags(flags) if flags.len() > 1 => format!("{} flags", flags.len()),
        Shape::Flags(fields) | Shape::Fields(fields) => {
            few(fields.iter().map(|f| f.name.as_str()).collect(), "fields")
        }
        Shape::Enum(_) => few(choices(), "named values"),
        Shape::Plain => match kind.base {
            Base::Time(layout) => format!("`{}`", layout_text(layout)),
            _ if kind.encoding == Encoding::Inverted => "true if 0".to_owned(),
            _ => number_lines(kind),
        },
        Shape::Special(_) => {
            let special = format!("or {}", few(choices(), "special values"));
            join([number_lines(kind), special], "<br>")
        }
        Shape::WideFlags(flags) => counted(flags.len() as u64, "flag"),
        Shape::Version(_) => "a version".to_owned(),
    }
}

fn number_lines(kind: &ValueType) -> String {
    join([limits(kind), formula(kind), lone_unit(kind)], "<br>")
}

/// All that a field or an operand can hold, for one cell.
pub fn in_full(kind: &ValueType) -> String {
    let choice = |choice: &Choice| {
        let value = format!("{} {}", raw(kind, choice), name(&choice.name));
        join([value, about_in_line(&choice.about)], " ")
    };
    let field = |field: &Field| {
        let place = format!("bit {} {}", bit_range(field), name(&field.name));
        let values = in_full(&field.kind).replace("<br>", ", ");
        join(
            [join([place, about_in_line(&field.about)], " "), values],
            ": ",
        )
    };
    let flag = |flag: &Choice| {
        let place = format!("bit {} {}", flag.raw, name(&flag.name));
        join([place, about_in_line(&flag.about)], " ")
    };
    let lines = kind
        .choices()
        .iter()
        .map(choice)
        .chain(wide_flags(kind).iter().map(flag))
        .chain(kind.fields().iter().map(field));
    join(std::iter::once(number_lines(kind)).chain(lines), "<br>")
}

pub fn about_in_line(about: &About) -> String {
    join(
        [&about.label, &about.doc]
            .into_iter()
            .flatten()
            .map(|words| text(words)),
        ": ",
    )
}

/// Manuals give codes in either base.
fn raw(kind: &ValueType, choice: &Choice) -> String {
    let code = |&raw: &i128| match raw {
        10.. if !kind.base.is_float() => format!("{raw}&nbsp;(0x{raw:02X})"),
        _ => code_text(kind, raw),
    };
    match join(choice.also.iter().map(code), ", ") {
        also if also.is_empty() => code(&choice.raw),
        also => format!("{}, also read from {also}", code(&choice.raw)),
    }
}

pub fn optional(words: Option<&String>) -> String {
    words.map(|words| text(words)).unwrap_or_default()
}

/// The enum or special values.
pub fn choice_table(kind: &ValueType) -> String {
    // Beside a column of prose, a column of labels is squeezed to a character or two.
    let has_prose = kind.choices().iter().any(|c| c.about.doc.is_some());
    let row = |choice: &Choice| {
        let About { label, doc } = &choice.about;
        let (below, beside) = if has_prose {
            (label.as_deref(), None)
        } else {
            (None, label.as_ref())
        };
        vec![
            raw(kind, choice),
            with_label(name(&choice.name), below),
            optional(beside),
            optional(doc.as_ref()),
        ]
    };
    let rows: Vec<_> = kind.choices().iter().map(row).collect();
    table(&["Raw", "Name", "Label", "Meaning"], &rows)
}

/// The flags or fields.
pub fn field_table(kind: &ValueType) -> String {
    let row = |field: &Field| {
        let on_write = match field.on_write {
            OnWrite::Keeps => "",
            OnWrite::SelfClearing => "*Clears itself.*",
            OnWrite::OneClears => "*Writing 1 clears it.*",
        };
        let stored = match (field.kind.base, field.kind.encoding) {
            (Base::Integer { signed: true, .. }, Encoding::Binary) => "signed",
            _ => encoding(&field.kind),
        };
        vec![
            bit_range(field),
            with_label(name(&field.name), field.about.label.as_deref()),
            join([stored.to_owned(), in_full(&field.kind)], "<br>"),
            join(
                [optional(field.about.doc.as_ref()), on_write.to_owned()],
                " ",
            ),
        ]
    };
    let rows: Vec<_> = kind.fields().iter().map(row).collect();
    table(&["Bit", "Name", "Values", "Meaning"], &rows)
}

/// Flags that are wider than a number, each with its place in a register.
pub fn wide_flag_table(element: &Element<'_>) -> String {
    let row = |flag: &Choice| {
        let (byte, _) = Slot::point(element.point).place_of_bit(flag.raw);
        let offset = (byte / 2) as u16;
        vec![
            flag.raw.to_string(),
            format!("bit {} of {}", flag.raw % 16, element.span().first + offset),
            with_label(name(&flag.name), flag.about.label.as_deref()),
            optional(flag.about.doc.as_ref()),
        ]
    };
    let rows: Vec<_> = wide_flags(&element.point.kind).iter().map(row).collect();
    table(&["Bit", "Place", "Name", "Meaning"], &rows)
}

/// A value with its unit.
pub fn shown(slot: Slot<'_>, datum: &Datum) -> String {
    text(&slot.text(datum))
}

/// The same, and the raw number where that is another.
pub fn with_raw(point: &Point, datum: &Datum) -> String {
    let (kind, shown) = (&point.kind, shown(Slot::point(point), datum));
    match datum {
        Datum::Integer(raw) if !kind.fields().is_empty() => format!("{shown} (raw `0x{raw:04X}`)"),
        Datum::Integer(raw) if !kind.scale.is_one() || !kind.choices().is_empty() => {
            format!("{shown} (raw {raw})")
        }
        _ => shown,
    }
}
