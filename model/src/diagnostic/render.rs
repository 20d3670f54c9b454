//! Draws diagnostics as rustc does.

use std::fmt::Write as _;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Element, Group, Level, Origin, Renderer, Snippet};

use super::source::Label;
use super::{Diagnostic, Severity};

const MAX_SHOWN: usize = 100;

/// A longer line is named but not quoted.
const MAX_LINE_BYTES: usize = 4096;

pub(super) fn all(items: &[Diagnostic], colour: bool) -> String {
    let renderer = if colour {
        Renderer::styled()
    } else {
        Renderer::plain()
    };
    let mut text = String::new();
    for item in items.iter().take(MAX_SHOWN) {
        let _ = writeln!(text, "{}\n", renderer.render(&[group(item)]));
    }
    if items.len() > MAX_SHOWN {
        let _ = writeln!(text, "only the first {MAX_SHOWN} problems are shown\n");
    }
    text.pop();
    text
}

fn group(item: &Diagnostic) -> Group<'_> {
    let level = match item.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let mut group = Group::with_title(level.primary_title(&item.message));
    if item.labels.is_empty() {
        group = group.element(Origin::path(&item.file));
    }
    let line = |label: &Label| {
        (
            Arc::as_ptr(&label.source),
            label.source.line(label.bytes.start).0,
        )
    };
    for (index, labels) in item.labels.chunk_by(|a, b| line(a) == line(b)).enumerate() {
        group = group.element(excerpt(labels, index == 0));
    }
    group
        .elements(item.notes.iter().map(|note| Level::NOTE.message(note)))
        .elements(item.help.iter().map(|help| Level::HELP.message(help)))
}

/// One line of a file with its labels.
fn excerpt(labels: &[Label], has_primary: bool) -> Element<'_> {
    let (source, start) = (&labels[0].source, labels[0].bytes.start);
    let (number, line) = source.line(start);
    let text = &source.text[line.clone()];
    // The renderer replaces the ASCII controls, but would pass the others to the terminal.
    if line.len() > MAX_LINE_BYTES || text.contains(|c: char| c.is_control() && !c.is_ascii()) {
        let origin = Origin::path(&source.name).line(number);
        return origin.char_column(source.column(start)).into();
    }
    let annotations = labels.iter().enumerate().map(|(index, label)| {
        let primary = has_primary && index == 0;
        let kind = if primary {
            AnnotationKind::Primary
        } else {
            AnnotationKind::Context
        };
        let bytes = label.bytes.start - line.start..label.bytes.end.min(line.end) - line.start;
        kind.span(bytes)
            .label(Some(label.text.as_str()).filter(|text| !text.is_empty()))
    });
    let snippet = Snippet::source(text).path(&source.name).line_start(number);
    snippet.annotations(annotations).into()
}
