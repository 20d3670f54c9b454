use core::fmt;

use super::{Exception, Excerpt, IoError};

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
    /// A Modbus ASCII reply came with a wrong LRC.
    BadLrc(Excerpt),
    /// The only reply on Modbus TCP had another transaction id.
    WrongTransaction {
        /// The id of the request.
        expected: u16,
        /// The id of the reply.
        found: u16,
    },
    /// The unit has stopped answering, and it is too soon to ask again. See
    /// [`LinkSettings::backoff`](crate::LinkSettings::backoff).
    BackingOff,
    /// A reply to function 2B/0E ends inside an object, or does not lead on to a later one.
    BadIdentification(Excerpt),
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
                )?;
                match *bytes.bytes() {
                    [_, _, 0, 0, high, low, _, _, ..]
                        if 6 + u32::from_be_bytes([0, 0, high, low]) > bytes.total().into() =>
                    {
                        f.write_str(
                            "; if the device always counts too many, set `long_mbap_length`",
                        )
                    }
                    _ => Ok(()),
                }
            }
            Self::WrongLength { expected, found } => {
                write!(
                    f,
                    "a reply of the wrong length: {found} bytes of data, not {expected}"
                )
            }
            Self::WrongUnit { expected, found } => {
                write!(f, "a reply from unit {found}, not from unit {expected}; ")?;
                f.write_str("if the device does not copy the id, set `any_unit_id`")
            }
            Self::WrongFunction { expected, found } => {
                write!(f, "a reply to function {found:02X}, not to {expected:02X}")
            }
            Self::Mismatch { sent, reported } => {
                write!(f, "the device confirmed {reported}, but {sent} was sent")
            }
            Self::BadLrc(text) => write!(
                f,
                "a reply with a bad LRC: {}",
                text.bytes().trim_ascii_end().escape_ascii()
            ),
            Self::WrongTransaction { expected, found } => {
                write!(f, "a reply with transaction id {found}, not {expected}; ")?;
                f.write_str("if the device does not copy the id, set `any_transaction_id`")
            }
            Self::BadIdentification(bytes) => write!(f, "a malformed identification: {bytes}"),
            Self::BackingOff => f.write_str("the unit has stopped answering, and `backoff` is on"),
            Self::NoEcho => f.write_str(
                "the adapter did not echo the request; if it never does, turn `echo` off",
            ),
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
