//! One file for each kind of generated item.

pub mod bits;
pub mod block;
pub mod catalog;
pub mod choice;
pub mod command;
pub mod derived;
pub mod detect;
pub mod device;
pub mod family;
pub mod number;
pub mod operand;
mod part;
pub mod point;
pub mod program;
pub mod record;

use quote::format_ident;

use super::api::{Api, Type, TypeId};
use super::code::{Code, code};
use super::doc::{self, Doc};
use super::print::Printer;
use modbind_model::model::{Base, Shape, TimeKind, TimeLayout, ValueType};
use modbind_model::wire::Slot;

/// What an accessor is a method of.
#[derive(Clone, Copy)]
pub struct Owner {
    /// An expression for its `spec::Scope`.
    scope: &'static str,
    /// How long the handles that it gives out live.
    lifetime: &'static str,
}

impl Owner {
    const DEVICE: Self = Self {
        scope: "self.client.scope()",
        lifetime: "'_",
    };
    const BLOCK: Self = Self {
        scope: "self.scope",
        lifetime: "'a",
    };
}

/// Prints a value type with its impls.
pub fn value_type(api: &Api<'_>, item: &Type<'_>, printer: &mut Printer) {
    match &item.kind.shape {
        Shape::Plain => number::plain(item, printer),
        Shape::Special(_) => choice::special(item, printer),
        Shape::Enum(_) => choice::enumeration(item, printer),
        Shape::Flags(_) | Shape::Fields(_) => bits::register(api, item, printer),
        Shape::WideFlags(_) => choice::wide_flags(item, printer),
        Shape::Version(_) => number::version(item, printer),
    }
}

/// The Rust type of a value.
fn type_of(api: &Api<'_>, kind: &ValueType, id: Option<TypeId>) -> Code {
    if let Some(id) = id {
        return code!("{}", api.types[id].name);
    }
    let bytes = Slot::new(kind).row_len();
    match kind.base {
        Base::String { .. } => code!("rt::Text<{bytes}>"),
        Base::Bytes { .. } => code!("rt::Bytes<{bytes}>"),
        Base::Ipv4 => code!("core::net::Ipv4Addr"),
        Base::Mac => code!("rt::Mac"),
        Base::Time(layout) => code!("rt::{}", time_type(layout)),
        _ => code!("bool"),
    }
}

/// The runtime's type for a date or a time.
fn time_type(layout: TimeLayout) -> &'static str {
    match (layout, layout.kind()) {
        (TimeLayout::Unix, _) => "UtcDateTime",
        (_, TimeKind::DateTime) => "DateTime",
        (_, TimeKind::Date) => "Date",
        (_, TimeKind::Time) => "Time",
    }
}

/// The Rust integer that holds a type's raw number.
fn raw_type(kind: &ValueType) -> proc_macro2::Ident {
    let format = kind.format();
    format_ident!(
        "{}{}",
        if format.signed { "i" } else { "u" },
        format.bits.next_power_of_two().max(8)
    )
}

/// The docs that every value type starts with.
fn type_doc(item: &Type<'_>) -> Doc {
    Doc::about(item.about, || {
        format!("A value of {}.", doc::escape(&item.called))
    })
}
