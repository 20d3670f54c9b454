//! How a description's names are spelled in Rust.

use std::fmt::Write as _;

use heck::{ToSnakeCase, ToUpperCamelCase};

/// `name` in snake case. It may still be a keyword, start with a digit or be empty.
pub fn snake(name: &str) -> String {
    lint_free(name).to_snake_case()
}

/// `name` in upper camel case. An underscore stays between digits, so `in_1_1` is not `in_11`.
pub fn camel(name: &str) -> String {
    let mut camel = String::new();
    for word in snake(name).split('_') {
        let digit = |c: char| c.is_ascii_digit();
        if camel.ends_with(digit) && word.starts_with(digit) {
            camel.push('_');
        }
        camel.push_str(&word.to_upper_camel_case());
    }
    camel
}

/// Keeps ASCII and common Chinese. Other scripts set off rustc's lints on look-alike names, which
/// generated code cannot silence, so their letters are spelled out.
fn lint_free(name: &str) -> String {
    let mut kept = String::with_capacity(name.len());
    for c in name.chars() {
        if c.is_ascii() || ('\u{4E00}'..='\u{9FA5}').contains(&c) {
            kept.push(c);
        } else if let Some(plain) = without_accent(c) {
            kept.push_str(plain);
        } else if c.is_alphanumeric() {
            let _ = write!(kept, "_u{:x}_", u32::from(c));
        } else {
            kept.push('_');
        }
    }
    kept
}

fn without_accent(letter: char) -> Option<&'static str> {
    const PLAIN: [(&str, &str); 12] = [
        ("äæ", "ae"),
        ("öøœ", "oe"),
        ("ü", "ue"),
        ("ß", "ss"),
        ("àáâãå", "a"),
        ("ç", "c"),
        ("èéêë", "e"),
        ("ìíîï", "i"),
        ("ñ", "n"),
        ("òóôõ", "o"),
        ("ùúû", "u"),
        ("ýÿ", "y"),
    ];
    let lower = letter.to_lowercase().next()?;
    PLAIN
        .iter()
        .find(|(accented, _)| accented.contains(lower))
        .map(|&(_, plain)| plain)
}
