//! The usual spellings of what a cell can hold. Each parser takes text that `plain` has cleaned.

pub mod address;
pub mod keywords;
pub mod notes;
pub mod number;
pub mod types;
pub mod values;

/// `text` with ASCII for full-width and typographic signs, and empty if it only marks a gap.
pub fn plain(text: &str) -> String {
    let ascii = |c: char| match c {
        '！'..='～' => char::from_u32(u32::from(c) - 0xFEE0).unwrap_or(c),
        '−' | '–' | '—' | '‑' => '-',
        '〜' | '…' | '至' => '~',
        '×' => '*',
        '÷' => '/',
        '、' => ',',
        '\n' => c,
        _ if c.is_whitespace() => ' ',
        _ => c,
    };
    let mut plain: String = text.chars().map(ascii).collect();
    if !plain.is_ascii() {
        plain = with_carets(&plain);
    }
    let word = plain
        .trim_matches(['-', '/', '\\', '_', ' '])
        .to_lowercase();
    let is_gap = ["", "n/a", "na", "n.a.", "none", "null", "nan", "无"].contains(&word.as_str());
    if is_gap {
        String::new()
    } else {
        plain.trim().to_owned()
    }
}

/// `10^-2` for `10⁻²`. The powers in units, as in `m³`, stay.
fn with_carets(text: &str) -> String {
    let lower = |c| match crate::superscript::DIGITS
        .chars()
        .position(|raised| raised == c)
    {
        Some(digit) => digit.to_string(),
        None => "-".to_owned(),
    };
    let power = |parts: &regex_lite::Captures| {
        format!("10^{}", parts[1].chars().map(lower).collect::<String>())
    };
    regex!("10([-⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)")
        .replace_all(text, power)
        .into_owned()
}

/// The letters and digits of `text`, in lower case.
pub fn squeeze(text: &str) -> String {
    let kept = text.chars().filter(|c| c.is_alphanumeric());
    kept.flat_map(char::to_lowercase).collect()
}

/// Whether `word` is in a list of words that are separated by spaces.
pub fn is_one_of(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}
