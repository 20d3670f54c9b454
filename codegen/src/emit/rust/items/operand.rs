//! The operands of commands and instructions: their types, and how they are stored and taken.

use modbind_model::lower::OperandTable;
use modbind_model::model::{Base, Length};
use modbind_model::wire::{Packing, Slot};
use modbind_runtime::spec::Shape;
use proc_macro2::TokenStream;
use quote::quote;

use super::type_of;
use crate::emit::rust::api::{Api, OperandNames};
use crate::emit::rust::code::{Code, code};
use crate::emit::rust::doc::{self, Doc};
use crate::emit::rust::literal;
use crate::emit::rust::tables::kind;

/// The operands that a caller gives or gets.
pub fn free<'n, 'd>(
    operands: &'n [OperandNames<'d>],
) -> impl Iterator<Item = &'n OperandNames<'d>> + Clone {
    operands
        .iter()
        .filter(|names| names.operand.fixed.is_none())
}

/// `name: Type`.
pub fn declaration(api: &Api<'_>, names: &OperandNames<'_>) -> TokenStream {
    let (name, kind) = (&names.name, rust_type(api, names));
    quote!(#name: #kind)
}

pub fn rust_type(api: &Api<'_>, names: &OperandNames<'_>) -> Code {
    let operand = names.operand;
    match (operand.length, operand.kind.base) {
        (Some(_), Base::Bytes { .. }) => code!("rt::ByteList<{}>", operand.bytes_in_function()),
        _ => type_of(api, &operand.kind, names.kind),
    }
}

pub fn doc(names: &OperandNames<'_>) -> Doc {
    let operand = names.operand;
    let doc = Doc::about(&operand.about, || {
        format!("The operand {}.", doc::escape(&operand.name))
    });
    let slot = Slot::operand(operand, Packing::Registers);
    let default = operand.default.as_ref();
    let default =
        default.map(|default| format!("The manual's default is {}.", doc::value(&slot, default)));
    doc.paragraph(if operand.jump {
        "The number of a line, counted from 0."
    } else {
        ""
    })
    .paragraph(&default.unwrap_or_default())
}

/// The end of the name of the method that stores or takes an operand, and its last arguments.
fn storage(table: &OperandTable) -> (&'static str, Vec<Code>) {
    let (format, len) = (
        literal::format(table.codec.format),
        literal::count(table.len),
    );
    match (table.length, table.codec.kind.shape) {
        (Some(length), _) => ("_open", vec![code!("{}", length == Length::Counted)]),
        // The Rust type of a date does not know its layout.
        (None, Shape::Time(_)) => {
            // Only in a constant item does a reference to the result of a call last.
            let kind = kind::standalone(table.codec.kind);
            let kind = code!("{{ const KIND: &spec::Kind = &{kind}; KIND }}");
            ("_as", vec![kind, format, len])
        }
        (None, _) => ("", vec![format, len]),
    }
}

/// `data` with the operands of `tables` added, each from a variable of its name.
pub fn put(data: Code, tables: &[OperandTable], names: &[OperandNames<'_>]) -> Code {
    tables
        .iter()
        .enumerate()
        .fold(data, |data, (index, table)| {
            if let Some(bytes) = table.fixed {
                return data.then("fixed", [literal::bytes(bytes).borrowed()]);
            }
            let (ending, mut arguments) = storage(table);
            arguments.insert(0, code!("{}", names[index].name));
            let method = if table.jump { "jump" } else { "put" };
            data.then(&format!("{method}{ending}"), arguments)
        })
}

/// `name: value` for each operand that is taken from the variable `reply`.
pub fn take(tables: &[OperandTable], names: &[OperandNames<'_>]) -> Vec<Code> {
    let (mut fields, mut skipped) = (Vec::new(), 0);
    for (table, OperandNames { name, .. }) in tables.iter().zip(names) {
        if table.fixed.is_some() {
            skipped += table.len;
            continue;
        }
        let skip = Some(std::mem::take(&mut skipped)).filter(|&len| len > 0);
        let (ending, arguments) = storage(table);
        let reply = code!("reply").option("skip", skip.map(literal::count));
        fields.push(code!(
            "{name}: {}",
            reply.then(&format!("take{ending}"), arguments)
        ));
    }
    fields
}
