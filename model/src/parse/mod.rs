//! From the bytes of a file to a tree that knows its places, and how keys and values are spelled.

mod fields;
pub(crate) mod formula;
pub mod keys;
pub mod limits;
mod merge;
mod prescan;
#[cfg(feature = "schema")]
mod schema;
pub mod spelling;
mod syntax;
mod text;
mod tree;
mod words;
mod yaml;

pub(crate) use fields::Fields;
pub(crate) use merge::merge;
#[cfg(feature = "schema")]
pub use schema::schema;
pub use spelling::{address, duration};
pub(crate) use text::normalise;
pub use text::{TextError, decode_text, read_bytes};
pub use tree::{Entry, Node, Value};

use yaml::Duplicates;

use crate::diagnostic::{Diagnostics, Log};

/// Reads any YAML document within the limits, with aliases and merge keys resolved.
///
/// Of two equal keys the last counts, as in most other programs. Places are offsets in `text`, if that came from [`decode_text`].
pub fn read_yaml(name: &str, text: &str) -> Result<Node, Diagnostics> {
    let log = Log::default();
    let tree = read_with(&log, name, normalise(text.to_owned()), Duplicates::LastWins);
    tree.filter(|_| log.errors() == 0)
        .ok_or_else(|| log.finish())
}

/// Adds a file to `log` and reads it.
pub(crate) fn read_tree(log: &Log, name: &str, text: String) -> Option<Node> {
    read_with(log, name, text, Duplicates::Refused)
}

fn read_with(log: &Log, name: &str, text: String, duplicates: Duplicates) -> Option<Node> {
    let (file, source) = log.add_source(name, text);
    let entries = prescan::scan(log, file, &source.text)?;
    yaml::read(log, file, &source, entries, duplicates)
}
