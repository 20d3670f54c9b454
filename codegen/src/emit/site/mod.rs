//! The references as a site that opens from disk.
//!
//! Its pages are those of [`reference`](super::reference), written as HTML. Each also carries data
//! for the scripts in `assets`, which filter it, decode words and build requests.

mod calculator;
mod html;
mod lookup;
mod shell;

use serde_json::{Map, json};

use super::reference::book::{READING, device_table};
use super::reference::document::{Block, Page, Section, text_block};
use super::reference::layout::{Layout, Paging};
use super::reference::page::Pages;
use super::reference::svg::Diagrams;
use crate::output::OutputFile;
use html::Writer;
use modbind_model::model::Description;
use shell::Shell;

const INDEX: &str = "index.html";

/// `index.html` and all that it needs. With one description that is the device's page; with more,
/// a list of their pages.
pub fn files(descriptions: &[Description]) -> Vec<OutputFile> {
    let mut files = shell::assets();
    let layout = |description| Layout::new(description, Paging::OnePage);
    let layouts: Vec<_> = descriptions.iter().map(layout).collect();
    let has_index = layouts.len() != 1;
    let (mut overviews, mut all_lookups) = (String::new(), Map::new());
    for layout in &layouts {
        let file = match has_index {
            true => format!("{}.html", layout.stem),
            false => INDEX.to_owned(),
        };
        let mut diagrams = Diagrams::new(format!("assets/diagrams/{}", layout.stem));
        let mut page = Pages::new(layout).main(&mut diagrams);
        let reading = text_block(READING.to_owned());
        page.sections
            .push(Section::new("How to read this", reading));
        let lookups = lookup::of(layout.description);
        if has_index {
            overviews += &overviews_for_index(&page, &file);
            let keyed = lookups.iter();
            all_lookups.extend(keyed.map(|(key, value)| (format!("{file}#{key}"), value.clone())));
        }
        let shell = Shell {
            page: &page,
            home: has_index.then_some(INDEX),
            point_count: layout.point_count(),
            extra: String::new(),
            data: json!({ "lookups": lookups, "calculator": calculator::data(layout.description) }),
        };
        files.push(OutputFile::new(file, shell.html()));
        files.extend(diagrams.into_files());
    }
    if has_index {
        let devices = text_block(device_table(&layouts, "html"));
        let shell = Shell {
            page: &Page::new("Register references".to_owned(), devices, Vec::new()),
            home: None,
            point_count: layouts.iter().map(Layout::point_count).sum(),
            extra: overviews,
            data: json!({ "lookups": all_lookups }),
        };
        files.push(OutputFile::new(INDEX, shell.html()));
    }
    files
}

/// What the index shows of a device while it is filtered.
fn overviews_for_index(page: &Page, file: &str) -> String {
    let mut writer = Writer::linking_to(file);
    writer.raw("<section class=\"found\">\n<h2>");
    writer.inline(&page.title);
    writer.raw("</h2>\n");
    for block in page.sections.iter().flat_map(|section| &section.blocks) {
        if let Block::Overview(overview) = block {
            writer.overview(overview);
        }
    }
    writer.raw("</section>\n");
    writer.finish()
}
