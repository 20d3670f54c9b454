//! The bus that threads share.

mod fair;
pub mod line;
#[cfg(feature = "serial")]
pub mod serial;
pub mod socket;
pub mod transport;

use core::fmt::Display;
use core::time::Duration;
use std::boxed::Box;
use std::sync::Arc;

use line::BlockingSession;
use socket::Socket;
use transport::Transport;

use super::bus::{Bus, Link, Sealed, Shared, Target};
use super::endpoint::{Endpoint, Place};
use super::host::Traffic;
use super::hosted::CONNECT_TIMEOUT;
#[cfg(feature = "serial")]
use super::settings::LinkSettings;
use crate::failure::OpenError;

impl Bus {
    /// Opens a serial port for Modbus RTU, with the line settings in `link`.
    ///
    /// # Errors
    /// If the port cannot be opened, or cannot do exactly those settings.
    #[cfg(feature = "serial")]
    pub fn serial(
        path: impl AsRef<std::path::Path>,
        link: LinkSettings,
    ) -> Result<Self, OpenError> {
        Self::open(Endpoint::serial(path, link.serial))
    }

    /// Connects to a Modbus TCP device or gateway at `HOST:PORT`.
    ///
    /// # Errors
    /// If no connection is made within 5 s.
    pub fn tcp(address: impl Display) -> Result<Self, OpenError> {
        Self::open(Endpoint::tcp(address))
    }

    /// Connects to a gateway at `HOST:PORT` that passes RTU frames through unchanged.
    ///
    /// # Errors
    /// If no connection is made within 5 s.
    pub fn rtu_over_tcp(address: impl Display) -> Result<Self, OpenError> {
        Self::open(Endpoint::rtu_over_tcp(address))
    }

    /// Opens any port or connection.
    ///
    /// # Errors
    /// If a port cannot be opened or cannot do exactly what is asked, or no connection is made
    /// within 5 s.
    pub fn open(endpoint: Endpoint) -> Result<Self, OpenError> {
        Self::new(&endpoint, Some(CONNECT_TIMEOUT))
    }

    /// A bus that opens `endpoint` at its first call, and tries again at each call until it can.
    ///
    /// # Errors
    /// If `endpoint` could never be opened, such as an address without a port.
    pub fn lazy(endpoint: Endpoint) -> Result<Self, OpenError> {
        Self::new(&endpoint, None)
    }

    /// A bus over a stream that is already open.
    pub fn custom(transport: impl Transport) -> Self {
        let handle = line::new(Box::new(transport), true);
        Self::from_link(Shared { handle })
    }

    /// Says whether the RS-485 adapter hands back every byte that is sent. It holds for all clones.
    #[must_use]
    pub fn with_echo(self, echo: bool) -> Self {
        let handle = self.link().handle.with_echo(echo);
        Self::from_link(Shared { handle })
    }

    /// Shows `observer` the frames of the calls made through the returned bus and its clones.
    /// It runs while the line is held, so it must not use the bus.
    #[must_use]
    pub fn with_observer(self, observer: impl Fn(Traffic, &[u8]) + Send + Sync + 'static) -> Self {
        let handle = self.link().handle.with_observer(Arc::new(observer));
        Self::from_link(Shared { handle })
    }

    fn new(endpoint: &Endpoint, connect_within: Option<Duration>) -> Result<Self, OpenError> {
        endpoint.check()?;
        let mut transport: Box<dyn Transport> = match &endpoint.place {
            Place::Network(address) => Box::new(Socket::new(address.clone(), endpoint.framing)),
            #[cfg(feature = "serial")]
            Place::Port(..) => Box::new(serial::Serial::closed(endpoint)),
        };
        if let Some(timeout) = connect_within {
            transport
                .reconnect(timeout)
                .map_err(|cause| endpoint.error(cause))?;
        }
        let handle = line::new(transport, connect_within.is_some());
        Ok(Self::from_link(Shared { handle }))
    }
}

impl Sealed for Shared {}

impl Link for Shared {
    type Session<'a> = BlockingSession<'a>;

    #[inline]
    fn session<'a>(&'a self, target: &'a Target) -> BlockingSession<'a> {
        BlockingSession::new(&self.handle, target)
    }
}
