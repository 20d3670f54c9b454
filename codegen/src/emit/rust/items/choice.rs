//! Enums, and numbers with special values.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{number, raw_type, type_doc};
use crate::emit::rust::api::Type;
use crate::emit::rust::code::Code;
use crate::emit::rust::doc::{self, Doc};
use crate::emit::rust::literal;
use crate::emit::rust::print::Printer;
use modbind_model::model::{Choice, ValueType};

pub fn named_values(kind: &ValueType) -> Code {
    let pair = |choice: &Choice| [literal::integer(choice.raw), literal::string(&choice.name)];
    Code::slice(kind.choices().iter().map(pair).map(Code::tuple))
}

/// The variants of a type: those with names, and the one for every other number.
struct Variants<'t> {
    named: &'t [Ident],
    other: &'t Ident,
    raws: Vec<Code>,
    docs: Vec<Doc>,
}

impl<'t> Variants<'t> {
    fn of(item: &'t Type<'_>) -> Self {
        let (named, other) = item.variants.split_at(item.kind.choices().len());
        let choices = item.kind.choices().iter();
        let docs = choices.clone().zip(named).map(|(choice, ident)| {
            let raw = format!("The device's number for it is {}.", choice.raw);
            let doc = Doc::about(&choice.about, || raw.clone()).searchable(&choice.about, ident);
            if choice.about.doc.is_some() {
                doc.paragraph(&raw)
            } else {
                doc
            }
        });
        Self {
            named,
            other: &other[0],
            docs: docs.collect(),
            raws: choices.map(|choice| literal::integer(choice.raw)).collect(),
        }
    }
}

/// With a name for every number, a last arm for the others would be unreachable.
fn has_unnamed(kind: &ValueType) -> bool {
    (kind.choices().len() as u128) < 1 << kind.format().bits.next_power_of_two().max(8)
}

fn coded(item: &Type<'_>, kind: &TokenStream) -> TokenStream {
    let (name, raw) = (&item.name, raw_type(item.kind));
    quote! {
        impl spec::Coded for #name {
            type Raw = #raw;
            const KIND: &spec::Kind = #kind;
            fn from_device(raw: #raw) -> Self {
                Self::from_raw(raw)
            }
            fn to_raw(self) -> #raw {
                self.raw()
            }
        }

        spec::enum_traits!(#name);
    }
}

pub fn enumeration(item: &Type<'_>, printer: &mut Printer) {
    let (name, called, raw, doc) = (
        &item.name,
        &item.called,
        raw_type(item.kind),
        type_doc(item),
    );
    let Variants {
        named,
        other,
        raws,
        docs,
    } = Variants::of(item);
    let values = named_values(item.kind);
    let coded = coded(item, &quote!(&spec::Kind::new(#called).choices(#values)));
    let rest = has_unnamed(item.kind).then(|| quote!(other => Self::#other(other),));
    printer.items(quote! {
        #doc
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum #name {
            #(#docs #named,)*
            /// A number that the description does not list. It is kept when read, but cannot be written.
            #other(#raw),
        }

        impl #name {
            /// The value that the device means by `raw`.
            #[must_use]
            pub const fn from_raw(raw: #raw) -> Self {
                match raw {
                    #(#raws => Self::#named,)*
                    #rest
                }
            }

            /// The number as the device stores it.
            #[must_use]
            pub const fn raw(self) -> #raw {
                match self {
                    #(Self::#named => #raws,)*
                    Self::#other(raw) => raw,
                }
            }
        }

        #coded
    });
}

pub fn special(item: &Type<'_>, printer: &mut Printer) {
    let (name, raw) = (&item.name, raw_type(item.kind));
    let number = item.number.as_ref().unwrap_or(name);
    let Variants {
        named,
        other,
        raws,
        docs,
    } = Variants::of(item);
    let value = if item.kind.scale.is_one() {
        quote!(#raw)
    } else {
        quote!(f64)
    };
    let doc = type_doc(item).paragraph(&number::how_to_make(item.kind, name));
    let rest = has_unnamed(item.kind)
        .then(|| quote!(other => Self::#other(spec::Coded::from_device(other)),));
    let range = Doc::new("An ordinary number.").paragraph(&doc::range(item.kind));
    let coded = coded(item, &quote!(<#number as spec::Coded>::KIND));
    printer.items(quote! {
        #doc
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum #name {
            #range
            #other(#number),
            #(#docs #named,)*
        }

        impl #name {
            /// Checks an ordinary number.
            ///
            /// # Errors
            ///
            /// If it is outside the limits, or is what the device takes for a special value.
            pub const fn new(value: #value) -> Result<Self, rt::ValueError> {
                match #number::new(value) {
                    Ok(number) => Ok(Self::#other(number)),
                    Err(error) => Err(error),
                }
            }

            /// The number, unless this is a special value.
            #[must_use]
            pub const fn value(self) -> Option<#value> {
                match self {
                    Self::#other(number) => Some(number.value()),
                    #(Self::#named)|* => None,
                }
            }

            /// The value that the device means by `raw`. It is checked when it is written.
            #[must_use]
            pub fn from_raw(raw: #raw) -> Self {
                match raw {
                    #(#raws => Self::#named,)*
                    #rest
                }
            }

            /// The number as the device stores it.
            #[must_use]
            pub const fn raw(self) -> #raw {
                match self {
                    Self::#other(number) => number.raw(),
                    #(Self::#named => #raws,)*
                }
            }
        }

        #coded
    });
    number::alias(
        item,
        number,
        Doc::new(&format!("The ordinary numbers of [`enum@{name}`].")),
        printer,
    );
}
