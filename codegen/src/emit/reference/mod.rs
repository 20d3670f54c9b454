//! Register references in Markdown, in a folder that is also an mdBook.
//!
//! Each variant of a device is written up on its own, as cards and rows. A page then merges them,
//! so that what the variants share appears once.

mod action;
mod address_map;
mod book;
mod card;
mod connection;
mod example;
mod group;
mod layout;
mod markdown;
pub(super) mod notation;
mod notes;
mod page;
mod point;
mod svg;
mod value;
mod variants;
mod view;

use crate::output::OutputFile;
use modbind_model::model::Description;

/// An index, a page for each description with its diagrams, and what mdBook needs.
pub fn pages(descriptions: &[Description]) -> Vec<OutputFile> {
    let layouts: Vec<_> = descriptions.iter().map(layout::Layout::new).collect();
    let mut files = book::files(&layouts);
    files.extend(layouts.iter().flat_map(page::files));
    files
}
