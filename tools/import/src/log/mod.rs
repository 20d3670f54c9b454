//! What the user is told: decisions, warnings, and questions that only a flag can answer.

mod report;

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

/// Why there is no description.
#[derive(Debug)]
pub struct Error {
    message: String,
    is_of_device: bool,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            is_of_device: false,
        }
    }

    pub(crate) fn of_device(message: String) -> Self {
        Self {
            message,
            is_of_device: true,
        }
    }

    /// Whether a device or its link failed, and not a file or a flag.
    pub fn is_of_device(&self) -> bool {
        self.is_of_device
    }

    pub(crate) fn at(place: impl fmt::Display, message: impl fmt::Display) -> Self {
        Self::new(format!("{place}: {message}"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// Where in the input something is.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Place {
    /// The file, and the sheet if it has several.
    pub source: Arc<str>,
    pub spot: Spot,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Spot {
    Row(usize),
    Line(usize),
    /// A PDF's page, and a row of the tables on it; 0 for no row.
    Page(usize, usize),
    /// Likewise for a table of an HTML page.
    Table(usize, usize),
    Named(String),
}

impl fmt::Display for Spot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Row(number) => write!(f, "row {number}"),
            Self::Line(number) => write!(f, "line {number}"),
            Self::Page(page, 0) => write!(f, "page {page}"),
            Self::Page(page, row) => write!(f, "page {page}, row {row}"),
            Self::Table(table, 0) => write!(f, "table {table}"),
            Self::Table(table, row) => write!(f, "table {table}, row {row}"),
            Self::Named(name) => f.write_str(name),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.source, self.spot)
    }
}

/// What a warning is about, worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Concern {
    /// Rows claim one address. Where many do, the whole table may be misread.
    Overlap,
    /// A row or a table is not imported.
    Lost,
    /// A point's value is in doubt.
    Doubt,
    /// Something is taken for granted.
    Assumed,
    /// Something is left out that changes no value.
    Detail,
}

/// One warning, with every place that it is about.
#[derive(Debug)]
struct Warning {
    concern: Concern,
    places: Vec<Place>,
    text: String,
}

/// Everything said during one import.
#[derive(Debug, Default)]
pub struct Log {
    notes: Vec<String>,
    warnings: Vec<Warning>,
    warning_index: HashMap<(Arc<str>, String), usize>,
    questions: Vec<(String, String)>,
}

impl Log {
    /// The decisions that were taken, such as the column mapping.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    pub(crate) fn note(&mut self, text: String) {
        self.notes.push(text);
    }

    pub(crate) fn raise(&mut self, concern: Concern, place: &Place, text: impl Into<String>) {
        let index = self.warning(concern, place.source.clone(), text.into());
        self.warnings[index].places.push(place.clone());
    }

    /// Says what is taken for granted about a row.
    pub(crate) fn warn(&mut self, place: &Place, text: impl Into<String>) {
        self.raise(Concern::Assumed, place, text);
    }

    /// A warning about no row in particular.
    pub(crate) fn warn_once(&mut self, text: impl Into<String>) {
        self.warning(Concern::Assumed, "".into(), text.into());
    }

    fn warning(&mut self, concern: Concern, source: Arc<str>, text: String) -> usize {
        let key = (source, text.clone());
        *self.warning_index.entry(key).or_insert_with(|| {
            let places = Vec::new();
            self.warnings.push(Warning {
                concern,
                places,
                text,
            });
            self.warnings.len() - 1
        })
    }

    /// Records that `flag` is needed. Reading goes on, so that one run names every such flag.
    pub(crate) fn ask(&mut self, flag: &str, reason: impl fmt::Display) {
        if !self.has_asked(flag) {
            self.questions.push((flag.to_owned(), reason.to_string()));
        }
    }

    pub(crate) fn has_asked(&self, flag: &str) -> bool {
        self.questions.iter().any(|(asked, _)| asked == flag)
    }

    /// Fails if a flag is needed. The warnings go then, since they rest on stand-in answers.
    pub(crate) fn require_answers(&mut self) -> Result<(), Error> {
        if self.questions.is_empty() {
            return Ok(());
        }
        self.warnings.clear();
        self.warning_index.clear();
        let mut message = "the values depend on what the file does not say; add".to_owned();
        for (flag, reason) in &self.questions {
            message += &format!("\n  {flag}\n      {reason}");
        }
        Err(Error::new(message))
    }
}

/// A user's text in backticks, cut to a length that suits a message.
pub(crate) fn quote(text: &str) -> String {
    const LONGEST: usize = 60;
    let line = crate::draft::one_line(text);
    match line.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("`{}...`", &line[..end]),
        None => format!("`{line}`"),
    }
}
