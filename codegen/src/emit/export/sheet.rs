//! The points as a table for a spreadsheet.

use std::fmt::Display;

use super::{addresses, byte_order, encoding, fixed_scale, layout, word_order, write_whole};
use crate::emit::notation::{
    bit_range, code_text, missing_texts, plc_number, step_size, steps_text, version_pattern,
    wide_flags,
};
use modbind_model::model::{
    Access, Choice, Derived, Device, Element, Encoding, Field, Point, Step, ValueType,
};
use modbind_model::wire::{Slot, Value, printable};

/// Without it, Excel reads the file in the computer's legacy encoding.
const BYTE_ORDER_MARK: char = '\u{FEFF}';

type Column = (&'static str, fn(&Element<'_>) -> String);

/// A new column goes at the end, since users' sheets refer to the others by position.
const COLUMNS: [Column; 35] = [
    ("name", |e| text(Some(e.name()))),
    ("label", |e| text(e.point.about.label.as_ref())),
    ("table", |e| e.point.table.name().to_owned()),
    ("address", |e| e.span().first.to_string()),
    ("hex", |e| format!("0x{:04X}", e.span().first)),
    ("plc", |e| plc_number(e.point.table, e.span().first)),
    ("words", |e| e.point.words().to_string()),
    ("type", |e| e.point.kind.base.name()),
    ("access", |e| e.point.access.name().to_owned()),
    ("scale", |e| plain(fixed_scale(&e.point.kind).map(|s| s.0))),
    ("offset", |e| plain(fixed_scale(&e.point.kind).map(|s| s.1))),
    ("unit", |e| text(e.point.kind.unit.as_ref())),
    ("min", |e| plain(e.point.kind.min)),
    ("max", |e| plain(e.point.kind.max)),
    ("default", |e| default(e.point)),
    ("values", |e| text(Some(choices(&e.point.kind, "; ")))),
    ("bits", |e| text(Some(bits(&e.point.kind)))),
    ("word_order", |e| {
        plain(word_order(&e.point.kind, e.point.word_order))
    }),
    ("byte_order", |e| plain(byte_order(e.point))),
    ("encoding", |e| plain(encoding(&e.point.kind))),
    ("scale_register", |e| {
        text(e.scale_register().map(|s| s.name()))
    }),
    ("missing", |e| missing_texts(e.point).join("; ")),
    ("write_address", |e| {
        plain((e.write_span() != e.span()).then(|| e.write_span().first))
    }),
    ("doc", |e| text(e.point.about.doc.as_ref())),
    ("addresses", |e| listed(addresses(e).into_iter().flatten())),
    ("layout", |e| plain(layout(&e.point.kind))),
    ("version", |e| plain(version_pattern(&e.point.kind))),
    ("scales", |e| {
        let scales = e.point.scales.iter();
        text(Some(listed(
            scales.map(|&(raw, step)| format!("{raw}: {}", step_size(step))),
        )))
    }),
    ("inverted", |e| {
        plain((e.point.kind.encoding == Encoding::Inverted).then_some(true))
    }),
    ("chars_per_word", |e| {
        plain((e.point.kind.encoding == Encoding::CharPerWord).then_some(1))
    }),
    ("write_whole", |e| {
        plain(write_whole(e).map(|range| format!("{} to {}", range.first, range.last)))
    }),
    ("before_read", |e| steps(e, &e.point.before_read)),
    ("before_write", |e| steps(e, &e.point.before_write)),
    ("after_write", |e| steps(e, &e.point.after_write)),
    ("formula", |_| String::new()),
];

fn derived_cell(derived: &Derived, column: &str) -> String {
    match column {
        "name" => text(Some(&derived.name)),
        "label" => text(derived.about.label.as_ref()),
        "access" => Access::Read.name().to_owned(),
        "unit" => text(derived.unit.as_ref()),
        "doc" => text(derived.about.doc.as_ref()),
        "formula" => text(Some(&derived.text)),
        _ => String::new(),
    }
}

/// One row for each value of `device`, in UTF-8 with a byte-order mark.
pub fn csv(device: &Device) -> String {
    let mut writer = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        // This quotes each cell that has a semicolon, at which LibreOffice would split it.
        .comment(Some(b';'))
        .from_writer(Vec::new());
    let heading = COLUMNS.map(|(name, _)| name.to_owned());
    let rows = device.elements().map(|e| COLUMNS.map(|(_, cell)| cell(&e)));
    let derived = device.derived.iter();
    let derived = derived.map(|each| COLUMNS.map(|(column, _)| derived_cell(each, column)));
    for row in std::iter::once(heading).chain(rows).chain(derived) {
        writer.write_record(row).expect("rows are of one length");
    }
    let bytes = writer.into_inner().expect("memory takes every write");
    format!("{BYTE_ORDER_MARK}{}", String::from_utf8_lossy(&bytes))
}

/// A number, or a word of our own.
fn plain(value: Option<impl Display>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

fn listed(items: impl Iterator<Item = impl Display>) -> String {
    let items: Vec<_> = items.map(|item| item.to_string()).collect();
    items.join("; ")
}

fn steps(element: &Element<'_>, steps: &[Step]) -> String {
    text(Some(steps_text(element.device, steps, &[])))
}

/// A user's words, on one line, with an apostrophe before whatever could start a formula.
///
/// Where the list separator is a semicolon, a spreadsheet starts a cell after each of those too.
fn text(words: Option<impl AsRef<str>>) -> String {
    let words = words.as_ref().map_or("", AsRef::as_ref);
    let line = printable(&words.split_whitespace().collect::<Vec<_>>().join(" "));
    let guard = |piece: &str| {
        let start = piece.trim_start_matches([' ', '"']);
        let is_formula = start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        format!("{}{piece}", if is_formula { "'" } else { "" })
    };
    line.split(';').map(guard).collect::<Vec<_>>().join(";")
}

fn default(point: &Point) -> String {
    let Some(datum) = &point.default else {
        return String::new();
    };
    let slot = Slot::point(point);
    match slot.present(datum) {
        Value::Number(digits) => digits,
        Value::Text(words) => text(Some(words)),
        _ => text(Some(slot.text(datum))),
    }
}

/// The name comes first, so that a negative number never starts the cell.
fn choices(kind: &ValueType, separator: &str) -> String {
    let pair = |choice: &Choice| {
        let codes = std::iter::once(&choice.raw).chain(&choice.also);
        let codes: Vec<_> = codes.map(|&raw| code_text(kind, raw)).collect();
        format!("{}={}", choice.name, codes.join(" or "))
    };
    let pairs: Vec<_> = kind.choices().iter().map(pair).collect();
    pairs.join(separator)
}

fn bits(kind: &ValueType) -> String {
    let field = |field: &Field| {
        let place = format!("bit {}: {}", bit_range(field), field.name);
        match choices(&field.kind, ", ") {
            values if values.is_empty() => place,
            values => format!("{place} ({values})"),
        }
    };
    let flags = wide_flags(kind).iter();
    let flags = flags.map(|flag| format!("bit {}: {}", flag.raw, flag.name));
    listed(kind.fields().iter().map(field).chain(flags))
}
