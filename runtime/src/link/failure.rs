use core::fmt;

/// What a failed call did to the device.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Outcome {
    /// Nothing reached the line.
    NotSent,
    /// The device answered that it would not do it.
    Refused,
    /// The request went out. The device may or may not have carried it out.
    Unknown,
    /// An operation of several writes stopped after the device had accepted some.
    Partial,
}

/// A refusal by a device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exception {
    code: u8,
    meaning: Option<&'static str>,
}

impl Exception {
    /// The exception code.
    #[must_use]
    pub const fn code(self) -> u8 {
        self.code
    }

    /// What the code means on this device, or else in the standard.
    #[must_use]
    pub const fn meaning(self) -> Option<&'static str> {
        self.meaning
    }
}

/// The cause of an error.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The device answered with an exception.
    Exception(Exception),
    /// No reply came in time.
    Timeout,
    /// No frame can carry the request.
    InvalidRequest(&'static str),
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exception(exception) => write!(f, "exception {:02X}", exception.code),
            Self::Timeout => f.write_str("no reply in time"),
            Self::InvalidRequest(reason) => f.write_str(reason),
        }
    }
}

/// Why one request failed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Failure {
    /// What it did to the device.
    pub outcome: Outcome,
    /// The cause.
    pub kind: ErrorKind,
}

impl Failure {
    /// A failure before anything reached the line.
    pub const fn not_sent(kind: ErrorKind) -> Self {
        Self {
            outcome: Outcome::NotSent,
            kind,
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let outcome = match self.outcome {
            Outcome::NotSent => "not sent",
            Outcome::Refused => "refused by the device",
            Outcome::Unknown => "sent, outcome unknown",
            Outcome::Partial => "carried out in part",
        };
        write!(f, "{} ({outcome})", self.kind)
    }
}
