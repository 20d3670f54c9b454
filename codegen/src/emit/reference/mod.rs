//! Register references: what they say, and their form in Markdown, in a folder that is also an mdBook.
//!
//! Each variant of a device is written up on its own, as cards and rows. A page then merges them,
//! so that what the variants share appears once. The HTML site is made from the same pages.

mod action;
mod address_map;
pub(super) mod book;
mod card;
mod connection;
mod derived;
pub(super) mod document;
mod example;
mod group;
pub(super) mod layout;
pub(crate) mod markdown;
mod notes;
mod overview;
pub(super) mod page;
mod point;
mod steps;
pub(super) mod svg;
pub(super) mod traffic;
mod value;
mod variants;
mod view;

use crate::output::OutputFile;
use layout::{Layout, Paging};
use modbind_model::model::Description;

/// An index, a page for each description with its diagrams, and what mdBook needs.
pub fn pages(descriptions: &[Description]) -> Vec<OutputFile> {
    let layout = |description| Layout::new(description, Paging::SplitIfLarge);
    let layouts: Vec<_> = descriptions.iter().map(layout).collect();
    let mut files = book::files(&layouts);
    for layout in &layouts {
        let mut diagrams = svg::Diagrams::new(format!("diagrams/{}", layout.stem));
        let pages = page::Pages::new(layout);
        let main = pages.main(&mut diagrams);
        files.push(OutputFile::new(layout.file(), main.markdown()));
        for part in &layout.parts {
            if let Some(file) = &part.file {
                let page = pages.part(part, &mut diagrams);
                files.push(OutputFile::new(file, page.markdown()));
            }
        }
        files.extend(diagrams.into_files());
    }
    files
}
