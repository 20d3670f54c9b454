//! A number is an alias of a runtime type, and a marker that holds its unit, scale and limits.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{raw_type, type_doc};
use crate::emit::rust::api::Type;
use crate::emit::rust::doc::{self, Doc};
use crate::emit::rust::literal;
use crate::emit::rust::print::Printer;
use modbind_model::model::{Base, Shape, ValueType};

pub fn plain(item: &Type<'_>, printer: &mut Printer) {
    alias(item, &item.name, type_doc(item), printer);
}

pub fn alias(item: &Type<'_>, name: &Ident, doc: Doc, printer: &mut Printer) {
    let (kind, raw, marker) = (item.kind, raw_type(item.kind), marker_name(name));
    let number = match kind.base {
        Base::F32 => quote!(rt::Float<f32, kind::#marker>),
        Base::F64 => quote!(rt::Float<f64, kind::#marker>),
        _ if kind.scaled_by_register => quote!(rt::Decimal<kind::#marker>),
        _ if kind.scale.is_one() => quote!(rt::Integer<#raw, kind::#marker>),
        _ => quote!(rt::Scaled<#raw, kind::#marker>),
    };
    let doc = doc.paragraph(&doc::range(kind));
    printer.together(quote!(#doc pub type #name = #number;));
}

fn marker_name(name: &Ident) -> Ident {
    format_ident!("{name}Kind")
}

/// The name of the alias that `item` has, if it is or holds a number.
pub fn alias_name<'t>(item: &'t Type<'_>) -> Option<&'t Ident> {
    item.number
        .as_ref()
        .or((item.kind.shape == Shape::Plain).then_some(&item.name))
}

/// What goes into the module `kind`.
pub fn marker(item: &Type<'_>, alias: &Ident) -> TokenStream {
    let (marker, kind) = (marker_name(alias), kind_of(item));
    quote! {
        pub enum #marker {}
        impl spec::Quantity for #marker {
            const KIND: &spec::Kind = &#kind;
        }
    }
}

fn kind_of(item: &Type<'_>) -> TokenStream {
    let (called, kind) = (&item.called, item.kind);
    let mut tokens = quote!(spec::Kind::new(#called));
    tokens.extend(limits(kind));
    if !kind.scale.is_one() {
        let (times, plus, per) = kind.scale.parts();
        let parts = [times, plus, per].map(literal::integer);
        tokens.extend(quote!(.scale(#(#parts),*)));
    }
    if let Some(unit) = &kind.unit {
        tokens.extend(quote!(.unit(#unit)));
    }
    if !kind.choices().is_empty() {
        let values = super::choice::named_values(kind);
        tokens.extend(quote!(.special(#values)));
    }
    tokens
}

fn limits(kind: &ValueType) -> TokenStream {
    if matches!(kind.base, Base::Integer { .. }) && !kind.scaled_by_register {
        let (least, greatest) = kind.raw_limits();
        let (least, greatest) = (literal::integer(least), literal::integer(greatest));
        return quote!(.raw(#least, #greatest));
    }
    let [min, max] = [kind.min, kind.max].map(|limit| {
        limit
            .map(|limit| literal::float(limit.to_f64()))
            .into_iter()
    });
    quote!(#(.min(#min))* #(.max(#max))*)
}
