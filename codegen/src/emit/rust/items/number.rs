//! A number is an alias of a runtime type, and a marker that holds its unit, scale and limits.

use proc_macro2::Ident;

use super::{raw_type, type_doc};
use crate::emit::rust::api::Type;
use crate::emit::rust::code::Code;
use crate::emit::rust::doc::{self, Doc};
use crate::emit::rust::literal;
use crate::emit::rust::print::Printer;
use modbind_model::model::{Base, Exact, Shape, ValueType};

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
        .or((item.kind.shape == Shape::Plain).then_some(&item.name))
}

/// What goes into the module `kind`.
pub fn marker(item: &Type<'_>, alias: &Ident) -> String {
    let kind = kind_of(item).statement("const KIND: &spec::Kind = &");
    let kind = kind.trim_end().replace('\n', "\n    ");
    format!("pub enum {alias}Kind {{}}\nimpl spec::Quantity for {alias}Kind {{\n    {kind}\n}}\n")
}

fn kind_of(item: &Type<'_>) -> Code {
    let kind = item.kind;
    let mut code = Code::call("spec::Kind::new", [literal::string(&item.called)]);
    if matches!(kind.base, Base::Integer { .. }) && !kind.scaled_by_register {
        let (least, greatest) = kind.raw_limits();
        code = code.then("raw", [least, greatest].map(literal::integer));
    } else {
        let limit = |limit: Option<Exact>| limit.map(|limit| literal::float(limit.to_f64()));
        code = code
            .option("min", limit(kind.min))
            .option("max", limit(kind.max));
    }
    if !kind.scale.is_one() {
        let (times, plus, per) = kind.scale.parts();
        code = code.then("scale", [times, plus, per].map(literal::integer));
    }
    code.option("unit", kind.unit.as_deref().map(literal::string))
        .option(
            "special",
            (!kind.choices().is_empty()).then(|| super::choice::named_values(kind)),
        )
}
