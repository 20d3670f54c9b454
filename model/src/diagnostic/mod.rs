//! Errors and warnings about a description, with the places that they concern.

mod characters;
mod log;
mod render;
mod source;
mod suggest;

use std::fmt;

pub(crate) use characters::{changes_direction, odd_character};
pub(crate) use log::{Draft, Log};
pub use source::Place;
pub(crate) use source::Source;
pub use suggest::suggest;

/// Whether a diagnostic stops the build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The description is refused.
    Error,
    /// The description is accepted, but may not mean what was intended.
    Warning,
}

/// One error or warning.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    /// Whether it stops the build.
    pub severity: Severity,
    /// What is wrong, in one line.
    pub message: String,
    /// The file, as it was named.
    pub file: String,
    /// Counted from 1; 0 if it concerns the whole file.
    pub line: usize,
    /// In characters, counted from 1; 0 if it concerns the whole file.
    pub column: usize,
    /// What to do about it.
    pub help: Vec<String>,
    notes: Vec<String>,
    /// The first is the place of the mistake.
    labels: Vec<source::Label>,
}

/// All that was found, in the order of the text.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    items: Vec<Diagnostic>,
}

impl Diagnostics {
    /// An error that concerns a whole file or folder.
    pub fn of_file(file: impl fmt::Display, message: impl Into<String>) -> Self {
        let items = vec![Diagnostic {
            severity: Severity::Error,
            message: source::printable(&message.into()),
            file: source::printable(&file.to_string()),
            line: 0,
            column: 0,
            help: Vec::new(),
            notes: Vec::new(),
            labels: Vec::new(),
        }];
        Self { items }
    }

    /// Whether any is an error.
    pub fn has_errors(&self) -> bool {
        self.iter().any(|item| item.severity == Severity::Error)
    }

    /// Whether there is neither an error nor a warning.
    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    /// Each error and warning.
    pub fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.items.iter()
    }

    /// Adds those of another file.
    pub fn extend(&mut self, other: Self) {
        self.items.extend(other.items);
    }

    /// The text for a terminal, ending in a newline unless it is empty.
    pub fn render(&self, colour: bool) -> String {
        render::all(&self.items, colour)
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.render(false).trim_end())
    }
}

impl std::error::Error for Diagnostics {}
