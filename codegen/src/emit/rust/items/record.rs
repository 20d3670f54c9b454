//! The structs that groups and blocks are read into.

use modbind_runtime::internal::plan;
use modbind_runtime::spec::places;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::point::reading_type;
use crate::emit::rust::api::Api;
use crate::emit::rust::code::{Code, code};
use crate::emit::rust::doc::{self, Doc};
use crate::emit::rust::literal;
use crate::emit::rust::namespace::Namespace;
use crate::emit::rust::print::Printer;
use modbind_model::model::{Dimension, Element, Encoding, Member, Span};

/// The framing of a request and its reply, which even the fastest line pays.
const LEAST_REQUEST_COST: u32 = 13;

/// A field of a record.
struct Part {
    name: String,
    doc: Doc,
    kind: Code,
    /// An expression in `source` and `at`.
    take: TokenStream,
    places: usize,
}

pub fn group_accessor(api: &Api<'_>, id: usize) -> TokenStream {
    let (method, kind) = (&api.groups[id].method, &api.groups[id].kind);
    let doc = group_doc(api, id).searchable(&api.device.groups[id].about, method);
    quote!(#doc pub fn #method(&self) -> rt::Group<'_, #kind, B, T> { self.client.scope().group() })
}

fn group_doc(api: &Api<'_>, id: usize) -> Doc {
    let group = &api.device.groups[id];
    Doc::about(&group.about, || {
        format!(
            "The points of {}, which are read together.",
            doc::escape(&group.name)
        )
    })
}

pub fn group(api: &Api<'_>, id: usize, printer: &mut Printer) {
    let group = &api.device.groups[id];
    let parts = group.members.iter().map(|member| match member {
        Member::Point { point, indices } => {
            let whole = indices.len() < api.device.points[*point].dimensions.len();
            point_part(
                api,
                *point,
                numbered(&api.points[*point].pattern, indices),
                &at(indices),
                whole,
            )
        }
        Member::Block { block, indices } => {
            let whole = indices.len() < api.blocks[*block].pattern.matches("[]").count();
            block_part(
                api,
                *block,
                numbered(&api.blocks[*block].pattern, indices),
                &at(indices),
                whole,
            )
        }
    });
    let elements: Vec<_> = group
        .members
        .iter()
        .flat_map(|member| api.device.member_elements(member))
        .collect();
    let one_request = one_request(api, &elements);
    record(
        &api.groups[id].kind,
        &group.name,
        &group_doc(api, id),
        parts.collect(),
        one_request,
        printer,
    );
}

pub fn block_values(api: &Api<'_>, id: usize, printer: &mut Printer) {
    let names = &api.blocks[id];
    if let Some(values) = &names.values {
        let doc = Doc::new(&format!("The values of one [`struct@{}`].", names.handle));
        record(
            values,
            &names.pattern,
            &doc,
            block_parts(api, id),
            None,
            printer,
        );
    }
}

fn block_parts(api: &Api<'_>, id: usize) -> Vec<Part> {
    let (device, names, at) = (api.device, &api.blocks[id], quote!(at));
    let points = names
        .points
        .iter()
        .filter(|&&point| device.points[point].is_polled());
    let points =
        points.map(|&point| point_part(api, point, device.points[point].name.clone(), &at, true));
    let blocks = names
        .blocks
        .iter()
        .filter(|&&block| api.blocks[block].values.is_some());
    points
        .chain(
            blocks
                .map(|&block| block_part(api, block, device.blocks[block].name.clone(), &at, true)),
        )
        .collect()
}

/// `pattern` with `indices` in its first brackets, and without the others.
fn numbered(pattern: &str, indices: &[u16]) -> String {
    let filled = indices.iter().fold(pattern.to_owned(), |name, index| {
        name.replacen("[]", &format!("[{index}]"), 1)
    });
    filled.replace("[]", "")
}

fn at(indices: &[u16]) -> TokenStream {
    let indices = indices.iter().map(|&index| literal::integer(index));
    quote!(at #(.and(#indices))*)
}

impl Part {
    /// As an array of what it is.
    fn repeated(self, dimension: Dimension, take: impl FnOnce(Code) -> TokenStream) -> Self {
        let (kind, count) = (self.kind, literal::integer(dimension.count));
        let doc = self
            .doc
            .paragraph(&format!("Element 0 is number {}.", dimension.first));
        let places = self.places * usize::from(dimension.count);
        Self {
            name: self.name,
            doc,
            kind: code!("[{kind}; {count}]"),
            take: take(literal::integer(dimension.first)),
            places,
        }
    }
}

/// One element of a point, or if `whole` all of its own array.
fn point_part(api: &Api<'_>, id: usize, name: String, at: &TokenStream, whole: bool) -> Part {
    let (point, constant) = (&api.device.points[id], &api.points[id].constant);
    let mut kind = reading_type(api, id);
    if point.kind.encoding == Encoding::Bcd {
        kind = code!("Result<{kind}, rt::ValueError>");
    }
    if point.optional {
        kind = code!("rt::Presence<{kind}>");
    }
    let part = Part {
        doc: Doc::about(&point.about, || {
            format!("The value of {}.", doc::escape(&name))
        }),
        name,
        kind,
        take: quote!(source.point(&point::#constant, #at)),
        places: places(
            point.words(),
            point.scale_register.is_some_and(|scale| scale.separate),
        ),
    };
    match point.array().filter(|_| whole) {
        Some(array) => part.repeated(
            array,
            |first| quote!(source.array(&point::#constant, #at, #first)),
        ),
        None => part,
    }
}

/// One repeat of a block, or if `whole` all of them.
fn block_part(api: &Api<'_>, id: usize, name: String, at: &TokenStream, whole: bool) -> Part {
    let (block, values) = (&api.device.blocks[id], &api.blocks[id].values);
    let part = Part {
        doc: Doc::about(&block.about, || {
            format!("The values of {}.", doc::escape(&name))
        }),
        name,
        kind: code!("{}", quote!(#values)),
        take: quote!(source.block(#at)),
        places: block_parts(api, id).iter().map(|part| part.places).sum(),
    };
    match block.repeat.filter(|_| whole) {
        Some(repeat) => part.repeated(repeat, |first| quote!(source.blocks(#at, #first))),
        None => part,
    }
}

/// A request that is best where requests are cheapest is best everywhere, and needs no planning.
fn one_request(api: &Api<'_>, elements: &[Element<'_>]) -> Option<Span> {
    if elements.iter().any(|element| {
        element.point.optional
            || element
                .point
                .scale_register
                .is_some_and(|scale| scale.separate)
    }) {
        return None;
    }
    let mut needs: Vec<_> = elements.iter().flat_map(Element::needs).collect();
    match plan(&mut needs, &api.device.read_rules(), LEAST_REQUEST_COST) {
        [only] if !only.clears => Some(only.span),
        _ => None,
    }
}

fn record(
    name: &Ident,
    called: &str,
    doc: &Doc,
    parts: Vec<Part>,
    one_request: Option<Span>,
    printer: &mut Printer,
) {
    let mut names = Namespace::members(&[]);
    let fields: Vec<_> = parts.iter().map(|part| names.claim(&part.name)).collect();
    let (docs, kinds) = (
        parts.iter().map(|part| &part.doc),
        parts.iter().map(|part| &part.kind),
    );
    let (takes, keys) = (
        parts.iter().map(|part| &part.take),
        parts.iter().map(|part| &part.name),
    );
    let places = literal::integer(parts.iter().map(|part| part.places as u64).sum::<u64>());
    let one_request = one_request.map(literal::span).into_iter();
    printer.items(quote! {
        #doc
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct #name {
            #(#docs pub #fields: #kinds,)*
        }

        impl spec::Record for #name {
            const NAME: &str = #called;
            #(const ONE_REQUEST: Option<spec::Span> = Some(#one_request);)*
            type Room = spec::Room<#places>;
            #[inline]
            fn take(source: &mut impl spec::Source, at: spec::Indices) -> Self {
                Self { #(#fields: #takes,)* }
            }
        }

        spec::record_traits!(#name, #(#fields: #keys),*);
    });
}
