//! How a command ends early, and with which exit code.

use std::fmt::Display;
use std::process::ExitCode;

use crate::terminal;

/// The exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// Nothing is wrong, but there is no reason to go on: nobody reads the output any more.
    Done = 0,
    /// A description or a value was refused.
    Refused = 1,
    /// The command line is wrong.
    Usage = 2,
    /// The link or the device failed.
    Link = 3,
}

/// The early end of a command.
#[derive(Debug)]
pub struct Failure {
    exit: Exit,
    message: Option<String>,
}

impl Failure {
    pub fn refused(message: impl Display) -> Self {
        Self::new(Exit::Refused, message)
    }

    pub fn usage(message: impl Display) -> Self {
        Self::new(Exit::Usage, message)
    }

    pub fn link(message: impl Display) -> Self {
        Self::new(Exit::Link, message)
    }

    /// For a command that has already said all there is to say.
    pub fn silent(exit: Exit) -> Self {
        Self {
            exit,
            message: None,
        }
    }

    /// All the values; or, after printing every error, a refusal.
    pub fn unless_all<T>(
        results: impl IntoIterator<Item = Result<T, String>>,
    ) -> Result<Vec<T>, Self> {
        let shown = results
            .into_iter()
            .map(|result| result.map_err(terminal::error));
        let shown: Vec<_> = shown.collect();
        let all: Result<_, ()> = shown.into_iter().collect();
        all.map_err(|()| Self::silent(Exit::Refused))
    }

    fn new(exit: Exit, message: impl Display) -> Self {
        Self {
            exit,
            message: Some(message.to_string()),
        }
    }

    /// Prints the message, if there is one.
    pub fn report(self) -> ExitCode {
        if let Some(message) = &self.message {
            terminal::error(message);
        }
        ExitCode::from(self.exit as u8)
    }
}
