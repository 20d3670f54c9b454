//! The error of every call on a device.

use core::fmt;

use crate::link::{ErrorKind, Exception, Failure, Outcome};
use crate::ops::{Progress, Stage};
use crate::spec::{Catalog, Device, Element, Indices};
use crate::value::{List, ValueError};

/// The most points that a message lists as written.
const MOST_LISTED: usize = 8;

/// A call on a device failed. [`outcome`](Self::outcome) says what that did to the device.
#[derive(Clone, Copy, PartialEq)]
pub struct Error {
    failure: Failure,
    device: Option<&'static Device>,
    subject: Subject,
    unit: u8,
    stage: Option<Stage>,
    /// What was being written, if that is a group, and how many of its values were.
    group: Option<&'static Catalog>,
    written: u16,
}

const _: () = assert!(
    size_of::<Error>() < 128,
    "or clippy warns of every user's `Result`"
);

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

    /// The name with `[]` in the place of each index, such as `channel[].gain`.
    #[must_use]
    pub const fn pattern(&self) -> &'static str {
        self.pattern
    }

    /// The indices, outermost first.
    #[must_use]
    pub fn indices(&self) -> &[u16] {
        self.indices.as_slice()
    }
}

#[doc(hidden)]
impl From<Element> for Subject {
    fn from(Element { point, at }: Element) -> Self {
        Self::new(point.name, at)
    }
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut indices = self.indices.as_slice().iter();
        for (position, part) in self.pattern.split("[]").enumerate() {
            if let Some(index) = (position > 0).then(|| indices.next()).flatten() {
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
        device: &'static Device,
        unit: u8,
        subject: Subject,
    ) -> Self {
        Self {
            failure,
            device: Some(device),
            subject,
            unit,
            stage: None,
            group: None,
            written: 0,
        }
    }

    /// With how far the call had come.
    pub(crate) const fn after(mut self, progress: &Progress) -> Self {
        if progress.has_changed_device {
            self.failure.outcome = Outcome::Partial;
        }
        (self.stage, self.written) = (progress.stage, progress.written as u16);
        self
    }

    pub(crate) const fn in_write_of(self, group: &'static Catalog) -> Self {
        Self {
            group: Some(group),
            ..self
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
        match self.device {
            Some(device) if !device.name.is_empty() => Some(device.name),
            _ => None,
        }
    }

    /// The unit id that was called.
    #[must_use]
    pub const fn unit_id(&self) -> Option<u8> {
        if self.device.is_some() {
            Some(self.unit)
        } else {
            None
        }
    }

    /// For a command of several steps, the one that failed, counted from 1.
    #[must_use]
    pub const fn step(&self) -> Option<u16> {
        match self.stage {
            Some(Stage::Command(step)) => Some(step),
            _ => None,
        }
    }

    /// For the write of a group or a block, the points that the device had confirmed, in the order
    /// of writing. Unless it was refused, the request that failed may have written more.
    pub fn written(&self) -> impl Iterator<Item = Subject> + use<> {
        let (group, at) = (self.group, self.subject.indices);
        (0..self.written).filter_map(move |index| Some(group?.to_write(at, index.into())?.0.into()))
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
            device: None,
            subject: Subject::named(""),
            unit: 0,
            stage: None,
            group: None,
            written: 0,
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
        match (self.device(), self.unit_id()) {
            (Some(device), Some(unit)) => write!(f, "{device} at unit {unit}, {}: ", self.subject)?,
            (None, Some(unit)) => write!(f, "unit {unit}, {}: ", self.subject)?,
            (_, None) => {}
        }
        if let Some(stage) = self.stage {
            write!(f, "{stage}: ")?;
        }
        self.failure.fmt(f)?;
        if self.written().next().is_some() {
            f.write_str("; written: ")?;
            let mut list = List::new(f);
            for subject in self.written().take(MOST_LISTED) {
                subject.fmt(list.next()?)?;
            }
            if let more @ 1.. = usize::from(self.written).saturating_sub(MOST_LISTED) {
                write!(f, " and {more} more")?;
            }
        }
        Ok(())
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
