//! Reads a request as a device does. The checks are in the standard's order: the length and the
//! count, then the address.

use core::fmt;

use super::{EXCEPTION, Expect};
use crate::plan::{Span, Table};

/// The most addresses that one request may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Registers read.
    pub read: u16,
    /// Bits read.
    pub read_bits: u16,
    /// Registers written.
    pub write: u16,
    /// Bits written.
    pub write_bits: u16,
}

impl Limits {
    /// What a PDU has room for.
    pub const STANDARD: Self = Self {
        read: 125,
        read_bits: 2000,
        write: 123,
        write_bits: 1968,
    };

    /// The registers that function 17 has room to write.
    pub const READ_WRITE: u16 = 121;
}

/// Values for consecutive addresses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Write<'p> {
    /// The addresses.
    pub span: Span,
    /// The registers' bytes, or the coils packed from the lowest bit up.
    pub data: &'p [u8],
    /// Whether it came by another function than 05 and 06.
    pub multiple: bool,
}

/// What a request asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParsedRequest<'p> {
    /// Function 01, 02, 03 or 04.
    Read(Span),
    /// Function 05, 06, 0F or 10.
    Write(Write<'p>),
    /// Function 11.
    ReportServerId,
    /// Function 16: the register becomes `(register & and) | (or & !and)`.
    MaskWrite {
        /// The holding register.
        address: u16,
        /// The bits that are kept.
        and: u16,
        /// The values of the other bits.
        or: u16,
    },
    /// Function 17, in which the write is carried out first.
    ReadWrite {
        /// The holding registers that are read.
        read: Span,
        /// The holding registers that are written.
        write: Write<'p>,
    },
    /// Function 2B/0E.
    Identify {
        /// 1 to 3 for the objects of a level, 4 for one object.
        code: u8,
        /// The first object, or the only one.
        object: u8,
    },
    /// Any other function.
    Other {
        /// The function code.
        function: u8,
        /// What follows it.
        data: &'p [u8],
    },
}

impl ParsedRequest<'_> {
    /// The shape of a good reply, if the standard gives it.
    pub const fn expect(&self) -> Option<Expect> {
        Some(match self {
            Self::Read(read) | Self::ReadWrite { read, .. } => Expect::Counted(read.bytes() as u8),
            Self::Write(_) => Expect::Echo(4),
            Self::ReportServerId => Expect::AnyCounted,
            Self::MaskWrite { .. } => Expect::Echo(6),
            Self::Identify { .. } => super::identification::EXPECT,
            Self::Other { .. } => return None,
        })
    }
}

/// What is wrong with a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RequestError {
    /// It is empty, or its function code is that of an exception reply.
    NoFunction,
    /// The wrong number of bytes follows the function code.
    Length {
        /// How many should.
        expected: usize,
        /// How many do.
        found: usize,
    },
    /// It has no addresses, or too many.
    Count {
        /// How many it has.
        count: u16,
        /// How many it may have.
        limit: u16,
    },
    /// The byte count does not fit the number of addresses.
    ByteCount {
        /// What the addresses take.
        expected: u32,
        /// The byte count.
        found: u8,
    },
    /// The addresses pass 65535.
    PastLastAddress {
        /// The first address.
        first: u16,
        /// How many there are.
        count: u16,
    },
    /// Function 05 has this value, which is neither FF00 nor 0000.
    CoilValue(u16),
    /// Function 2B/0E has this code, which is not 1 to 4.
    IdentifyCode(u8),
}

impl RequestError {
    /// The exception by which a device refuses the request.
    pub const fn exception(self) -> u8 {
        match self {
            Self::NoFunction => 0x01,
            Self::PastLastAddress { .. } => 0x02,
            _ => 0x03,
        }
    }
}

impl fmt::Display for RequestError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NoFunction => f.write_str("a request begins with a function code below 0x80"),
            Self::Length { expected, found } => {
                let plural = if expected == 1 { "" } else { "s" };
                write!(f, "bad length: expected {expected} byte{plural} ")?;
                write!(f, "after the function code, found {found}")
            }
            Self::Count { count, limit } => write!(f, "a count of {count} is not 1 to {limit}"),
            Self::ByteCount { expected, found } => {
                write!(f, "bad length: the byte count is {found}, not {expected}")
            }
            Self::PastLastAddress { first, count } => {
                write!(f, "{count} addresses from {first} pass the last, 65535")
            }
            Self::CoilValue(value) => {
                let [high, low] = value.to_be_bytes();
                f.write_str("a coil is written as FF 00 or 00 00, ")?;
                write!(f, "not {high:02X} {low:02X}")
            }
            Self::IdentifyCode(code) => write!(f, "an identification code is 1 to 4, not {code}"),
        }
    }
}

impl core::error::Error for RequestError {}

