//! A number is an alias of a runtime type, and a marker that holds its unit, scale and limits.

use modbind_model::model::{Base, Datum, Exact, Shape, ValueType};
use modbind_model::wire::Slot;
use proc_macro2::Ident;

use super::{raw_type, type_doc};
use crate::emit::rust::api::Type;
use crate::emit::rust::code::Code;
use crate::emit::rust::doc::{self, Doc};
use crate::emit::rust::literal;
use crate::emit::rust::print::Printer;

pub fn version(item: &Type<'_>, printer: &mut Printer) {
    let (name, raw) = (&item.name, raw_type(item.kind));
    let example = Slot::new(item.kind).text(&Datum::Integer(item.kind.raw_limits().1.min(104)));
    let doc = type_doc(item).paragraph(&format!("Make one with `\"{example}\".parse()`."));
    printer.paragraph(&format!(
        "{doc}pub type {name} = rt::Version<{raw}, kind::{name}Kind>;\n"
    ));
}

pub fn plain(item: &Type<'_>, printer: &mut Printer) {
    alias(item, &item.name, type_doc(item), printer);
}

pub fn alias(item: &Type<'_>, name: &Ident, doc: Doc, printer: &mut Printer) {
    let (kind, raw) = (item.kind, raw_type(item.kind));
    let number = match kind.base {
        Base::F16 => "Float<rt::F16, ".to_owned(),
        Base::F32 => "Float<f32, ".to_owned(),
        Base::F64 => "Float<f64, ".to_owned(),
        _ if kind.scaled_by_register => "Decimal<".to_owned(),
        _ if kind.scale.is_one() => format!("Integer<{raw}, "),
        _ => format!("Scaled<{raw}, "),
    };
    let doc = doc
        .paragraph(&doc::range(kind))
        .paragraph(&how_to_make(kind, name));
    printer.paragraph(&format!(
        "{doc}pub type {name} = rt::{number}kind::{name}Kind>;\n"
    ));
}

/// A sentence with a call that succeeds. It is no doctest, since the crate's name is unknown here.
pub fn how_to_make(kind: &ValueType, name: &Ident) -> String {
    let example = if kind.base.is_float() || kind.scaled_by_register {
        let limit = kind.max.or(kind.min);
        Some(literal::float(limit.map_or(1.0, Exact::to_f64)))
    } else {
        let (low, high) = kind.raw_limits();
        let is_ordinary = |raw: &i128| kind.choices().iter().all(|choice| choice.raw != *raw);
        let raws = [100.max(low).min(high), low, high].into_iter();
        raws.filter(is_ordinary)
            .map(|raw| {
                if kind.scale.is_one() {
                    literal::integer(raw)
                } else {
                    literal::float(kind.scale.value_f64(raw))
                }
            })
            .next()
    };
    example.map_or_else(String::new, |value| {
        format!(
            "Make one with `{name}::new({value})?`, which checks it, or from text with `parse`."
        )
    })
}

/// The name of the alias that `item` has, if it is or holds a number.
pub fn alias_name<'t>(item: &'t Type<'_>) -> Option<&'t Ident> {
    item.number
        .as_ref()
        .or(matches!(item.kind.shape, Shape::Plain | Shape::Version(_)).then_some(&item.name))
}

/// What goes into the module `kind`.
pub fn marker(alias: &Ident, kind: &Code) -> String {
    let kind = kind.statement("const KIND: &spec::Kind = &");
    let kind = kind.trim_end().replace('\n', "\n    ");
    format!("pub enum {alias}Kind {{}}\nimpl spec::Quantity for {alias}Kind {{\n    {kind}\n}}\n")
}
