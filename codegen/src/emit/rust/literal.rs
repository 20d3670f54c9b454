//! Numbers and other constants, as a careful person would write them.

use std::time::Duration;

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use modbind_model::model::{Encoding, Format, Order, Span, Table};

fn grouped(digits: &str, size: usize) -> String {
    let groups = digits.as_bytes().rchunks(size).rev();
    groups
        .map(String::from_utf8_lossy)
        .collect::<Vec<_>>()
        .join("_")
}

fn number(negative: bool, text: &str) -> TokenStream {
    let literal: Literal = text.parse().expect("digits make a literal");
    if negative {
        quote!(-#literal)
    } else {
        quote!(#literal)
    }
}

pub fn integer(value: impl Into<i128>) -> TokenStream {
    let value = value.into();
    match value.unsigned_abs() {
        size @ ..100_000 => {
            let literal = Literal::u128_unsuffixed(size);
            if value < 0 {
                quote!(-#literal)
            } else {
                quote!(#literal)
            }
        }
        size => number(value < 0, &grouped(&size.to_string(), 3)),
    }
}

pub fn count(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

pub fn hex(value: impl Into<u64>, digits: usize) -> TokenStream {
    number(
        false,
        &format!("0x{}", grouped(&format!("{:0digits$X}", value.into()), 4)),
    )
}

pub fn bytes(bytes: &[u8]) -> TokenStream {
    let bytes = bytes.iter().map(|&byte| hex(byte, 2));
    quote!([#(#bytes),*])
}

/// A finite float, from its shortest decimal form.
pub fn float(value: impl std::fmt::Debug) -> TokenStream {
    let text = format!("{value:?}");
    let size = text.trim_start_matches('-');
    let (digits, exponent) = size.split_at(size.find('e').unwrap_or(size.len()));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, "0"));
    // Clippy wants both sides of the point grouped alike.
    let is_long = whole.len().max(fraction.len()) > 5;
    let whole = if is_long {
        grouped(whole, 3)
    } else {
        whole.to_owned()
    };
    let fraction_groups = fraction.as_bytes().chunks(if is_long { 3 } else { 5 });
    let fraction = fraction_groups
        .map(String::from_utf8_lossy)
        .collect::<Vec<_>>()
        .join("_");
    number(
        text.starts_with('-'),
        &format!("{whole}.{fraction}{exponent}"),
    )
}

pub fn duration(duration: Duration) -> TokenStream {
    let (constructor, amount) = match duration.subsec_nanos() {
        0 => ("from_secs", duration.as_secs().into()),
        nanos if nanos.is_multiple_of(1_000_000) => ("from_millis", duration.as_millis()),
        _ => ("from_micros", duration.as_micros()),
    };
    let (constructor, amount) = (format_ident!("{constructor}"), integer(amount as i128));
    quote!(core::time::Duration::#constructor(#amount))
}

pub fn table(table: Table) -> TokenStream {
    let name = format_ident!("{}", format!("{table:?}"));
    quote!(rt::Table::#name)
}

pub fn span(span: Span) -> TokenStream {
    let (table, first, last) = (table(span.table), integer(span.first), integer(span.last));
    quote!(spec::Span::new(#table, #first, #last))
}

pub fn format(format: Format) -> TokenStream {
    let mut tokens = match (format.bits, format.signed) {
        (bits @ (8 | 16 | 32 | 48 | 64), signed) => {
            let name = format_ident!("{}{bits}", if signed { "I" } else { "U" });
            quote!(spec::#name)
        }
        (bits, signed) => {
            let (bits, sign) = (
                integer(bits),
                format_ident!("{}", if signed { "signed" } else { "unsigned" }),
            );
            quote!(spec::Format::#sign(#bits))
        }
    };
    match format.encoding {
        Encoding::Binary => {}
        Encoding::Bcd => tokens.extend(quote!(.bcd())),
        Encoding::SignMagnitude => tokens.extend(quote!(.sign_magnitude())),
        modbind_model::model::Encoding::Inverted | modbind_model::model::Encoding::CharPerWord => {
            todo!("new keys")
        }
    }
    if format.word_order == Order::LowFirst && format.bits > 16 {
        tokens.extend(quote!(.low_word_first()));
    }
    if format.byte_order == Order::LowFirst {
        tokens.extend(quote!(.low_byte_first()));
    }
    tokens
}
