//! The bus that tokio tasks share.

pub mod line;
#[cfg(feature = "serial")]
mod serial;
mod socket;
pub mod transport;

use core::fmt::Display;
use std::boxed::Box;
use std::sync::Arc;

use line::AsyncSession;
use socket::Socket;
use transport::{AsyncTransport, Wire};

#[cfg(feature = "serial")]
use super::blocking::serial::Serial;
use super::bus::{AsyncBus, AsyncLink, AsyncShared, Sealed, Target};
use super::endpoint::{Endpoint, Place};
use super::frame::Framing;
use super::host::Traffic;
use super::hosted::CONNECT_TIMEOUT;
#[cfg(feature = "serial")]
use super::settings::LinkSettings;
use crate::failure::OpenError;

impl AsyncBus {
    /// Opens a serial port for Modbus RTU, with the line settings in `link`.
    ///
    /// The port is read on tokio's blocking threads, which time a frame gap more finely than its
    /// timer can.
    ///
    /// # Errors
    /// If the port cannot be opened, or cannot do exactly those settings.
    #[cfg(feature = "serial")]
    pub fn serial(
        path: impl AsRef<std::path::Path>,
        link: LinkSettings,
    ) -> Result<Self, OpenError> {
        let port = Serial::open(&Endpoint::serial(path, link.serial))?;
        Ok(Self::custom(serial::Offloaded::new(port)))
    }

    /// Connects to a Modbus TCP device or gateway at `HOST:PORT`.
    ///
    /// # Errors
    /// If no connection is made within 5 s.
    pub fn tcp(address: impl Display) -> impl Future<Output = Result<Self, OpenError>> + Send {
        Self::open(Endpoint::tcp(address))
    }

    /// Connects to a gateway at `HOST:PORT` that passes RTU frames through unchanged.
    ///
    /// # Errors
    /// If no connection is made within 5 s.
    pub fn rtu_over_tcp(
        address: impl Display,
    ) -> impl Future<Output = Result<Self, OpenError>> + Send {
        Self::open(Endpoint::rtu_over_tcp(address))
    }

    /// Opens any port or connection.
    ///
    /// # Errors
    /// If a port cannot be opened or cannot do exactly what is asked, or no connection is made
    /// within 5 s.
    pub async fn open(endpoint: Endpoint) -> Result<Self, OpenError> {
        let mut wire = closed_wire(&endpoint)?;
        wire.reconnect(CONNECT_TIMEOUT)
            .await
            .map_err(|cause| endpoint.error(cause))?;
        Ok(Self::over(wire, endpoint.framing, true))
    }

    /// A bus that opens `endpoint` at its first call, and tries again at each call until it can.
    ///
    /// # Errors
    /// If `endpoint` could never be opened, such as an address without a port.
    pub fn lazy(endpoint: Endpoint) -> Result<Self, OpenError> {
        Ok(Self::over(closed_wire(&endpoint)?, endpoint.framing, false))
    }

    /// A bus over a stream that is already open.
    pub fn custom(transport: impl AsyncTransport) -> Self {
        let framing = transport.framing();
        Self::over(Wire::Custom(Box::new(transport)), framing, true)
    }

    /// Says whether the RS-485 adapter hands back every byte that is sent. It holds for all clones.
    #[must_use]
    pub fn with_echo(self, echo: bool) -> Self {
        let handle = self.link().handle.with_echo(echo);
        Self::from_link(AsyncShared { handle })
    }

    /// Shows `observer` the frames of the calls made through the returned bus and its clones.
    /// It runs while the line is held, so it should return quickly.
    #[must_use]
    pub fn with_observer(self, observer: impl Fn(Traffic, &[u8]) + Send + Sync + 'static) -> Self {
        let handle = self.link().handle.with_observer(Arc::new(observer));
        Self::from_link(AsyncShared { handle })
    }

    fn over(wire: Wire, framing: Framing, connected: bool) -> Self {
        let handle = line::new(wire, framing, connected);
        Self::from_link(AsyncShared { handle })
    }
}

fn closed_wire(endpoint: &Endpoint) -> Result<Wire, OpenError> {
    endpoint.check()?;
    Ok(match &endpoint.place {
        Place::Network(address) => Wire::Socket(Socket::new(address.clone())),
        #[cfg(feature = "serial")]
        Place::Port(..) => Wire::Custom(Box::new(serial::Offloaded::new(Serial::closed(endpoint)))),
    })
}

impl Sealed for AsyncShared {}

impl AsyncLink for AsyncShared {
    type Session<'a> = AsyncSession<'a>;

    #[inline]
    fn session<'a>(&'a self, target: &'a Target) -> AsyncSession<'a> {
        AsyncSession::new(&self.handle, target)
    }
}
