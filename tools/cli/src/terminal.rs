//! All output. It never panics, and text from a description or a device cannot steer a terminal.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use modbind_model::wire::printable;

use crate::failure::{Exit, Failure};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stream {
    Out,
    Err,
}

impl Stream {
    pub fn is_terminal(self) -> bool {
        match self {
            Self::Out => io::stdout().is_terminal(),
            Self::Err => io::stderr().is_terminal(),
        }
    }

    pub fn has_colour(self) -> bool {
        let unwanted = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let dumb = std::env::var_os("TERM").is_some_and(|value| value == "dumb");
        self.is_terminal() && !unwanted && !dumb
    }

    /// `text`, which is already safe, in `style` if this stream shows colour.
    pub fn paint(self, style: Style, text: &str) -> String {
        let code = match style {
            Style::Bad => "1;31",
            Style::Doubtful => "1;33",
            Style::Strong => "1",
        };
        if self.has_colour() {
            format!("\x1b[{code}m{text}\x1b[0m")
        } else {
            text.to_owned()
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Bad,
    Doubtful,
    Strong,
}

fn safe_lines(text: impl Display) -> String {
    let lines: Vec<_> = text.to_string().lines().map(printable).collect();
    lines.join("\n")
}

/// Prints results, and a newline. A closed pipe ends the command quietly.
pub fn print(text: impl Display) -> Result<(), Failure> {
    print_verbatim(&(safe_lines(text) + "\n"))
}

/// Prints a file's content: unchanged, unless a terminal would show it.
pub fn print_document(text: &str) -> Result<(), Failure> {
    if Stream::Out.is_terminal() {
        print(text)
    } else {
        print_verbatim(text)
    }
}

/// Prints text that is already safe, exactly as it is.
pub fn print_verbatim(text: &str) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    let written = stdout.write_all(text.as_bytes());
    written
        .and_then(|()| stdout.flush())
        .map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::silent(Exit::Done),
            _ => Failure::refused(format!("cannot write to stdout: {error}")),
        })
}

/// Prints text that is already safe on stderr, exactly as it is.
pub fn remark_verbatim(text: &str) {
    // There is nowhere left to report that stderr is gone.
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Prints on stderr, with a newline.
pub fn remark(text: impl Display) {
    remark_verbatim(&(safe_lines(text) + "\n"));
}

fn labelled(style: Style, label: &str, text: impl Display) {
    let label = Stream::Err.paint(style, label);
    remark_verbatim(&format!("{label}: {}\n", safe_lines(text)));
}

pub fn error(text: impl Display) {
    labelled(Style::Bad, "error", text);
}

pub fn warning(text: impl Display) {
    labelled(Style::Doubtful, "warning", text);
}

pub fn note(text: impl Display) {
    labelled(Style::Strong, "note", text);
}

/// `1 point`, `2 points`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
