//! What the user is told: decisions, warnings, and questions that only a flag can answer.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

/// Why there is no description.
#[derive(Debug)]
pub struct Error(String);

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }

    pub(crate) fn at(place: impl fmt::Display, message: impl fmt::Display) -> Self {
        Self(format!("{place}: {message}"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// Where in the input something is.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    /// The file, and the sheet if it has several.
    pub source: Arc<str>,
    pub spot: Spot,
}

#[derive(Clone, Debug)]
pub(crate) enum Spot {
    Row(usize),
    Line(usize),
    Named(String),
}

impl fmt::Display for Spot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Row(number) => write!(f, "row {number}"),
            Self::Line(number) => write!(f, "line {number}"),
            Self::Named(name) => f.write_str(name),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.source, self.spot)
    }
}

/// One warning, with every place that it is about.
#[derive(Debug)]
struct Warning {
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

    /// The warnings. Those that differ only in their row are joined.
    pub fn warnings(&self) -> Vec<String> {
        let line = |warning: &Warning| match warning.places.first() {
            Some(first) => {
                let spots = list_spots(&warning.places);
                format!("{}: {spots}: {}", first.source, warning.text)
            }
            None => warning.text.clone(),
        };
        self.warnings.iter().map(line).collect()
    }

    pub(crate) fn note(&mut self, text: String) {
        self.notes.push(text);
    }

    pub(crate) fn warn(&mut self, place: &Place, text: impl Into<String>) {
        let index = self.warning(place.source.clone(), text.into());
        self.warnings[index].places.push(place.clone());
    }

    /// A warning about no row in particular.
    pub(crate) fn warn_once(&mut self, text: impl Into<String>) {
        self.warning("".into(), text.into());
    }

    fn warning(&mut self, source: Arc<str>, text: String) -> usize {
        let key = (source, text.clone());
        *self.warning_index.entry(key).or_insert_with(|| {
            let places = Vec::new();
            self.warnings.push(Warning { places, text });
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
        Err(Error(message))
    }
}

/// `row 3`, or `rows 3, 7-9`.
fn list_spots(places: &[Place]) -> String {
    let mut numbers = Vec::new();
    let mut parts = Vec::new();
    for place in places {
        match &place.spot {
            Spot::Row(number) | Spot::Line(number) => numbers.push(*number),
            Spot::Named(name) => parts.push(name.clone()),
        }
    }
    numbers.sort_unstable();
    numbers.dedup();
    parts.extend(numbers.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    }));
    let noun = match (&places[0].spot, numbers.len()) {
        (Spot::Named(_), _) => "",
        (Spot::Row(_), 1) => "row ",
        (Spot::Row(_), _) => "rows ",
        (Spot::Line(_), 1) => "line ",
        (Spot::Line(_), _) => "lines ",
    };
    format!("{noun}{}", parts.join(", "))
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
