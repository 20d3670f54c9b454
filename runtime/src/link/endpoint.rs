//! What a bus opens: a serial port or a network address.

use core::fmt::Display;
use std::io;
#[cfg(feature = "serial")]
use std::path::{Path, PathBuf};
use std::string::{String, ToString};

use super::frame::Framing;
#[cfg(feature = "serial")]
use super::settings::{SerialSettings, StopBits};
use crate::failure::OpenError;

/// What switches an RS-485 transceiver between sending and receiving.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Direction {
    /// The adapter does it, as nearly all USB adapters do, or the system has been set up to.
    #[default]
    Automatic,
    /// The bus sets RTS while it sends. On a busy machine it may clear it too late for the reply.
    Rts,
    /// The bus clears RTS while it sends.
    InvertedRts,
    /// The Linux driver sets RTS while it sends: the port's RS-485 mode.
    Rs485,
    /// The Linux driver clears RTS while it sends.
    InvertedRs485,
}

#[derive(Clone, Debug)]
pub(super) enum Place {
    Network(String),
    #[cfg(feature = "serial")]
    Port(PathBuf, SerialSettings),
}

/// A serial port or a network address, with its framing and options, for [`Bus::open`] and
/// [`Bus::lazy`].
///
/// [`Bus::open`]: crate::Bus::open
/// [`Bus::lazy`]: crate::Bus::lazy
#[derive(Clone, Debug)]
pub struct Endpoint {
    pub(super) place: Place,
    pub(super) framing: Framing,
    pub(super) direction: Direction,
    pub(super) dtr: Option<bool>,
}

impl Endpoint {
    const fn new(place: Place, framing: Framing) -> Self {
        Self {
            place,
            framing,
            direction: Direction::Automatic,
            dtr: None,
        }
    }

    /// A Modbus TCP device or gateway at `HOST:PORT`.
    pub fn tcp(address: impl Display) -> Self {
        Self::new(Place::Network(address.to_string()), Framing::Tcp)
    }

    /// A gateway at `HOST:PORT` that passes RTU frames through unchanged.
    pub fn rtu_over_tcp(address: impl Display) -> Self {
        Self::new(Place::Network(address.to_string()), Framing::RtuOverTcp)
    }

    /// A gateway at `HOST:PORT` that passes ASCII frames through unchanged.
    pub fn ascii_over_tcp(address: impl Display) -> Self {
        Self::new(Place::Network(address.to_string()), Framing::AsciiOverTcp)
    }

    /// Modbus RTU on a serial port.
    #[cfg(feature = "serial")]
    pub fn serial(path: impl AsRef<Path>, serial: SerialSettings) -> Self {
        Self::new(
            Place::Port(path.as_ref().into(), serial),
            Framing::Rtu(serial),
        )
    }

    /// Modbus ASCII on a serial port, with 7 or 8 data bits.
    #[cfg(feature = "serial")]
    pub fn serial_ascii(path: impl AsRef<Path>, serial: SerialSettings) -> Self {
        Self::new(
            Place::Port(path.as_ref().into(), serial),
            Framing::Ascii(serial),
        )
    }

    /// Says what switches a serial port's transceiver.
    #[must_use]
    pub fn with_direction(self, direction: Direction) -> Self {
        Self { direction, ..self }
    }

    /// Sets or clears a serial port's DTR each time that it is opened. By default it is set.
    #[must_use]
    pub fn with_dtr(self, dtr: bool) -> Self {
        Self {
            dtr: Some(dtr),
            ..self
        }
    }

    /// Refuses what could never be opened.
    pub(super) fn check(&self) -> Result<(), OpenError> {
        let reason = match &self.place {
            Place::Network(address) => {
                let port = address
                    .rsplit_once(':')
                    .map(|(_, port)| port.parse::<u16>());
                if !matches!(port, Some(Ok(_))) {
                    let cause =
                        io::Error::new(io::ErrorKind::InvalidInput, "the port is missing or wrong");
                    return Err(self.error(cause));
                }
                let has_options = self.direction != Direction::Automatic || self.dtr.is_some();
                has_options.then_some("only a serial port has RTS and DTR")
            }
            #[cfg(feature = "serial")]
            Place::Port(_, serial) => match (self.framing.is_ascii(), serial.data_bits) {
                (false, ..=7 | 9..) => Some("Modbus RTU needs 8 data bits"),
                (true, ..=6 | 9..) => Some("Modbus ASCII needs 7 or 8 data bits"),
                _ if serial.baud == 0 => Some("a baud rate cannot be 0"),
                _ => (serial.stop_bits == StopBits::OneAndAHalf)
                    .then_some("the port cannot do 1.5 stop bits"),
            },
        };
        reason.map_or(Ok(()), |reason| {
            Err(self.error(io::Error::new(io::ErrorKind::Unsupported, reason)))
        })
    }

    pub(super) fn error(&self, cause: io::Error) -> OpenError {
        match &self.place {
            Place::Network(address) => OpenError::connecting(address, cause),
            #[cfg(feature = "serial")]
            Place::Port(path, serial) => OpenError::opening(&path.to_string_lossy(), serial, cause),
        }
    }
}
