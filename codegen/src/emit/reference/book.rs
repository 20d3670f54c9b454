//! The index, and the files that make the folder an mdBook.

use super::connection;
use super::layout::Layout;
use super::markdown::{join, name, table, text, with_label};
use crate::output::OutputFile;

pub fn files(layouts: &[Layout<'_>]) -> Vec<OutputFile> {
    vec![
        OutputFile::new("README.md", index(layouts)),
        OutputFile::new("SUMMARY.md", summary(layouts)),
        OutputFile::new("book.toml", include_str!("book.toml")),
        OutputFile::new("reference.css", include_str!("reference.css")),
    ]
}

/// How to read a page, as a list.
pub const READING: &str = include_str!("reading.md");

fn link(layout: &Layout<'_>, file: &str) -> String {
    format!("[{}]({file})", text(layout.title()))
}

/// A table of the devices, whose pages end in `extension`.
pub fn device_table(layouts: &[Layout<'_>], extension: &str) -> String {
    let row = |layout: &Layout<'_>| {
        let (device, file) = (layout.device(), format!("{}.{extension}", layout.stem));
        vec![
            with_label(link(layout, &file), device.vendor.as_deref()),
            name(&device.name),
            connection::in_brief(&device.link),
            layout.point_count().to_string(),
        ]
    };
    let rows: Vec<_> = layouts.iter().map(row).collect();
    table(&["Device", "Name", "Link", "Points"], &rows)
}

fn index(layouts: &[Layout<'_>]) -> String {
    format!(
        "# Register references\n\n{}\n\n## Reading a page\n\n{READING}\n\
         These pages are made by `modbind docs`. With `--format html` it makes a site that can be searched.\n",
        device_table(layouts, "md")
    )
}

fn summary(layouts: &[Layout<'_>]) -> String {
    let chapters = layouts.iter().flat_map(|layout| {
        let parts = layout
            .parts
            .iter()
            .filter_map(|part| Some(format!("  - [{}]({})", part.title(), part.file.as_ref()?)));
        std::iter::once(format!("- {}", link(layout, &layout.file()))).chain(parts)
    });
    format!(
        "# Summary\n\n[Register references](README.md)\n\n{}\n",
        join(chapters, "\n")
    )
}
