//! Raised digits: exponents, and the marks of footnotes.

pub const DIGITS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// `letter` as a superscript, if it is a digit or a minus sign.
pub fn raised(letter: char) -> char {
    match letter.to_digit(10) {
        Some(digit) => DIGITS.chars().nth(digit as usize).unwrap_or(letter),
        None if "-−–".contains(letter) => '⁻',
        None => letter,
    }
}
