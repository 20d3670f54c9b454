//! Formats each shape of item once.
//!
//! A large map is thousands of items that differ only in their names, numbers and docs, and parsing
//! and formatting them is most of the generator's work. Where prettyplease breaks a line depends on
//! the syntax and on the lengths of the words. So its layout of one item serves for every other
//! with the same punctuation, keywords and lengths, once the words are swapped.

use std::collections::HashMap;
use std::fmt::{self, Write as _};
use std::ops::Range;

use proc_macro2::{Group, Literal, Punct, TokenStream, TokenTree};

use crate::emit::rust::namespace::is_keyword;

const DOC: &str = "///";

/// A function that formats tokens, and the layouts that it has made.
pub struct Layouts {
    format: fn(TokenStream) -> String,
    by_shape: HashMap<Vec<u8>, Layout>,
    outline: Outline,
}

impl Layouts {
    pub fn new(format: fn(TokenStream) -> String) -> Self {
        Self {
            format,
            by_shape: HashMap::new(),
            outline: Outline::default(),
        }
    }

    /// The text that the function gives for `tokens`.
    pub fn format(&mut self, tokens: TokenStream) -> String {
        let outline = &mut self.outline;
        outline.clear();
        outline.add(tokens.clone());
        if let Some(layout) = self.by_shape.get(&outline.shape) {
            return layout.filled(outline);
        }
        let text = (self.format)(tokens);
        if let Some(layout) = Layout::of(&text, outline) {
            self.by_shape.insert(outline.shape.clone(), layout);
        }
        text
    }
}

/// Tokens, split into what decides their layout and what only fills it.
#[derive(Default)]
struct Outline {
    shape: Vec<u8>,
    /// Every identifier, literal and doc comment, as it is printed.
    text: String,
    words: Vec<Range<usize>>,
}

impl Outline {
    fn clear(&mut self) {
        self.shape.clear();
        self.text.clear();
        self.words.clear();
    }

    fn words(&self) -> impl Iterator<Item = &str> {
        self.words.iter().map(|word| &self.text[word.clone()])
    }

    fn add(&mut self, tokens: TokenStream) {
        for token in tokens {
            match token {
                TokenTree::Ident(ident) => self.add_sized(b'I', format_args!("{ident}")),
                TokenTree::Literal(literal) => self.add_sized(b'L', format_args!("{literal}")),
                TokenTree::Punct(punct) => self.add_punct(&punct),
                TokenTree::Group(group) => self.add_group(&group),
            }
        }
    }

    fn add_word(&mut self, word: fmt::Arguments<'_>) -> Range<usize> {
        let start = self.text.len();
        let _ = self.text.write_fmt(word);
        self.words.push(start..self.text.len());
        start..self.text.len()
    }

    fn add_sized(&mut self, kind: u8, word: fmt::Arguments<'_>) {
        let word = self.add_word(word);
        let word = &self.text[word];
        self.shape.push(kind);
        self.shape.extend((word.len() as u32).to_le_bytes());
        if is_keyword(word) || word == "_" {
            self.shape.extend(word.as_bytes());
        }
    }

    fn add_punct(&mut self, punct: &Punct) {
        if let ('!', Some(name)) = (punct.as_char(), self.words.last()) {
            // Some macros have a layout of their own.
            self.shape.extend(self.text[name.clone()].as_bytes());
        }
        self.shape
            .extend([punct.spacing() as u8, punct.as_char() as u8]);
    }

    fn add_group(&mut self, group: &Group) {
        if self.shape.ends_with(b"#")
            && let Some(line) = doc_line(group.stream())
        {
            self.shape.push(b'D');
            if is_printed_as_it_is(&line) {
                // It has a line to itself, so its length decides nothing.
                self.add_word(format_args!("{DOC}{line}"));
                return;
            }
            self.shape.extend(line.as_bytes());
        }
        self.shape.extend([b'(', group.delimiter() as u8]);
        self.add(group.stream());
        self.shape.push(b')');
    }
}

