//! Gives `modbind-runtime` the blocking twin of each async operation. It is of no use elsewhere.
//!
//! A blocking call could poll the async one instead, but on a microcontroller that doubles the flash
//! and the stack. The crates that do this job need `syn`, which would slow every first build.

#![forbid(unsafe_code)]

use proc_macro::{Group, Ident, TokenStream, TokenTree};

/// Each name in the async item, with the one that takes its place in the blocking item.
const TWINS: [(&str, &str); 3] = [
    ("Async", "Blocking"),
    ("AsyncBus", "Bus"),
    ("AsyncLink", "Link"),
];

/// Keeps an item, and adds a copy of it that has no `async` and no `.await`, and that names
/// `Blocking`, `Bus` and `Link` in place of `Async`, `AsyncBus` and `AsyncLink`.
///
/// The item must have no `async` block, since `?` would mean something else in its copy.
#[proc_macro_attribute]
pub fn also_blocking(_: TokenStream, item: TokenStream) -> TokenStream {
    TokenStream::from_iter([blocking(item.clone()), item])
}

fn blocking(tokens: TokenStream) -> TokenStream {
    let mut copy = Vec::new();
    let mut tokens = tokens.into_iter().peekable();
    while let Some(token) = tokens.next() {
        match token {
            TokenTree::Group(group) => {
                let mut twin = Group::new(group.delimiter(), blocking(group.stream()));
                twin.set_span(group.span());
                copy.push(twin.into());
            }
            TokenTree::Ident(name) => match name.to_string().as_str() {
                "async" => assert!(
                    tokens.peek().is_some_and(|next| next.to_string() == "fn"),
                    "only a function may be async here"
                ),
                // Drops the dot that came before.
                "await" => drop(copy.pop()),
                own => {
                    let twin = TWINS.iter().find(|(asynchronous, _)| *asynchronous == own);
                    copy.push(
                        twin.map_or(name.clone(), |(_, twin)| Ident::new(twin, name.span()))
                            .into(),
                    );
                }
            },
            other => copy.push(other),
        }
    }
    copy.into_iter().collect::<TokenStream>()
}
