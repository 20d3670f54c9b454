//! The part of an example's test that reads values and compares them.

use modbind_runtime::spec::places;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use crate::emit::rust::api::{Api, TypeId};
use crate::emit::rust::items::point::can_be_missing;
use crate::emit::rust::literal;
use modbind_model::model::{Base, Datum, Element, ValueType};
use modbind_model::wire::Slot;

/// A run of up to 2,000 bits is read in loops: a statement for each would overflow a test's stack.
fn read_bits(api: &Api<'_>, elements: &[Element<'_>], values: &[Datum]) -> Option<TokenStream> {
    let first = elements.first().filter(|first| {
        first.point.table.holds_bits() && first.point.is_array && elements.len() > 1
    })?;
    let (&start, outer) = first.id.indices.split_last()?;
    let is_run = elements
        .iter()
        .zip(start..=u16::MAX)
        .all(|(element, index)| {
            element.id.point == first.id.point
                && element.id.indices.split_last() == Some((&index, outer))
        });
    let end = *elements.last().filter(|_| is_run)?.id.indices.last()?;
    if usize::from(end - start) + 1 != elements.len() {
        return None;
    }
    let (array, [start, end]) = (api.point_handle(first), [start, end].map(literal::integer));
    let room = literal::count(elements.len() * places(1, false));
    let states = values.iter().map(|value| *value != Datum::Integer(0));
    let check = (!values.is_empty()).then(|| {
        quote! {
            for (index, state) in (#start..=#end).zip([#(#states),*]) {
                assert_eq!(selection.get(#array.at(index))?, state);
            }
        }
    });
    Some(quote! {
        let mut selection = device.select::<#room>();
        for index in #start..=#end {
            selection.add(#array.at(index))?;
        }
        selection.read()?;
        #check
    })
}

pub fn read(api: &Api<'_>, elements: &[Element<'_>], values: &[Datum]) -> TokenStream {
    if let Some(in_loops) = read_bits(api, elements, values) {
        return in_loops;
    }
    let handles: Vec<_> = elements.iter().map(|element| api.handle(element)).collect();
    let (prepare, readings) = match handles.as_slice() {
        [only] if values.is_empty() => return quote!(#only.read()?;),
        [only] => (quote!(), vec![quote!(#only.read()?)]),
        _ => {
            let room = literal::count(
                elements
                    .iter()
                    .map(|element| places(element.point.words(), false))
                    .sum(),
            );
            let prepare = quote!(let mut selection = device.select::<#room>(); #(selection.add(#handles)?;)* selection.read()?;);
            (
                prepare,
                handles
                    .iter()
                    .map(|handle| quote!(selection.get(#handle)?))
                    .collect(),
            )
        }
    };
    let checks = elements
        .iter()
        .zip(readings)
        .zip(values)
        .map(|((element, reading), value)| {
            let id = api.points[element.id.point].kind;
            match (value, can_be_missing(api, element.point)) {
                (Datum::Missing, _) => quote!(assert!(#reading.is_none());),
                (_, true) => expect(
                    api,
                    &quote!(#reading.expect("a value")),
                    &element.point.kind,
                    id,
                    value,
                ),
                (_, false) => expect(api, &reading, &element.point.kind, id, value),
            }
        });
    quote!(#prepare #(#checks)*)
}

/// Compares with a value as users write it where it can be written, and else with the raw number.
pub fn expect(
    api: &Api<'_>,
    reading: &TokenStream,
    kind: &ValueType,
    id: Option<TypeId>,
    value: &Datum,
) -> TokenStream {
    let is_writable = Slot::new(kind).with_free_exponent().check(value).is_ok();
    let (left, right) = match value {
        Datum::Integer(raw) if id.is_some() && !is_writable => (
            quote!(#reading.raw()),
            literal::integer(*raw).into_token_stream(),
        ),
        Datum::Decimal { raw, exponent } => {
            let (raw, exponent) = (literal::integer(*raw), literal::integer(*exponent));
            return quote!(let number = #reading; assert_eq!((number.raw(), number.exponent()), (#raw, #exponent)););
        }
        Datum::Float(raw) if !raw.is_finite() => {
            return quote!(assert!(!#reading.raw().is_finite()););
        }
        Datum::Float(raw) if kind.base == Base::F32 => (
            quote!(#reading.raw()),
            literal::float(*raw as f32).into_token_stream(),
        ),
        Datum::Float(raw) => (
            quote!(#reading.raw()),
            literal::float(raw).into_token_stream(),
        ),
        Datum::Bytes(bytes) if matches!(kind.base, Base::String { .. }) => {
            let text = syn::LitByteStr::new(
                bytes.split(|&byte| byte == 0).next().unwrap_or_default(),
                proc_macro2::Span::call_site(),
            )
            .token();
            (quote!(#reading.as_bytes()), quote!(#text))
        }
        _ => (reading.clone(), api.value(kind, id, value)),
    };
    quote!(assert_eq!(#left, #right);)
}
