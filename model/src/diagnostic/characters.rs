//! Characters that are not what they look like.

/// Whether `c` reorders the text around it, which rustc refuses in source code.
pub(crate) fn changes_direction(c: char) -> bool {
    matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// Advice on the first character near the start of `text` that only looks like YAML's own.
pub(crate) fn odd_character(text: &str) -> Option<String> {
    text.chars().take(400).find_map(|c| {
        let code = u32::from(c);
        Some(match c {
            '\u{FF01}'..='\u{FF5E}' => {
                let plain = char::from_u32(code - 0xFEE0)?;
                let space = if matches!(plain, ':' | ',') {
                    " and a space"
                } else {
                    ""
                };
                format!("`{c}` is a full-width character: type `{plain}`{space} instead")
            }
            '\u{3000}' => "there is a full-width space (U+3000) here: type plain spaces".into(),
            '\u{2010}'..='\u{2015}' | '\u{2212}' => {
                format!("`{c}` is a typographic dash: type `-`")
            }
            '‘' | '’' | '“' | '”' => {
                format!("`{c}` is a typographic quote: type `\"`, or none")
            }
            '\u{2000}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}' | '\u{AD}' => {
                format!("there is an invisible character (U+{code:04X}) here: retype the text")
            }
            _ => return None,
        })
    })
}