/// The length of the standard request PDU that begins with `head`. While `head` is too short to
/// tell, it is the least that the length can be. `None` for any other function.
pub fn request_len(head: &[u8]) -> Option<usize> {
    let counted = |at: usize| at + 1 + head.get(at).map_or(0, |&count| count.into());
    Some(match head {
        [] | [0x11, ..] => 1,
        [0x01..=0x06, ..] => 5,
        [0x0F | 0x10, ..] => counted(5),
        [0x16, ..] => 7,
        [0x17, ..] => counted(9),
        [0x2B] | [0x2B, 0x0E, ..] => 4,
        _ => return None,
    })
}

/// Reads the PDU of a request to a device with `limits`.
pub fn parse_request(pdu: &[u8], limits: Limits) -> Result<ParsedRequest<'_>, RequestError> {
    let (function, data) = match pdu.split_first() {
        Some((&function, data)) if function < EXCEPTION => (function, data),
        _ => return Err(RequestError::NoFunction),
    };
    let is_read = |table: &Table| table.read_function() == function;
    if let Some(table) = Table::ALL.into_iter().find(is_read) {
        let [first, count] = words(data)?;
        let limit = if table.holds_bits() {
            limits.read_bits
        } else {
            limits.read
        };
        check_count(count, limit)?;
        return span(table, first, count).map(ParsedRequest::Read);
    }
    Ok(match (function, data) {
        (0x05, _) => ParsedRequest::Write(write_one(Table::Coils, data)?),
        (0x06, _) => ParsedRequest::Write(write_one(Table::Holding, data)?),
        (0x0F, _) => ParsedRequest::Write(write_many(Table::Coils, limits.write_bits, data, 0)?),
        (0x10, _) => ParsedRequest::Write(write_many(Table::Holding, limits.write, data, 0)?),
        (0x11, _) => words::<0>(data).map(|_| ParsedRequest::ReportServerId)?,
        (0x16, _) => {
            let [address, and, or] = words(data)?;
            ParsedRequest::MaskWrite { address, and, or }
        }
        (0x17, _) => {
            let [first, count] = words(data.get(..4).ok_or(wrong_length(9, data))?)?;
            check_count(count, limits.read)?;
            let write = write_many(
                Table::Holding,
                limits.write.min(Limits::READ_WRITE),
                data,
                4,
            )?;
            let read = span(Table::Holding, first, count)?;
            ParsedRequest::ReadWrite { read, write }
        }
        (0x2B, &[0x0E, code @ 1..=4, object]) => ParsedRequest::Identify { code, object },
        (0x2B, &[0x0E, code, _]) => return Err(RequestError::IdentifyCode(code)),
        (0x2B, [0x0E, ..]) => return Err(wrong_length(3, data)),
        _ => ParsedRequest::Other { function, data },
    })
}

const fn wrong_length(expected: usize, data: &[u8]) -> RequestError {
    let found = data.len();
    RequestError::Length { expected, found }
}

fn words<const N: usize>(data: &[u8]) -> Result<[u16; N], RequestError> {
    if data.len() != 2 * N {
        return Err(wrong_length(2 * N, data));
    }
    let word = |index: usize| u16::from_be_bytes([data[2 * index], data[2 * index + 1]]);
    Ok(core::array::from_fn(word))
}

fn check_count(count: u16, limit: u16) -> Result<(), RequestError> {
    if count == 0 || count > limit {
        return Err(RequestError::Count { count, limit });
    }
    Ok(())
}

fn span(table: Table, first: u16, count: u16) -> Result<Span, RequestError> {
    Span::counted(table, first, count).ok_or(RequestError::PastLastAddress { first, count })
}

fn write_one(table: Table, data: &[u8]) -> Result<Write<'_>, RequestError> {
    let [address, value] = words(data)?;
    let data = match (table, value) {
        (Table::Coils, 0x0000) => &[0],
        (Table::Coils, 0xFF00) => &[1],
        (Table::Coils, _) => return Err(RequestError::CoilValue(value)),
        _ => &data[2..],
    };
    let span = Span::new(table, address, address);
    Ok(Write {
        span,
        data,
        multiple: false,
    })
}

/// Reads an address, a count, a byte count and the values, which begin `at` this place in `data`.
fn write_many(table: Table, limit: u16, data: &[u8], at: usize) -> Result<Write<'_>, RequestError> {
    let [first, count] = words(data.get(at..at + 4).ok_or(wrong_length(at + 5, data))?)?;
    check_count(count, limit)?;
    let expected = Span::new(table, 0, count - 1).bytes();
    let values = match data[at + 4..] {
        [found, ..] if u32::from(found) != expected => {
            return Err(RequestError::ByteCount { expected, found });
        }
        [found, ref values @ ..] if values.len() == found.into() => values,
        _ => return Err(wrong_length(at + 5 + expected as usize, data)),
    };
    let span = span(table, first, count)?;
    Ok(Write {
        span,
        data: values,
        multiple: true,
    })
}
