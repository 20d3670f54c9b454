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

fn link(layout: &Layout<'_>) -> String {
    format!("[{}]({})", text(layout.title()), layout.file())
}

fn index(layouts: &[Layout<'_>]) -> String {
    let row = |layout: &Layout<'_>| {
        let device = layout.device();
        vec![
            with_label(link(layout), device.vendor.as_deref()),
            name(&device.name),
            connection::in_brief(&device.link),
            layout.point_count().to_string(),
        ]
    };
    let rows: Vec<_> = layouts.iter().map(row).collect();
    let devices = table(&["Device", "Name", "Link", "Points"], &rows);
    format!(
        "# Register references\n\n{devices}\n\n{}",
        include_str!("reading.md")
    )
}

fn summary(layouts: &[Layout<'_>]) -> String {
    let chapters = layouts.iter().flat_map(|layout| {
        let parts = layout
            .parts
            .iter()
            .filter_map(|part| Some(format!("  - [{}]({})", part.title(), part.file.as_ref()?)));
        std::iter::once(format!("- {}", link(layout))).chain(parts)
    });
    format!(
        "# Summary\n\n[Register references](README.md)\n\n{}\n",
        join(chapters, "\n")
    )
}
