//! The bus that tokio tasks share.

#[cfg(feature = "serial")]
mod serial;
mod socket;
mod transport;

use core::fmt::Display;
use core::time::Duration;
use std::boxed::Box;
use std::string::ToString;
use std::sync::Arc;

use socket::Socket;
use tokio::sync::{Mutex, MutexGuard};
use tokio::time::Instant;
pub use transport::AsyncTransport;
use transport::Wire;

use super::bus::Sealed;
use super::hosted::Handle;
use super::protocol::{self, Call, Protocol, Step};
use super::{
    AsyncBus, AsyncLink, AsyncShared, Failure, Framing, IoError, LinkSettings, OpenError, Request,
    Session, Target, Traffic,
};

/// Tokio's mutex serves tasks in the order in which they ask.
pub type SharedLine = Mutex<Line>;

pub struct Line {
    protocol: Protocol,
    wire: Wire,
    opened: Instant,
}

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
        serial::Offloaded::open(path.as_ref(), link.serial).map(Self::custom)
    }

    /// Connects to a Modbus TCP device or gateway at `HOST:PORT`.
    ///
    /// # Errors
    /// If no connection is made within 5 s.
    pub fn tcp(address: impl Display) -> impl Future<Output = Result<Self, OpenError>> + Send {
        Self::connect(address.to_string(), Framing::Tcp)
    }

    /// Connects to a gateway at `HOST:PORT` that passes RTU frames through unchanged.
    ///
    /// # Errors
    /// If no connection is made within 5 s.
    pub fn rtu_over_tcp(
        address: impl Display,
    ) -> impl Future<Output = Result<Self, OpenError>> + Send {
        Self::connect(address.to_string(), Framing::RtuOverTcp)
    }

    /// A bus over a stream that is already open.
    pub fn custom(transport: impl AsyncTransport) -> Self {
        let framing = transport.framing();
        Self::over(Wire::Custom(Box::new(transport)), framing)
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

    async fn connect(address: std::string::String, framing: Framing) -> Result<Self, OpenError> {
        Ok(Self::over(
            Wire::Socket(Socket::open(address).await?),
            framing,
        ))
    }

    fn over(wire: Wire, framing: Framing) -> Self {
        let line = Line {
            protocol: Protocol::new(framing, wire.virtual_now().unwrap_or_default()),
            wire,
            opened: Instant::now(),
        };
        let handle = Handle::new(Mutex::new(line), framing);
        Self::from_link(AsyncShared { handle })
    }
}

impl AsyncShared {
    /// Sees `call` through from `step`. The line is let go during a rest, unless `keeping`.
    async fn finish<'a>(
        &'a self,
        mut line: MutexGuard<'a, Line>,
        keeping: bool,
        call: &mut Call<'_>,
        mut step: Option<Step>,
    ) -> MutexGuard<'a, Line> {
        // A simulated transport never waits, and would starve the other tasks.
        tokio::task::coop::consume_budget().await;
        while let Some(rest) = line.drive(call, step.take(), &self.handle).await {
            if line.wire.virtual_now().is_some() {
                line.wire.advance(rest);
            } else if keeping {
                tokio::time::sleep(rest).await;
            } else {
                drop(line);
                tokio::time::sleep(rest).await;
                line = self.handle.line().lock().await;
            }
        }
        line
    }
}

fn now(wire: &Wire, opened: &Instant) -> Duration {
    wire.virtual_now().unwrap_or_else(|| opened.elapsed())
}

impl Line {
    /// Takes the core's short cut if it is open, and returns the step after it.
    #[inline]
    async fn express(&mut self, call: &mut Call<'_>, handle: &Handle<SharedLine>) -> Option<Step> {
        let Self {
            protocol,
            wire,
            opened,
        } = self;
        let connection = wire.connection()?;
        let timeout = protocol.express(call, &handle.host(|| opened.elapsed()))?;
        let began = Instant::now();
        let mut result = IoError::from_done(connection.send(protocol.frame(), timeout).await);
        if result.is_ok() {
            protocol.express_sent();
            result = IoError::from_read(connection.receive(protocol.space(), timeout).await);
        }
        Some(protocol.express_result(
            call,
            result,
            || began - *opened,
            &handle.host(|| opened.elapsed()),
        ))
    }

    /// Carries out steps until the call is done, or has to rest for the time returned.
    async fn drive(
        &mut self,
        call: &mut Call<'_>,
        first: Option<Step>,
        handle: &Handle<SharedLine>,
    ) -> Option<Duration> {
        let Self {
            protocol,
            wire,
            opened,
        } = self;
        protocol.echo = handle.echo();
        let mut step =
            first.unwrap_or_else(|| protocol.start(call, &handle.host(|| now(wire, opened))));
        loop {
            let result = match step {
                Step::Connect(timeout) => IoError::from_done(wire.reconnect(timeout).await),
                Step::Send(timeout) => {
                    IoError::from_done(wire.send(protocol.frame(), timeout).await)
                }
                Step::Receive(timeout) => {
                    IoError::from_read(wire.receive(protocol.space(), timeout).await)
                }
                Step::Rest(rest) => return Some(rest),
                Step::Done => return None,
            };
            step = protocol.advance(call, result, &handle.host(|| now(wire, opened)));
        }
    }
}

impl Sealed for AsyncShared {}

pub struct SharedSession<'a> {
    link: &'a AsyncShared,
    target: &'a Target,
    line: Option<MutexGuard<'a, Line>>,
    keeping: bool,
}

impl Session for SharedSession<'_> {
    async fn send(&mut self, request: &Request) -> Result<&[u8], Failure> {
        let handle = &self.link.handle;
        let mut call = Call::new(self.target, request);
        let kept = self.line.take().filter(|_| self.keeping);
        // `try_lock` is cheaper, and fails while anyone is waiting.
        let mut line = match kept.or_else(|| handle.line().try_lock().ok()) {
            Some(line) => line,
            None => handle.line().lock().await,
        };
        let step = line.express(&mut call, handle).await;
        if !matches!(step, Some(Step::Done)) {
            line = self.link.finish(line, self.keeping, &mut call, step).await;
        }
        self.keeping = request.keeps_bus;
        self.line.insert(line).protocol.result(&call)
    }

    async fn pause(&mut self, time: Duration) {
        let mut line = match self.line.take() {
            Some(line) => line,
            None => self.link.handle.line().lock().await,
        };
        let advanced = line.wire.virtual_now().map(|_| line.wire.advance(time));
        self.line = self.keeping.then_some(line);
        if advanced.is_none() {
            tokio::time::sleep(time).await;
        }
    }

    fn request_cost(&self) -> u32 {
        self.link.request_cost(&self.target.settings)
    }
}

impl AsyncLink for AsyncShared {
    type Session<'a> = SharedSession<'a>;

    fn session<'a>(&'a self, target: &'a Target) -> SharedSession<'a> {
        SharedSession {
            link: self,
            target,
            line: None,
            keeping: false,
        }
    }

    #[inline]
    fn request_cost(&self, settings: &LinkSettings) -> u32 {
        protocol::request_cost(self.handle.framing(), settings)
    }
}
