//! A frame that has been taken apart.

use core::fmt;

use crate::failure::Hex;
use crate::pdu::MAX_PDU;

/// The longest RTU or TCP frame.
pub const MAX_FRAME: usize = MAX_PDU + 7;

/// The longest frame of any kind, which is one in ASCII.
pub const MAX_ANY_FRAME: usize = 2 * (MAX_PDU + 2) + 3;

/// As much as can be read of a frame, which may be damaged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Envelope<'f> {
    /// The transaction id, on Modbus TCP.
    pub transaction: Option<u16>,
    /// `None` if the frame is too short to have one.
    pub unit: Option<u8>,
    /// The function code and the data. It is not empty unless there is a fault.
    pub pdu: &'f [u8],
    /// The first thing that is wrong.
    pub fault: Option<FrameFault>,
}

impl Envelope<'_> {
    pub(super) fn too_short(unit: Option<u8>, least: usize, found: usize) -> Self {
        let fault = Some(FrameFault::TooShort { least, found });
        Self {
            unit,
            fault,
            ..Self::default()
        }
    }
}

/// What is wrong with a frame, apart from its PDU.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrameFault {
    /// It has no room for a function code.
    TooShort {
        /// The bytes in the shortest frame.
        least: usize,
        /// The bytes in this one.
        found: usize,
    },
    /// Its PDU has this many bytes.
    TooLong(usize),
    /// RTU: the CRC is wrong.
    Crc {
        /// The right CRC.
        expected: [u8; 2],
        /// The CRC in the frame.
        found: [u8; 2],
    },
    /// ASCII: the LRC is wrong.
    Lrc {
        /// The right LRC.
        expected: u8,
        /// The LRC in the frame.
        found: u8,
    },
    /// ASCII: it is not a colon, pairs of hex digits, and CR LF.
    NotAscii,
    /// TCP: this protocol id is not 0.
    ProtocolId(u16),
    /// TCP: the header's length is wrong.
    Length {
        /// What the header says.
        announced: u16,
        /// How many bytes follow the length.
        found: usize,
    },
}

impl fmt::Display for FrameFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::TooShort { least, found } => {
                write!(
                    f,
                    "bad length: a frame has at least {least} bytes, not {found}"
                )
            }
            Self::TooLong(len) => {
                write!(
                    f,
                    "bad length: a PDU has at most {MAX_PDU} bytes, not {len}"
                )
            }
            Self::Crc { expected, found } => {
                write!(
                    f,
                    "bad CRC: found {}, expected {}",
                    Hex(&found),
                    Hex(&expected)
                )?;
                if found == [expected[1], expected[0]] {
                    f.write_str(" (its bytes are swapped: the low one goes first)")?;
                }
                Ok(())
            }
            Self::Lrc { expected, found } => {
                write!(f, "bad LRC: found {found:02X}, expected {expected:02X}")
            }
            Self::NotAscii => f.write_str("an ASCII frame is `:`, pairs of hex digits, and CR LF"),
            Self::ProtocolId(id) => write!(f, "the protocol id is {id}, not 0"),
            Self::Length { announced, found } => {
                let plural = if announced == 1 { "" } else { "s" };
                write!(
                    f,
                    "bad length: the header announces {announced} byte{plural}, "
                )?;
                write!(f, "and {found} follow")
            }
        }
    }
}

impl core::error::Error for FrameFault {}
