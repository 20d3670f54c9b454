//! A derived value is an accessor, a type with its unit, and the table of its formula.

use modbind_model::model::Derived;

use crate::emit::rust::api::{Api, DerivedNames};
use crate::emit::rust::doc::{self, Doc};
use crate::emit::rust::tables::{Tables, kind};

pub fn doc(derived: &Derived) -> Doc {
    let unit = derived.unit.as_deref().map(doc::escape);
    let unit = unit.map(|unit| format!(", in {unit}")).unwrap_or_default();
    Doc::about(&derived.about, || {
        format!("The derived value {}.", doc::escape(&derived.name))
    })
    .paragraph(&format!(
        "It is worked out as {}{unit}.",
        doc::escape(&derived.text)
    ))
}

pub fn accessor(api: &Api<'_>, id: usize) -> String {
    let (
        derived,
        DerivedNames {
            method,
            constant,
            kind,
        },
    ) = (&api.device.derived[id], &api.derived[id]);
    let doc = doc(derived)
        .paragraph("It reads as `None` when an input has no value, or after a division by zero.")
        .notes(
            api.device
                .notes
                .iter()
                .filter(|note| note.derived.contains(&id)),
        )
        .searchable(&derived.about, method);
    format!(
        "{doc}#[inline(always)]
pub fn {method}(&self) -> rt::Point<'_, Option<{kind}>, rt::access::ReadOnly, B, T> {{
    self.client.scope().point(&point::{constant})
}}
"
    )
}

pub fn alias(api: &Api<'_>, id: usize) -> String {
    let (doc, name) = (doc(&api.device.derived[id]), &api.derived[id].kind);
    format!("{doc}pub type {name} = rt::Derived<kind::{name}Kind>;\n")
}

/// What goes into the module `kind`.
pub fn marker(api: &Api<'_>, id: usize) -> String {
    let (table, name) = (api.tables.derived[id], &api.derived[id].kind);
    let (marker, places) = (
        super::number::marker(name, &kind::standalone(table.kind)),
        table.places(),
    );
    format!(
        "{marker}impl spec::Calculated for {name}Kind {{\n    type Inputs = spec::Room<{places}>;\n}}\n"
    )
}

/// What goes into the module `point`.
pub fn constant(api: &Api<'_>, id: usize) -> String {
    let table = Tables::below(api).point(api.tables.derived[id]);
    table.statement(format!(
        "pub const {}: spec::Point = ",
        api.derived[id].constant
    ))
}
