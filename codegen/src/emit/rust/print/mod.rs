//! Formats tokens. Items are printed one at a time, so that memory stays flat however large the
//! map is, and so that a blank line can stand between them.

use proc_macro2::TokenStream;
use syn::parse::{Parse, ParseStream, Parser};

fn all<T: Parse>(tokens: TokenStream) -> Vec<T> {
    let each = |input: ParseStream<'_>| {
        std::iter::from_fn(|| (!input.is_empty()).then(|| input.parse())).collect()
    };
    each.parse2(tokens).expect("the emitters build valid Rust")
}

fn file(items: Vec<syn::Item>) -> syn::File {
    let mut file: syn::File = syn::parse2(TokenStream::new()).expect("an empty file is valid");
    file.items = items;
    file
}

/// Formats a series of items.
pub fn unparse(tokens: TokenStream) -> String {
    let mut printer = Printer::default();
    printer.items(tokens);
    printer.finish()
}

/// Formats an expression, on as many lines as it needs.
pub fn lines(expression: &TokenStream) -> String {
    let function = unparse(quote::quote!(fn line() { #expression }));
    let inside = function
        .lines()
        .filter_map(|line| line.strip_prefix("    "));
    inside.collect::<Vec<_>>().join("\n")
}

/// Formats an expression on one line.
pub fn one_line(expression: &TokenStream) -> String {
    let mut joined = String::new();
    for line in lines(expression).lines().map(str::trim) {
        if line.starts_with([')', ']', '}']) && joined.ends_with(',') {
            joined.pop();
        }
        if !(joined.is_empty() || joined.ends_with(['(', '[']) || line.starts_with(['.', ')', ']']))
        {
            joined.push(' ');
        }
        joined.push_str(line);
    }
    joined
}

/// Rust source that grows item by item.
#[derive(Default)]
pub struct Printer {
    text: String,
    indent: usize,
}

impl Printer {
    pub fn finish(self) -> String {
        self.text
    }

    /// Adds formatted source as a paragraph of its own.
    pub fn paragraph(&mut self, source: &str) {
        if !(self.text.is_empty() || self.text.ends_with("{\n")) {
            self.text.push('\n');
        }
        self.lines(source);
    }

    fn lines(&mut self, source: &str) {
        for line in source.split_inclusive('\n') {
            if line != "\n" {
                self.text.extend(std::iter::repeat_n(' ', self.indent));
            }
            self.text.push_str(line);
        }
    }

    /// Adds each item as a paragraph.
    pub fn items(&mut self, tokens: TokenStream) {
        for item in all::<syn::Item>(tokens) {
            match item {
                syn::Item::Impl(mut block) if block.items.len() > 1 => {
                    let members = std::mem::take(&mut block.items);
                    self.members(block, members);
                }
                item => self.paragraph(&prettyplease::unparse(&file(vec![item]))),
            }
        }
    }

    /// Adds items with no blank line between them.
    pub fn together(&mut self, tokens: TokenStream) {
        self.paragraph(&prettyplease::unparse(&file(all(tokens))));
    }

    /// Adds a module, with what `body` prints inside it.
    pub fn module(&mut self, header: &TokenStream, body: impl FnOnce(&mut Self)) {
        self.open(all(quote::quote!(#header {})));
        self.indent += 4;
        body(self);
        self.indent -= 4;
        self.lines("}\n");
    }

    /// Adds an `impl` block with these members, if there are any.
    pub fn implementation(
        &mut self,
        header: &TokenStream,
        members: impl IntoIterator<Item = TokenStream>,
    ) {
        let mut members = members.into_iter().flat_map(all).peekable();
        if members.peek().is_some() {
            self.members(all(quote::quote!(#header {})).remove(0), members);
        }
    }

    fn members(&mut self, block: syn::ItemImpl, members: impl IntoIterator<Item = syn::ImplItem>) {
        self.open(vec![syn::Item::Impl(block)]);
        let mut holder = file(all(quote::quote!(impl Holder {})));
        for member in members {
            if let Some(syn::Item::Impl(block)) = holder.items.first_mut() {
                block.items = vec![member];
            }
            let printed = prettyplease::unparse(&holder);
            self.paragraph(&printed["impl Holder {\n".len()..printed.len() - "}\n".len()]);
        }
        self.lines("}\n");
    }

    /// Prints an item whose braces are empty, and leaves them open.
    fn open(&mut self, item: Vec<syn::Item>) {
        let printed = prettyplease::unparse(&file(item));
        self.paragraph(printed.trim_end().trim_end_matches('}'));
        self.text.push('\n');
    }
}
