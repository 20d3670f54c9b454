//! How numbers may be typed.

use std::ops::RangeInclusive;

use modbind_runtime::Exact;

/// The digits of a number that is marked as hexadecimal or binary, and its radix.
fn marked_digits(text: &str) -> Option<(&str, u32)> {
    let prefixed = |marks: &[&str]| marks.iter().find_map(|mark| text.strip_prefix(mark));
    let hex = prefixed(&["0x", "0X", "H", "h"]).or(text.strip_suffix(['H', 'h']));
    hex.map(|digits| (digits, 16))
        .or(prefixed(&["0b"]).map(|digits| (digits, 2)))
}

/// Whether a number is written as a pattern of bits, in hexadecimal or binary.
pub fn is_pattern(text: &str) -> bool {
    marked_digits(text).is_some()
}

pub(crate) fn not_a(kind: &str, text: &str) -> String {
    let numeric = text.starts_with(|c: char| c.is_ascii_digit() || c == '-');
    if numeric && text.contains(',') {
        format!("`{text}` has a comma: write a decimal point, and no separator between thousands")
    } else {
        format!("`{text}` is not {kind}")
    }
}

/// A whole number: `32`, `-3`, `0x20`, `H0020`, `0020H` or `0b101`. `0100` is one hundred.
pub fn integer(text: &str) -> Result<i128, String> {
    let (sign, size) = match text.strip_prefix('-') {
        Some(size) => (-1, size),
        None => (1, text.strip_prefix('+').unwrap_or(text)),
    };
    let (digits, radix) = marked_digits(size).unwrap_or((size, 10));
    if digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix)) {
        let bare_hex = !text.is_empty() && text.chars().all(|c| c.is_ascii_hexdigit());
        let advice = if bare_hex {
            format!(": write `0x{text}` if it is hexadecimal")
        } else {
            String::new()
        };
        return Err(not_a("a whole number", text) + &advice);
    }
    let size = i128::from_str_radix(digits, radix);
    size.map(|size| sign * size)
        .map_err(|_| "a number of more than 37 digits".into())
}

/// A whole number inside `range`.
pub fn integer_in<T>(text: &str, range: RangeInclusive<T>) -> Result<T, String>
where
    T: TryFrom<i128> + PartialOrd + std::fmt::Display,
{
    let number = T::try_from(integer(text)?)
        .ok()
        .filter(|number| range.contains(number));
    number.ok_or_else(|| {
        format!(
            "expected {} to {}, found {text}",
            range.start(),
            range.end()
        )
    })
}

/// An exact number: a whole one, `0.1`, `1e-3` or `400/65536`.
pub fn number(text: &str) -> Result<Exact, String> {
    if is_pattern(text)
        && let Ok(whole) = integer(text)
    {
        return Ok(Exact::integer(whole));
    }
    text.parse().map_err(|error| match error {
        modbind_runtime::ParseExactError::NotANumber => not_a("a number", text),
        other => other.to_string(),
    })
}
