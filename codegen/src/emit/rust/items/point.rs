//! A point is an accessor, and a constant that says where it is.

use proc_macro2::TokenStream;
use quote::quote;

use super::type_of;
use crate::emit::rust::api::Api;
use crate::emit::rust::doc::{self, Doc};
use crate::emit::rust::literal;
use modbind_model::model::{Access, Base, Encoding, Note, Point, Table};
use modbind_model::wire::Slot;

/// What reading one element of a point gives.
pub fn reading_type(api: &Api<'_>, id: usize) -> TokenStream {
    let point = &api.device.points[id];
    let value = type_of(api, &point.kind, api.points[id].kind);
    if can_be_missing(api, point) {
        quote!(Option<#value>)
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

/// The method that gives a handle, in a `scope` that lives for `lifetime`.
pub fn accessor(
    api: &Api<'_>,
    id: usize,
    notes: &[&Note],
    scope: &TokenStream,
    lifetime: &TokenStream,
) -> TokenStream {
    let (point, names) = (&api.device.points[id], &api.points[id]);
    let (method, constant, reading) = (&names.method, &names.constant, reading_type(api, id));
    let access = match (point.access, point.unchecked) {
        (Access::Read, _) => quote!(ReadOnly),
        (Access::Write, false) => quote!(WriteOnly),
        (Access::Write, true) => quote!(WriteOnlyUnchecked),
        (Access::ReadWrite, false) => quote!(ReadWrite),
        (Access::ReadWrite, true) => quote!(ReadWriteUnchecked),
    };
    let doc = accessor_doc(api, point)
        .notes(notes.iter().copied())
        .searchable(&point.about, method);
    match point.array() {
        Some(array) => {
            let count = literal::integer(array.count);
            quote!(#doc pub fn #method(&self) -> rt::Array<#lifetime, #reading, #count, rt::access::#access, B, T> { #scope.array(&point::#constant) })
        }
        None => {
            quote!(#doc pub fn #method(&self) -> rt::Point<#lifetime, #reading, rt::access::#access, B, T> { #scope.point(&point::#constant) })
        }
    }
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
pub fn constant(api: &Api<'_>, id: usize) -> TokenStream {
    let (point, names) = (&api.device.points[id], &api.points[id]);
    let (constant, pattern) = (&names.constant, &names.pattern);
    let (table, address) = (literal::table(point.table), literal::integer(point.address));
    let format = if point.table.holds_bits() {
        quote!(spec::BIT)
    } else {
        literal::format(point.format())
    };
    let options = options(api, point);
    quote!(pub const #constant: spec::Point = spec::Point::new(#pattern, #table, #address, #format) #options;)
}

fn options(api: &Api<'_>, point: &Point) -> TokenStream {
    let mut tokens = TokenStream::new();
    match point.kind.base {
        Base::F32 | Base::F64 => tokens.extend(quote!(.float())),
        base if base.is_bytes() => {
            let words = literal::integer(base.words());
            tokens.extend(quote!(.row_of_bytes(#words)));
        }
        _ => {}
    }
    if !point.dimensions.is_empty() {
        let dimensions = point.dimensions.iter().map(|dimension| {
            let parts = [dimension.first, dimension.count, dimension.stride].map(literal::integer);
            quote!(spec::Dimension::new(#(#parts),*))
        });
        tokens.extend(quote!(.repeats(&[#(#dimensions),*])));
    }
    if !point.missing.is_empty() {
        let markers = point.missing.iter().map(|&marker| literal::hex(marker, 4));
        tokens.extend(quote!(.missing(&[#(#markers),*])));
    }
    if let Some(scale) = point.scale_register {
        let other = &api.points[scale.point].constant;
        tokens.extend(if scale.separate {
            quote!(.separate_scale_register(&#other))
        } else {
            quote!(.scale_register(&#other))
        });
    }
    if point.access.writable() {
        tokens.extend(write_options(point));
    }
    tokens.extend(point.optional.then(|| quote!(.optional())));
    tokens.extend(point.read_clears.then(|| quote!(.read_clears())));
    tokens
}

fn write_options(point: &Point) -> TokenStream {
    let address = (point.write_address != point.address)
        .then(|| literal::integer(point.write_address))
        .into_iter();
    let rest = (!point.busy_for.is_zero())
        .then(|| literal::duration(point.busy_for))
        .into_iter();
    let multiple = point.write_multiple.then(|| quote!(.write_multiple()));
    let single = (point.write_single && point.is_array).then(|| quote!(.write_single()));
    let unit_id = point.is_unit_id.then(|| quote!(.unit_id()));
    quote!(#(.write_address(#address))* #(.busy_for(#rest))* #multiple #single #unit_id)
}
