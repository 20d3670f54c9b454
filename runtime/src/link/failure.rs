use core::fmt;

use super::IoError;
use super::frame::Hex;

/// What a failed call did to the device.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Outcome {
    /// The request did not reach the line. A read that prepares a write may have.
    NotSent,
    /// The device answered that it would not do it.
    Refused,
    /// The request went out. The device may or may not have carried it out.
    Unknown,
    /// An operation of several requests stopped after some had changed the device: writes, or
    /// reads that clear a point. The one that failed may have been carried out too.
    Partial,
}

/// What the standard means by an exception code.
#[must_use]
pub const fn standard_exception(code: u8) -> Option<&'static str> {
    Some(match code {
        0x01 => "illegal function",
        0x02 => "illegal data address",
        0x03 => "illegal data value",
        0x04 => "device failure",
        0x05 => "acknowledged, still in progress",
        0x06 => "device busy",
        0x07 => "negative acknowledge",
        0x08 => "memory parity error",
        0x0A => "gateway path unavailable",
        0x0B => "no response from the device behind the gateway",
        _ => return None,
    })
}

/// A device's report that it cannot do what was asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Exception {
    code: u8,
    meaning: Option<&'static str>,
}

impl Exception {
    /// Looks `code` up among a device's `own` meanings, then the standard's.
    #[doc(hidden)]
    #[must_use]
    pub fn new(code: u8, own: &[(u8, &'static str)]) -> Self {
        let own = own.iter().find(|entry| entry.0 == code);
        let meaning = own.map(|entry| entry.1).or(standard_exception(code));
        Self { code, meaning }
    }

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

    /// With 04 the device failed while it was acting, after 05 it is still at work, and after 0B
    /// only its reply may have been lost.
    pub(super) const fn outcome(self) -> Outcome {
        match self.code {
            0x04 | 0x05 | 0x0B => Outcome::Unknown,
            _ => Outcome::Refused,
        }
    }
}

impl fmt::Display for Exception {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "exception {:02X}", self.code)?;
        self.meaning.map_or(Ok(()), |text| write!(f, ": {text}"))
    }
}

/// The first bytes of something seen on the line. It is displayed in hex.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Excerpt {
    bytes: [u8; Self::CAPACITY],
    total: u16,
}

impl Excerpt {
    const CAPACITY: usize = 22;

    pub(crate) fn of(source: &[u8]) -> Self {
        let mut bytes = [0; Self::CAPACITY];
        let kept = source.len().min(Self::CAPACITY);
        bytes[..kept].copy_from_slice(&source[..kept]);
        let total = source.len().try_into().unwrap_or(u16::MAX);
        Self { bytes, total }
    }

    /// The bytes that were kept.
    #[must_use]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..usize::from(self.total).min(Self::CAPACITY)]
    }
}

impl fmt::Display for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Hex(self.bytes()).fmt(f)?;
        match usize::from(self.total) - self.bytes().len() {
            0 => Ok(()),
            more => write!(f, " and {more} more"),
        }
    }
}

impl fmt::Debug for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{self}]")
    }
}

