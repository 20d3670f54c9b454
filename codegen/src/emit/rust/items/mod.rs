//! One file for each kind of generated item.

pub mod bits;
pub mod block;
pub mod choice;
pub mod command;
pub mod device;
pub mod number;
pub mod point;
pub mod program;
pub mod record;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::api::{Api, Type, TypeId};
use super::doc::{self, Doc};
use super::literal;
use super::print::Printer;
use modbind_model::model::{Base, Shape, ValueType};

/// Prints a value type with its impls.
pub fn value_type(api: &Api<'_>, item: &Type<'_>, printer: &mut Printer) {
    match &item.kind.shape {
        Shape::Plain => number::plain(item, printer),
        Shape::Special(_) => choice::special(item, printer),
        Shape::Enum(_) => choice::enumeration(item, printer),
        Shape::Flags(_) | Shape::Fields(_) => bits::register(api, item, printer),
        &modbind_model::model::Shape::WideFlags(_) | &modbind_model::model::Shape::Version(_) => {
            todo!("new keys")
        }
    }
}

/// The Rust type of a value.
fn type_of(api: &Api<'_>, kind: &ValueType, id: Option<TypeId>) -> TokenStream {
    if let Some(id) = id {
        let name = &api.types[id].name;
        return quote!(#name);
    }
    let bytes = literal::count(2 * usize::from(kind.base.words()));
    match kind.base {
        Base::String { .. } => quote!(rt::Text<#bytes>),
        Base::Bytes { .. } => quote!(rt::Bytes<#bytes>),
        Base::Ipv4 => quote!(core::net::Ipv4Addr),
        Base::Mac => quote!(rt::Mac),
        _ => quote!(bool),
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
