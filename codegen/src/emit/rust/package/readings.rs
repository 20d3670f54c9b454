//! The part of an example's test that reads values and compares them.

use modbind_runtime::spec::places;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::writes::is_run;
use crate::emit::rust::api::Api;
use crate::emit::rust::expression::Typed;
use crate::emit::rust::items::point::can_be_missing;
use crate::emit::rust::literal;
use modbind_model::model::{Base, Datum, Element};

/// A run of up to 2,000 bits is read in loops: a statement for each would overflow a test's stack.
fn read_bits(api: &Api<'_>, elements: &[Element<'_>], values: &[Datum]) -> Option<TokenStream> {
    let first = elements.first().filter(|first| {
        first.point.table.holds_bits() && first.point.is_array && elements.len() > 1
    })?;
    let last = elements.last().filter(|_| is_run(elements))?;
    let (start, end) = (*first.id.indices.last()?, *last.id.indices.last()?);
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
            let typed = Typed::point(api, element.id.point);
            match (value, can_be_missing(api, element.point)) {
                (Datum::Missing, _) => quote!(assert!(#reading.is_none());),
                (_, true) => expect(api, &quote!(#reading.expect("a value")), typed, value),
                (_, false) => expect(api, &reading, typed, value),
            }
        });
    quote!(#prepare #(#checks)*)
}

/// `expected` is what the example's reply gives, if it has one: decimal text, or no value.
pub fn read_derived(api: &Api<'_>, derived: usize, expected: Option<Option<&str>>) -> TokenStream {
    let method = &api.derived[derived].method;
    let reading = quote!(device.#method().read()?);
    match expected {
        None => quote!(#reading;),
        Some(None) => quote!(assert!(#reading.is_none());),
        Some(Some(text)) => {
            // The text is rounded where the number has no finite decimal form.
            let decimals = text.split_once('.').map_or(0, |(_, digits)| digits.len());
            let format = format!("{{:.{decimals}}}");
            quote!(assert_eq!(format!(#format, #reading.expect("a value").value()), #text);)
        }
    }
}

/// Compares with a value as users write it where it can be written, and else with the raw number.
pub fn expect(
    api: &Api<'_>,
    reading: &TokenStream,
    typed: Typed<'_>,
    value: &Datum,
) -> TokenStream {
    let Typed { kind, slot, id, .. } = typed;
    let is_writable = slot.with_free_exponent().check(value).is_ok();
    let (left, right) = match value {
        _ if slot.choice_of(value).is_some() => (reading.clone(), api.value(typed, value)),
        Datum::Float(_) if !kind.choices().is_empty() => {
            let bits = literal::integer(slot.code(value).unwrap_or_default());
            (quote!(#reading.raw()), quote!(#bits))
        }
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
        Datum::Float(raw) if kind.base != Base::F64 => (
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
        _ => (reading.clone(), api.value(typed, value)),
    };
    quote!(assert_eq!(#left, #right);)
}
