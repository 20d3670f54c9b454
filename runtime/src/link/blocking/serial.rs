//! A serial port of the operating system.

use core::time::Duration;
use std::boxed::Box;
use std::io;
use std::path::Path;
use std::string::String;

use serialport::SerialPort;

use super::Transport;
use crate::link::{Framing, OpenError, Parity, SerialSettings, StopBits};

/// How far a port's baud rate may be from the one asked for, as a divisor: the standard's 1%.
const BAUD_TOLERANCE: u32 = 100;

pub struct Serial {
    path: String,
    settings: SerialSettings,
    port: Option<Box<dyn SerialPort>>,
}

/// Opens a port with exactly these settings.
pub fn open_serial(
    path: &Path,
    settings: SerialSettings,
) -> Result<Box<dyn SerialPort>, OpenError> {
    let path = path.to_string_lossy();
    open(&path, settings).map_err(|cause| OpenError::opening(&path, settings, cause))
}

fn unsupported(reason: &str) -> io::Error {
    io::Error::new(io::ErrorKind::Unsupported, reason)
}

fn open(path: &str, settings: SerialSettings) -> io::Result<Box<dyn SerialPort>> {
    if settings.data_bits != 8 {
        return Err(unsupported("Modbus RTU needs 8 data bits"));
    }
    if settings.baud == 0 {
        return Err(unsupported("a baud rate cannot be 0"));
    }
    let parity = match settings.parity {
        Parity::None => serialport::Parity::None,
        Parity::Even => serialport::Parity::Even,
        Parity::Odd => serialport::Parity::Odd,
    };
    let stop_bits = match settings.stop_bits {
        StopBits::One => serialport::StopBits::One,
        StopBits::Two => serialport::StopBits::Two,
        StopBits::OneAndAHalf => return Err(unsupported("the port cannot do 1.5 stop bits")),
    };
    // A pty has no parity, and stays locked if a process that had it exclusively is killed.
    let is_pty = std::fs::canonicalize(path).is_ok_and(|path| path.starts_with("/dev/pts"));
    let builder = serialport::new(path, settings.baud)
        .parity(parity)
        .stop_bits(stop_bits);
    #[cfg(unix)]
    let builder = builder.exclusive(!is_pty);
    let port = builder.open()?;
    // Drivers put in what they can do without a word.
    if port.baud_rate()?.abs_diff(settings.baud) > settings.baud / BAUD_TOLERANCE {
        return Err(unsupported("the port cannot do this baud rate"));
    }
    if port.stop_bits()? != stop_bits || !is_pty && port.parity()? != parity {
        return Err(unsupported("the port cannot do this character format"));
    }
    Ok(port)
}

impl Serial {
    pub fn open(path: &Path, settings: SerialSettings) -> Result<Self, OpenError> {
        Ok(Self {
            port: Some(open_serial(path, settings)?),
            path: path.to_string_lossy().into_owned(),
            settings,
        })
    }

    fn port(&mut self, timeout: Duration) -> io::Result<&mut dyn SerialPort> {
        let port = self
            .port
            .as_deref_mut()
            .ok_or(io::ErrorKind::NotConnected)?;
        port.set_timeout(timeout)?;
        Ok(port)
    }

    /// An adapter that is plugged in again gets another name while its old one is still open.
    fn close_if_broken<T>(&mut self, result: io::Result<T>) -> io::Result<T> {
        if result
            .as_ref()
            .is_err_and(|error| !crate::failure::is_silence(error))
        {
            self.port = None;
        }
        result
    }
}

impl Transport for Serial {
    fn framing(&self) -> Framing {
        Framing::Rtu(self.settings)
    }

    // There is no flush, which can block for ever: the core reckons when the last byte has left.
    fn send(&mut self, frame: &[u8], timeout: Duration) -> io::Result<()> {
        let result = self.port(timeout).and_then(|port| port.write_all(frame));
        self.close_if_broken(result)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let result = self.port(timeout).and_then(|port| port.read(buffer));
        self.close_if_broken(result)
    }

    fn reconnect(&mut self, _timeout: Duration) -> io::Result<()> {
        self.port = None;
        self.port = Some(open(&self.path, self.settings)?);
        Ok(())
    }
}