/// The cause of an error.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A value may not be written, or what was read is no value of its type.
    Value(crate::ValueError),
    /// The device answered with an exception.
    Exception(Exception),
    /// No reply came in time.
    Timeout,
    /// A reply came with a wrong CRC.
    BadCrc(Excerpt),
    /// A reply began and did not end in time.
    Incomplete(Excerpt),
    /// Bytes came that are no reply.
    Noise(Excerpt),
    /// A Modbus TCP header cannot be right, or its length does not fit the reply.
    BadHeader(Excerpt),
    /// The reply has more or less data than was asked for.
    WrongLength {
        /// The bytes of data asked for.
        expected: u8,
        /// The bytes of data in the reply.
        found: u8,
    },
    /// The only reply came from another unit.
    WrongUnit {
        /// The unit that was asked.
        expected: u8,
        /// The unit that answered.
        found: u8,
    },
    /// The only reply was to another function.
    WrongFunction {
        /// The function code of the request.
        expected: u8,
        /// The function code of the reply.
        found: u8,
    },
    /// The device confirmed something other than what was written. For a standard write, both
    /// fields are the address and then the value or the count, two bytes each.
    Mismatch {
        /// What the device should have repeated.
        sent: Excerpt,
        /// What it reported.
        reported: Excerpt,
    },
    /// The bus was told that the adapter echoes, and the echo did not come.
    NoEcho,
    /// The line never fell silent for long enough to send.
    LineBusy,
    /// The port or the connection failed.
    Io(IoError),
    /// No frame can carry the request.
    InvalidRequest(&'static str),
    /// An array has no such element.
    NoSuchIndex {
        /// The index asked for.
        index: u16,
        /// The array's first index.
        first: u16,
        /// The array's last index.
        last: u16,
    },
    /// A program cannot be uploaded.
    InvalidProgram {
        /// The line at fault.
        line: u16,
        /// What is wrong with it.
        reason: &'static str,
    },
    /// A step that checks the device's state found another value.
    Unexpected {
        /// The raw value that means success.
        expected: i64,
        /// The raw value that was read.
        found: i64,
    },
    /// A command's reply differs from a value that the description fixes.
    UnexpectedReply {
        /// The bytes that mean success.
        expected: Excerpt,
        /// The bytes in their place in the reply.
        found: Excerpt,
    },
    /// The device is none of the description's variants.
    UnknownVariant,
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Value(error) => error.fmt(f),
            Self::Exception(exception) => exception.fmt(f),
            Self::Timeout => f.write_str("no reply in time"),
            Self::BadCrc(bytes) => write!(f, "a reply with a bad CRC: {bytes}"),
            Self::Incomplete(bytes) => write!(f, "an incomplete reply: {bytes}"),
            Self::Noise(bytes) => write!(f, "bytes that are no reply: {bytes}"),
            Self::BadHeader(bytes) => {
                write!(
                    f,
                    "a wrong protocol id or length in the Modbus TCP header: {bytes}"
                )
            }
            Self::WrongLength { expected, found } => {
                write!(
                    f,
                    "a reply of the wrong length: {found} bytes of data, not {expected}"
                )
            }
            Self::WrongUnit { expected, found } => {
                write!(f, "a reply from unit {found}, not from unit {expected}")
            }
            Self::WrongFunction { expected, found } => {
                write!(f, "a reply to function {found:02X}, not to {expected:02X}")
            }
            Self::Mismatch { sent, reported } => {
                write!(f, "the device confirmed {reported}, but {sent} was sent")
            }
            Self::NoEcho => f.write_str("the adapter did not echo the request"),
            Self::LineBusy => f.write_str("the line never fell silent"),
            Self::Io(error) => error.fmt(f),
            Self::InvalidRequest(reason) => f.write_str(reason),
            Self::NoSuchIndex { index, first, last } => {
                write!(f, "no index {index}: the indices are {first} to {last}")
            }
            Self::InvalidProgram { line, reason } => write!(f, "program line {line}: {reason}"),
            Self::Unexpected { expected, found } => {
                write!(f, "the device reports {found}, not {expected}")
            }
            Self::UnexpectedReply { expected, found } => {
                write!(f, "the device answered {found}, not {expected}")
            }
            Self::UnknownVariant => f.write_str("the device is none of the description's variants"),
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

const _: () = assert!(size_of::<Failure>() <= 64, "every result carries one");

impl Failure {
    pub(super) const REENTERED: Self =
        Self::invalid("the bus cannot be used from inside a call on it");

    /// A failure before anything reached the line.
    pub const fn not_sent(kind: ErrorKind) -> Self {
        Self {
            outcome: Outcome::NotSent,
            kind,
        }
    }

    /// A request that cannot be made.
    pub const fn invalid(reason: &'static str) -> Self {
        Self::not_sent(ErrorKind::InvalidRequest(reason))
    }

    /// A failure after the request went out.
    pub const fn sent(kind: ErrorKind) -> Self {
        let outcome = match kind {
            ErrorKind::Exception(exception) => exception.outcome(),
            _ => Outcome::Unknown,
        };
        Self { outcome, kind }
    }

    /// Whether the device has answered, and has no more to say.
    pub(super) const fn is_last_word(&self) -> bool {
        matches!(self.kind, ErrorKind::Exception(exception) if !matches!(exception.code, 0x05 | 0x0B))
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