/// The text of `doc = "..."`.
fn doc_line(attribute: TokenStream) -> Option<String> {
    let mut tokens = attribute.into_iter();
    match (tokens.next()?, tokens.nth(1)?, tokens.next()) {
        (TokenTree::Ident(name), TokenTree::Literal(text), None) if name == "doc" => value(text),
        _ => None,
    }
}

fn is_printed_as_it_is(doc: &str) -> bool {
    !(doc.starts_with('/') || doc.ends_with(' ') || doc.contains('\n'))
}

/// What a string literal stands for. Most have no escape, and need no parsing.
fn value(literal: Literal) -> Option<String> {
    let written = literal.to_string();
    if written.starts_with('"') && !written.contains('\\') {
        return Some(written.trim_matches('"').to_owned());
    }
    match syn::Lit::new(literal) {
        syn::Lit::Str(text) => Some(text.value()),
        _ => None,
    }
}

/// Formatted text, and where each word is in it.
struct Layout {
    text: String,
    words: Vec<Range<usize>>,
}

impl Layout {
    /// `None` unless `text` is the words in their order, with only marks and space between them.
    fn of(text: &str, outline: &Outline) -> Option<Self> {
        let is_mark = |c: char| c.is_ascii() && !c.is_ascii_alphanumeric() && !"_\"/".contains(c);
        let (mut words, mut end) = (Vec::new(), 0);
        for word in outline.words() {
            let start = end + text[end..].find(|c| !is_mark(c))?;
            let rest = text[start..].strip_prefix(word)?;
            if word.starts_with(DOC) && !rest.starts_with('\n') {
                return None;
            }
            end = start + word.len();
            words.push(start..end);
        }
        let text = text[end..].chars().all(is_mark).then(|| text.to_owned())?;
        Some(Self { text, words })
    }

    fn filled(&self, outline: &Outline) -> String {
        let mut text = String::with_capacity(self.text.len() + outline.text.len());
        let mut end = 0;
        for (place, word) in self.words.iter().zip(outline.words()) {
            text.push_str(&self.text[end..place.start]);
            text.push_str(word);
            end = place.end;
        }
        text + &self.text[end..]
    }
}

#[cfg(test)]
mod tests {
    use quote::{format_ident, quote};

    use super::super::unparse;
    use super::*;

    /// Lines of it come out near the width at which they are broken.
    fn item(name: &str, called: &str, text: &str, number: u16, doc: &str) -> TokenStream {
        let (name, called) = (format_ident!("n{name}"), format_ident!("{called}"));
        quote! {
            #[doc = #doc]
            impl Meter {
                #[doc = #doc]
                const #name: spec::Point = spec::Point::new(#text, rt::Table::Holding, #number).of(#called);
                fn #name(&self) -> Option<u16> { #called!(#number, #text, (#number,)) }
            }
        }
    }

    #[test]
    fn the_text_is_what_prettyplease_gives() {
        let (longer, too_long) = ("a".repeat(9), "a".repeat(30));
        let docs = ["", " a", " \"é\\", "/aa", "aa ", "\na*", "*/\n", "aaa"];
        let mut layouts = Layouts::new(unparse);
        for name in ["ab", "é", &too_long] {
            for called in ["abc", "vec"] {
                for text in ["ab", "\"", "//", &longer, &too_long] {
                    for (number, doc) in (6..).zip(docs) {
                        let tokens = item(name, called, text, number, doc);
                        assert_eq!(layouts.format(tokens.clone()), unparse(tokens));
                    }
                }
            }
        }
    }

    #[test]
    fn a_shape_is_formatted_only_once() {
        let mut layouts = Layouts::new(unparse);
        layouts.format(item("one", "abc", "x", 1, " First."));
        layouts.format = |_| panic!("formatted again");
        let second = item("two", "abc", "y", 2, " \"Second\", and longer.");
        assert_eq!(layouts.format(second.clone()), unparse(second));
    }
}
