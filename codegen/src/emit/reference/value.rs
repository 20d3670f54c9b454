//! What a value's type means, in words and tables.

use super::markdown::{join, name, table, text, with_label};
use super::notation::bit_range;
use modbind_model::model::{
    About, Base, Choice, Datum, Encoding, Exact, Field, OnWrite, Order, Point, Shape, ValueType,
};
use modbind_model::wire::Slot;

/// The type, and whatever is unusual in how it is stored.
pub fn storage(kind: &ValueType, word_order: Order, byte_order: Order) -> String {
    let words = match (kind.base, word_order) {
        (Base::String { words } | Base::Bytes { words }, _) => {
            format!("{} bytes", 2 * u32::from(words))
        }
        (base, _) if base.words() == 1 || base.is_bytes() => String::new(),
        (_, Order::HighFirst) => "high word first".to_owned(),
        (_, Order::LowFirst) => "low word first".to_owned(),
    };
    let bytes = if byte_order == Order::LowFirst {
        "low byte first"
    } else {
        ""
    };
    let base = format!("`{}`", kind.base.name());
    join(
        [base, words, bytes.to_owned(), encoding(kind).to_owned()],
        ", ",
    )
}

fn encoding(kind: &ValueType) -> &'static str {
    match kind.encoding {
        Encoding::Binary => "",
        Encoding::Bcd => "BCD",
        Encoding::SignMagnitude => "sign and magnitude",
        modbind_model::model::Encoding::Inverted | modbind_model::model::Encoding::CharPerWord => {
            todo!("new keys")
        }
    }
}

fn with_unit(number: String, kind: &ValueType) -> String {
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
        Shape::Plain => number_lines(kind),
        Shape::Special(_) => {
            let special = format!("or {}", few(choices(), "special values"));
            join([number_lines(kind), special], "<br>")
        }
        &modbind_model::model::Shape::WideFlags(_) | &modbind_model::model::Shape::Version(_) => {
            todo!("new keys")
        }
    }
}

fn number_lines(kind: &ValueType) -> String {
    join([limits(kind), formula(kind), lone_unit(kind)], "<br>")
}

/// All that a field or an operand can hold, for one cell.
pub fn in_full(kind: &ValueType) -> String {
    let choice = |choice: &Choice| {
        let value = format!("{} {}", raw(choice), name(&choice.name));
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
    let lines = kind
        .choices()
        .iter()
        .map(choice)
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
fn raw(choice: &Choice) -> String {
    match choice.raw {
        raw @ ..10 => raw.to_string(),
        raw => format!("{raw}&nbsp;(0x{raw:02X})"),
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
            raw(choice),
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
