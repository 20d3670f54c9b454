//! The choice of a framing at run time.

use super::envelope::{Envelope, FrameFault, MAX_ANY_FRAME};
use super::{ascii, rtu, tcp};
use crate::link::settings::SerialSettings;
use crate::pdu::MAX_PDU;

/// How requests are put on a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Framing {
    /// Modbus RTU on a serial line with these settings.
    Rtu(SerialSettings),
    /// RTU frames to a gateway. The line behind it is timed by each device's own serial settings.
    RtuOverTcp,
    /// Modbus TCP.
    Tcp,
    /// Modbus ASCII on a serial line with these settings.
    Ascii(SerialSettings),
    /// ASCII frames to a gateway, timed like [`RtuOverTcp`](Self::RtuOverTcp).
    AsciiOverTcp,
}

#[doc(hidden)]
impl Framing {
    pub const fn is_rtu(self) -> bool {
        matches!(self, Self::Rtu(_) | Self::RtuOverTcp)
    }

    pub const fn is_ascii(self) -> bool {
        matches!(self, Self::Ascii(_) | Self::AsciiOverTcp)
    }

    /// The settings of the serial line, unless the frames go over a network.
    pub const fn serial(self) -> Option<SerialSettings> {
        match self {
            Self::Rtu(serial) | Self::Ascii(serial) => Some(serial),
            Self::RtuOverTcp | Self::Tcp | Self::AsciiOverTcp => None,
        }
    }

    /// `RTU`, `TCP` or `ASCII`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Rtu(_) | Self::RtuOverTcp => "RTU",
            Self::Tcp => "TCP",
            Self::Ascii(_) | Self::AsciiOverTcp => "ASCII",
        }
    }

    /// The frame of a PDU of at most [`MAX_PDU`] bytes. Only TCP has a `transaction` id.
    pub fn wrap<'b>(
        self,
        transaction: u16,
        unit: u8,
        pdu: &[u8],
        buffer: &'b mut [u8; MAX_ANY_FRAME],
    ) -> &'b [u8] {
        match self {
            Self::Rtu(_) | Self::RtuOverTcp => rtu::rtu(unit, pdu, buffer),
            Self::Tcp => tcp::tcp(transaction, unit, pdu, buffer),
            Self::Ascii(_) | Self::AsciiOverTcp => ascii::wrap(unit, pdu, buffer),
        }
    }

    /// Takes one whole frame apart. `long_mbap_length` lets a TCP header announce too many bytes,
    /// and `buffer` is where an ASCII frame is decoded.
    pub fn unwrap<'f>(
        self,
        frame: &'f [u8],
        long_mbap_length: bool,
        buffer: &'f mut [u8; MAX_ANY_FRAME],
    ) -> Envelope<'f> {
        let mut envelope = match self {
            Self::Rtu(_) | Self::RtuOverTcp => rtu::unwrap(frame),
            Self::Tcp => tcp::unwrap(frame, long_mbap_length),
            Self::Ascii(_) | Self::AsciiOverTcp => ascii::unwrap(frame, buffer),
        };
        if envelope.pdu.len() > MAX_PDU {
            envelope
                .fault
                .get_or_insert(FrameFault::TooLong(envelope.pdu.len()));
        }
        envelope
    }
}
