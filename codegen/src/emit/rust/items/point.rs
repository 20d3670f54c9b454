//! A point is an accessor, and a constant that says where it is.

use super::{Owner, type_of};
use crate::emit::rust::api::Api;
use crate::emit::rust::code::{Code, code};
use crate::emit::rust::doc::{self, Doc};
use crate::emit::rust::literal;
use modbind_model::model::{Access, Encoding, Note, Point, Table};
use modbind_model::wire::Slot;

/// What reading one element of a point gives.
pub fn reading_type(api: &Api<'_>, id: usize) -> Code {
    let point = &api.device.points[id];
    let value = type_of(api, &point.kind, api.points[id].kind);
    if can_be_missing(api, point) {
        code!("Option<{value}>")
    } else {
        value
    }
}

pub fn can_be_missing(api: &Api<'_>, point: &Point) -> bool {
    let scale = point
        .scale_register
        .map(|scale| &api.device.points[scale.point]);
    !point.missing.is_empty()
        || scale
            .is_some_and(|scale| !scale.missing.is_empty() || scale.kind.encoding == Encoding::Bcd)
}

/// The method that gives a handle.
pub fn accessor(api: &Api<'_>, id: usize, notes: &[&Note], owner: Owner) -> String {
    let (point, names) = (&api.device.points[id], &api.points[id]);
    let (method, constant, reading) = (&names.method, &names.constant, reading_type(api, id));
    let access = match (point.access, point.unchecked) {
        (Access::Read, _) => "ReadOnly",
        (Access::Write, false) => "WriteOnly",
        (Access::Write, true) => "WriteOnlyUnchecked",
        (Access::ReadWrite, false) => "ReadWrite",
        (Access::ReadWrite, true) => "ReadWriteUnchecked",
    };
    let doc = accessor_doc(api, point)
        .notes(notes.iter().copied())
        .searchable(&point.about, method);
    let (handle, call, count) = match point.array() {
        Some(array) => ("Array", "array", format!(" {},", array.count)),
        None => ("Point", "point", String::new()),
    };
    let Owner { scope, lifetime } = owner;
    format!(
        "{doc}pub fn {method}(&self) -> rt::{handle}<{lifetime}, {reading},{count} rt::access::{access}, B, T> {{
    {scope}.{call}(&point::{constant})
}}
"
    )
}

fn accessor_doc(api: &Api<'_>, point: &Point) -> Doc {
    let table = match point.table {
        Table::Holding => "Holding register",
        Table::Input => "Input register",
        Table::Coils => "Coil",
        Table::Discrete => "Discrete input",
    };
    let onwards = if point.dimensions.is_empty() {
        ""
    } else {
        " onwards"
    };
    let mut facts = vec![format!("{table} {0} (`{0:#06X}`){onwards}.", point.address)];
    facts.extend(
        point
            .array()
            .map(|array| format!("Numbered {} to {}.", array.first, array.indices().end())),
    );
    facts.push(doc::range(&point.kind));
    let slot = Slot::point(point).with_free_exponent();
    facts.extend(
        point
            .default
            .iter()
            .map(|default| format!("The default is {}.", doc::value(&slot, default))),
    );
    if point.write_address != point.address {
        facts.push(format!("It is written at {}.", point.write_address));
    }
    if !point.busy_for.is_zero() {
        facts.push(format!(
            "After a write the device is left alone for {:?}.",
            point.busy_for
        ));
    }
    let remarks = [
        (
            can_be_missing(api, point),
            "It reads as `None` when the device has no value.",
        ),
        (point.optional, "Some devices lack it."),
        (point.read_clears, "Reading clears it."),
        (
            point.self_clearing,
            "Writing starts an action, and the device then resets it.",
        ),
        (
            point.is_unit_id,
            "Once the device has taken a new id, make a new handle for that id.",
        ),
    ];
    facts.extend(
        remarks
            .iter()
            .filter(|(applies, _)| *applies)
            .map(|(_, remark)| (*remark).to_owned()),
    );
    facts.retain(|fact| !fact.is_empty());
    let facts = facts.join(" ");
    let doc = Doc::about(&point.about, || facts.clone());
    if point.about.doc.is_some() {
        doc.paragraph(&facts)
    } else {
        doc
    }
}

/// What goes into the module `point`.
pub fn constant(api: &Api<'_>, id: usize) -> String {
    let (point, names) = (&api.device.points[id], &api.points[id]);
    let format = if point.table.holds_bits() {
        code!("spec::BIT")
    } else {
        literal::format(point.format())
    };
    let head = [
        literal::string(&names.pattern),
        literal::table(point.table),
        literal::integer(point.address),
        format,
    ];
    let dimensions = point.dimensions.iter().map(|dimension| {
        let parts = [dimension.first, dimension.count, dimension.stride];
        Code::call("spec::Dimension::new", parts.map(literal::integer))
    });
    let (base, writable) = (point.kind.base, point.access.writable());
    let scale = |separate| {
        let scale = point
            .scale_register
            .filter(|scale| scale.separate == separate);
        scale.map(|scale| code!("&{}", api.points[scale.point].constant))
    };
    Code::call("spec::Point::new", head)
        .flag("float", base.is_float())
        .option(
            "row_of_bytes",
            base.is_bytes().then(|| literal::integer(base.words())),
        )
        .each("repeats", dimensions)
        .each(
            "missing",
            point.missing.iter().map(|&marker| literal::hex(marker, 4)),
        )
        .option("scale_register", scale(false))
        .option("separate_scale_register", scale(true))
        .option(
            "write_address",
            (writable && point.write_address != point.address)
                .then(|| literal::integer(point.write_address)),
        )
        .option(
            "busy_for",
            (writable && !point.busy_for.is_zero()).then(|| literal::duration(point.busy_for)),
        )
        .flag("write_multiple", writable && point.write_multiple)
        .flag(
            "write_single",
            writable && point.write_single && point.is_array,
        )
        .flag("unit_id", writable && point.is_unit_id)
        .flag("optional", point.optional)
        .flag("read_clears", point.read_clears)
        .statement(format!("pub const {}: spec::Point = ", names.constant))
}
