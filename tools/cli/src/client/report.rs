//! Errors of `modbind-client`, and dry runs, as the commands show them.

use modbind_client::internal::{Planned, Progress};
use modbind_client::{Error, ErrorKind, Outcome};

use super::Caller;
use crate::failure::Failure;
use crate::terminal;

impl Caller {
    /// Prints the requests of a dry run.
    pub fn show(&self, planned: &[Planned]) -> Result<(), Failure> {
        for step in planned {
            match step {
                Planned::Request { unit, pdu } => {
                    terminal::print(self.options.frame_text(*unit, pdu))?
                }
                Planned::Pause(time) => terminal::note(format!("a wait of {time:?} comes here")),
                Planned::DependsOnReply { what, needed } => terminal::note(format!(
                    "{what}: the write cannot be shown, because it depends on the reply to the read of {needed}"
                )),
            }
        }
        Ok(())
    }

    /// One error in one line, with the option or the command that would have helped.
    pub fn message(&self, error: &Error) -> String {
        let message = error.message(&|kind| self.wording(kind));
        match error.kind() {
            ErrorKind::Unchecked => message + "; add --unchecked to write it",
            ErrorKind::NotAPoint => message + "; use `modbind call`",
            _ => message,
        }
    }

    /// Prints all but the last of the errors, and gives that one with what became of each part of
    /// the work. `done` is the word for the parts that succeeded.
    pub fn failure(&self, error: &Error, done: &str) -> Failure {
        let mut messages: Vec<_> = error.all().map(|error| self.message(error)).collect();
        let last = messages.pop().unwrap_or_default() + &fates(error, done);
        messages.into_iter().for_each(terminal::error);
        match error.kind() {
            ErrorKind::Link(_) | ErrorKind::Reply => Failure::link(last),
            _ => Failure::refused(last),
        }
    }
}

fn fates(error: &Error, done_word: &str) -> String {
    let Progress { parts, done, .. } = error.progress();
    let fate = match (error.kind(), error.last_outcome()) {
        (ErrorKind::Reply, _) => Some("failed"),
        (_, Outcome::NotSent) => None,
        (_, Outcome::Refused) => Some("refused"),
        _ => Some("outcome unknown"),
    };
    let (finished, rest) = parts.split_at(*done);
    let (failed, unsent) = rest.split_at(fate.iter().len().min(rest.len()));
    let fates = [done_word, fate.unwrap_or_default(), "not sent"];
    let shown = fates.into_iter().zip([finished, failed, unsent]);
    let shown = shown.filter(|(_, own)| !own.is_empty() && (parts.len() > 1 || *done > 0));
    (shown.map(|(fate, own)| format!("\n  {fate}: {}", listed(own)))).collect()
}

fn listed(parts: &[String]) -> String {
    const MOST_LISTED: usize = 12;
    match parts {
        [first, .., last] if parts.len() > MOST_LISTED => format!("all from {first} to {last}"),
        _ => parts.join("; "),
    }
}
