//! A block is a handle with accessors of its own.

use quote::quote;

use super::{Owner, point, record};
use crate::emit::rust::api::{Api, Named};
use crate::emit::rust::doc::{self, Doc};
use crate::emit::rust::print::{Printer, members};
use modbind_model::model::Note;

fn block_doc(api: &Api<'_>, id: usize) -> Doc {
    let block = &api.device.blocks[id];
    Doc::about(&block.about, || {
        format!("The points of {}.", doc::escape(&block.name))
    })
}

/// The method that gives the block's handle, and the one for all its repeats.
pub fn accessor(api: &Api<'_>, id: usize, Owner { scope, lifetime }: Owner) -> String {
    let (block, names) = (&api.device.blocks[id], &api.blocks[id]);
    let (method, handle) = (&names.method, &names.handle);
    let mut doc = block_doc(api, id).searchable(&block.about, method);
    let (mut parameter, mut at) = ("", "");
    if let Some(repeat) = block.repeat {
        let (first, last) = repeat.indices().into_inner();
        doc = doc.paragraph(&format!("`index` is {first} to {last}. With any other, each call on the block fails with nothing sent."));
        (parameter, at) = (", index: u16", ".at(index)");
    }
    let one = format!(
        "{doc}#[inline(always)]
pub fn {method}(&self{parameter}) -> {handle}<{lifetime}, B, T> {{
    {handle} {{ scope: {scope}{at} }}
}}
"
    );
    let Some(Named {
        method: every,
        kind,
    }) = &names.every
    else {
        return one;
    };
    let doc = Doc::new(&format!(
        "The values of every [`{method}`](Self::{method}) together."
    ));
    format!(
        "{one}
{doc}pub fn {every}(&self) -> rt::Group<{lifetime}, {kind}, B, T> {{
    {scope}.group()
}}
"
    )
}

pub fn handle(api: &Api<'_>, id: usize, notes: &[Vec<&Note>], printer: &mut Printer) {
    let (names, doc) = (&api.blocks[id], block_doc(api, id));
    let handle = &names.handle;
    printer.items(quote! {
        #doc
        #[derive(Debug)]
        #[must_use = "a handle does nothing until one of its points is read or written"]
        pub struct #handle<'a, B = rt::Bus, T = rt::Unicast> {
            scope: spec::Scope<'a, B, T>,
        }
    });
    let points = names
        .points
        .iter()
        .map(|&id| point::accessor(api, id, &notes[id], Owner::BLOCK));
    let blocks = names
        .blocks
        .iter()
        .map(|&id| accessor(api, id, Owner::BLOCK));
    let values = names.values.iter().map(|values| {
        let how = if api.is_block_writable(id) { "read or written" } else { "read" };
        let doc = Doc::new(&format!(
            "The block's points, to be {how} together. Any that are write-only, or that reading clears, are left out."
        ));
        members(quote!(#doc pub fn values(&self) -> rt::Group<'a, #values, B, T> { self.scope.group() }))
    });
    printer.implementation(
        &quote!(impl<'a, B, T> #handle<'a, B, T>),
        points.chain(blocks).chain(values),
    );
    record::block_values(api, id, printer);
}
