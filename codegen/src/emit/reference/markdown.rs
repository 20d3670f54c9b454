//! Markdown that GitHub and mdBook read alike, in which a user's text stays text.

use std::fmt::Write as _;

use modbind_model::wire::printable;

/// A user's words on one line, safe anywhere: in a heading, a link or a table's cell.
pub fn text(words: &str) -> String {
    let line = printable(&words.split_whitespace().collect::<Vec<_>>().join(" "));
    let chars: Vec<char> = line.chars().collect();
    let leading_digits = chars.iter().take_while(|c| c.is_ascii_digit()).count();
    let mut safe = String::with_capacity(line.len());
    for (at, &c) in chars.iter().enumerate() {
        let (before, after) = (at.checked_sub(1).map(|at| chars[at]), chars.get(at + 1));
        let ends_word = after.is_none_or(|&next| next == ' ');
        let escaped = match c {
            // mdBook finds `{{#include}}` and `{#id}` before it reads backslashes.
            '{' | '}' => {
                let _ = write!(safe, "&#{};", u32::from(c));
                continue;
            }
            '\\' | '`' | '*' | '[' | ']' | '<' | '>' | '|' | '&' | '~' | '$' | '#' => true,
            '_' => ![before, after.copied()]
                .iter()
                .all(|c| c.is_some_and(char::is_alphanumeric)),
            '-' => at == 0 && !after.is_some_and(char::is_ascii_digit),
            '+' | '=' | ':' => at == 0,
            '.' | ')' => at > 0 && at == leading_digits && ends_word,
            _ => false,
        };
        if escaped {
            safe.push('\\');
        }
        safe.push(c);
    }
    safe
}

/// A user's words as paragraphs, which blank lines separate.
pub fn paragraphs(words: &str) -> String {
    let lines: Vec<_> = words.lines().collect();
    let paragraphs = lines.split(|line| line.trim().is_empty());
    join(paragraphs.map(|lines| text(&lines.join(" "))), "\n\n")
}

/// A name as code; as text if it holds anything that a code span could not.
pub fn name(name: &str) -> String {
    let fits = |c: char| c.is_alphanumeric() || "_-.[]:/<>;() ".contains(c);
    match name.trim() {
        name if !name.is_empty() && name.chars().all(fits) => format!("`{name}`"),
        name => text(name),
    }
}

/// Any words as code; as text if they hold anything that a code span could not.
pub fn code(words: &str) -> String {
    let line = words.split_whitespace().collect::<Vec<_>>().join(" ");
    match line.contains(['`', '|', '{', '\\']) || printable(&line) != line {
        true => text(&line),
        false => format!("`{line}`"),
    }
}

/// The parts that are not empty.
pub fn join(parts: impl IntoIterator<Item = String>, separator: &str) -> String {
    let parts: Vec<_> = parts.into_iter().filter(|part| !part.is_empty()).collect();
    parts.join(separator)
}

/// A name with the manual's own under it, for a table's cell.
pub fn with_label(name: String, label: Option<&str>) -> String {
    join([name, label.map(text).unwrap_or_default()], "<br>")
}

/// A heading with an anchor of our own, since GitHub and mdBook derive theirs differently.
pub fn heading(level: usize, anchor: &str, title: &str) -> String {
    format!("<a id=\"{anchor}\"></a>\n\n{} {title}", "#".repeat(level))
}

/// A table without the columns that are empty in every row; nothing if there are no rows.
pub fn table(heading: &[&str], rows: &[Vec<String>]) -> String {
    let is_used = |&column: &usize| rows.iter().any(|row| !row[column].is_empty());
    let used: Vec<_> = (0..heading.len()).filter(is_used).collect();
    if used.is_empty() {
        return String::new();
    }
    let line = |cells: Vec<&str>| format!("| {} |", cells.join(" | "));
    let mut lines = vec![
        line(used.iter().map(|&column| heading[column]).collect()),
        line(vec![":--"; used.len()]),
    ];
    for row in rows {
        lines.push(line(
            used.iter().map(|&column| row[column].as_str()).collect(),
        ));
    }
    lines.join("\n")
}

/// A block of Rust, in which a user's text is only ever inside a string or a comment.
pub fn rust(code: &str) -> String {
    if code.is_empty() {
        return String::new();
    }
    let longest_run = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(3.max(longest_run + 1));
    format!("{fence}rust\n{}\n{fence}", code.replace("{{", "\\x7B\\x7B"))
}

/// `1 register`, `2 registers`.
pub fn counted(count: impl Into<u64>, noun: &str) -> String {
    match count.into() {
        1 => format!("1 {noun}"),
        count => format!("{count} {noun}s"),
    }
}
