//! The error of every call on a device.

use core::fmt;

use crate::link::{ErrorKind, Exception, Failure, Outcome};
use crate::spec::Indices;
use crate::value::ValueError;

/// A call on a device failed. [`outcome`](Self::outcome) says what that did to the device.
#[derive(Clone, Copy, PartialEq)]
pub struct Error {
    failure: Failure,
    device: &'static str,
    subject: Subject,
    unit: Option<u8>,
}

/// The point, group, command or program that an [`Error`] concerns. It displays as its full name,
/// such as `channel[2].gain`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Subject {
    /// The name with `[]` in the place of each index.
    pattern: &'static str,
    indices: Indices,
}

impl Subject {
    pub(crate) const fn new(pattern: &'static str, indices: Indices) -> Self {
        Self { pattern, indices }
    }

    pub(crate) const fn named(name: &'static str) -> Self {
        Self::new(name, Indices::NONE)
    }
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut indices = self.indices.as_slice().iter();
        for (position, part) in self.pattern.split("[]").enumerate() {
            if position > 0
                && let Some(index) = indices.next()
            {
                write!(f, "[{index}]")?;
            }
            f.write_str(part)?;
        }
        Ok(())
    }
}

impl Error {
    pub(crate) const fn new(
        failure: Failure,
        device: &'static str,
        unit: u8,
        subject: Subject,
    ) -> Self {
        Self {
            failure,
            device,
            subject,
            unit: Some(unit),
        }
    }

    /// Whether the request was not sent, was refused, or may have been carried out.
    #[must_use]
    pub const fn outcome(&self) -> Outcome {
        self.failure.outcome
    }

    /// The cause.
    #[must_use]
    pub const fn kind(&self) -> &ErrorKind {
        &self.failure.kind
    }

    /// The device's exception, if that is the cause.
    #[must_use]
    pub const fn exception(&self) -> Option<Exception> {
        match self.failure.kind {
            ErrorKind::Exception(exception) => Some(exception),
            _ => None,
        }
    }

    /// The device's name in its description. `None` for raw access, and for an error that was
    /// converted from a [`ValueError`].
    #[must_use]
    pub const fn device(&self) -> Option<&'static str> {
        if self.device.is_empty() {
            None
        } else {
            Some(self.device)
        }
    }

    /// The unit id that was called.
    #[must_use]
    pub const fn unit_id(&self) -> Option<u8> {
        self.unit
    }

    /// What was being read, written or called.
    #[must_use]
    pub const fn subject(&self) -> Subject {
        self.subject
    }
}

impl From<ValueError> for Error {
    fn from(error: ValueError) -> Self {
        Self {
            failure: error.into(),
            device: "",
            subject: Subject::named(""),
            unit: None,
        }
    }
}

impl From<ValueError> for Failure {
    fn from(error: ValueError) -> Self {
        Self::not_sent(ErrorKind::Value(error))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.device(), self.unit) {
            (Some(device), Some(unit)) => write!(f, "{device} at unit {unit}, {}: ", self.subject)?,
            (None, Some(unit)) => write!(f, "unit {unit}, {}: ", self.subject)?,
            (_, None) => {}
        }
        self.failure.fmt(f)
    }
}

/// The same as `Display`, because this is what `main` and `unwrap` print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl core::error::Error for Error {}

crate::__defmt_by_display!([] Error);
