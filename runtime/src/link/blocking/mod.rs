//! The bus that threads share.

mod fair;
#[cfg(feature = "serial")]
pub mod serial;
mod socket;

use core::fmt::Display;
use core::time::Duration;
use std::boxed::Box;
use std::io;
use std::sync::Arc;
use std::time::Instant;

use fair::{FairLock, Guard};
use socket::Socket;

use super::bus::Sealed;
use super::hosted::Handle;
use super::protocol::{self, Call, Protocol, Step};
use super::{
    Bus, Failure, Framing, IoError, Link, LinkSettings, OpenError, Request, Session, Shared,
    Target, Traffic,
};

/// A stream of bytes for [`Bus::custom`]: a tunnel, a port opened in a special way, a simulation.
pub trait Transport: Send + 'static {
    /// How requests are put on the stream. It is asked once.
    fn framing(&self) -> Framing;

    /// Sends all of `frame`, or fails within `timeout`.
    fn send(&mut self, frame: &[u8], timeout: Duration) -> io::Result<()>;

    /// Reads some bytes, waiting at most `timeout` for the first. With a timeout of zero it must
    /// still return what has come already.
    ///
    /// As with [`io::Read`], `Ok(0)` means that the stream is closed, and an error of the kind
    /// `TimedOut` or `WouldBlock` that nothing came.
    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize>;

    /// Closes the stream and opens it again, after an error. By default the stream is kept.
    fn reconnect(&mut self, _timeout: Duration) -> io::Result<()> {
        Ok(())
    }

    /// The time on a simulated clock; by default `None`, for real time.
    ///
    /// On a simulated clock, [`receive`](Self::receive) moves the clock on instead of waiting, and
    /// the bus calls [`advance`](Self::advance) instead of sleeping.
    fn virtual_now(&self) -> Option<Duration> {
        None
    }

    /// Moves a simulated clock on.
    fn advance(&mut self, _by: Duration) {}
}

pub type SharedLine = FairLock<Line>;

pub struct Line {
    protocol: Protocol,
    transport: Box<dyn Transport>,
    opened: Instant,
}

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
        serial::Serial::open(path.as_ref(), link.serial).map(Self::custom)
    }

    /// Connects to a Modbus TCP device or gateway at `HOST:PORT`.
    ///
    /// # Errors
    /// If no connection is made within 5 s.
    pub fn tcp(address: impl Display) -> Result<Self, OpenError> {
        Socket::open(&address, Framing::Tcp).map(Self::custom)
    }

    /// Connects to a gateway at `HOST:PORT` that passes RTU frames through unchanged.
    ///
    /// # Errors
    /// If no connection is made within 5 s.
    pub fn rtu_over_tcp(address: impl Display) -> Result<Self, OpenError> {
        Socket::open(&address, Framing::RtuOverTcp).map(Self::custom)
    }

    /// A bus over a stream that is already open.
    pub fn custom(transport: impl Transport) -> Self {
        let framing = transport.framing();
        let line = Line {
            protocol: Protocol::new(framing, transport.virtual_now().unwrap_or_default()),
            transport: Box::new(transport),
            opened: Instant::now(),
        };
        let handle = Handle::new(FairLock::new(line), framing);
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
}

impl Shared {
    /// Sees `call` through from `step`. The line is let go during a rest, unless `keeping`.
    fn finish<'a>(
        &'a self,
        mut line: Guard<'a, Line>,
        keeping: bool,
        call: &mut Call<'_>,
        mut step: Option<Step>,
    ) -> Guard<'a, Line> {
        while let Some(rest) = line.drive(call, step.take(), &self.handle) {
            if line.transport.virtual_now().is_some() {
                line.transport.advance(rest);
            } else if keeping {
                std::thread::sleep(rest);
            } else {
                line = line.unlocked(|| std::thread::sleep(rest));
            }
        }
        line
    }
}

fn now(transport: &dyn Transport, opened: &Instant) -> Duration {
    transport.virtual_now().unwrap_or_else(|| opened.elapsed())
}

impl Line {
    /// Takes the core's short cut if it is open, and returns the step after it.
    fn express(&mut self, call: &mut Call<'_>, handle: &Handle<SharedLine>) -> Option<Step> {
        let Self {
            protocol,
            transport,
            opened,
        } = self;
        let timeout = protocol.express(call, &handle.host(|| now(&**transport, opened)))?;
        let began = transport.virtual_now().ok_or_else(Instant::now);
        let result = IoError::from_done(transport.send(protocol.frame(), timeout)).and_then(|_| {
            protocol.express_sent();
            IoError::from_read(transport.receive(protocol.space(), timeout))
        });
        let began = || began.unwrap_or_else(|instant| instant - *opened);
        Some(protocol.express_result(
            call,
            result,
            began,
            &handle.host(|| now(&**transport, opened)),
        ))
    }

    /// Carries out steps until the call is done, or has to rest for the time returned.
    fn drive(
        &mut self,
        call: &mut Call<'_>,
        first: Option<Step>,
        handle: &Handle<SharedLine>,
    ) -> Option<Duration> {
        let Self {
            protocol,
            transport,
            opened,
        } = self;
        protocol.echo = handle.echo();
        let mut step = first
            .unwrap_or_else(|| protocol.start(call, &handle.host(|| now(&**transport, opened))));
        loop {
            let result = match step {
                Step::Connect(timeout) => IoError::from_done(transport.reconnect(timeout)),
                Step::Send(timeout) => {
                    IoError::from_done(transport.send(protocol.frame(), timeout))
                }
                Step::Receive(timeout) => {
                    IoError::from_read(transport.receive(protocol.space(), timeout))
                }
                Step::Rest(rest) => return Some(rest),
                Step::Done => return None,
            };
            step = protocol.advance(call, result, &handle.host(|| now(&**transport, opened)));
        }
    }
}

impl Sealed for Shared {}

pub struct SharedSession<'a> {
    link: &'a Shared,
    target: &'a Target,
    line: Option<Guard<'a, Line>>,
    keeping: bool,
}

impl SharedSession<'_> {
    fn transact(&mut self, request: &Request) -> Result<&[u8], Failure> {
        let handle = &self.link.handle;
        let mut call = Call::new(self.target, request);
        let kept = self.line.take().filter(|_| self.keeping);
        let mut line = kept
            .or_else(|| handle.line().lock())
            .ok_or(Failure::REENTERED)?;
        let step = line.express(&mut call, handle);
        if !matches!(step, Some(Step::Done)) {
            line = self.link.finish(line, self.keeping, &mut call, step);
        }
        self.keeping = request.keeps_bus;
        if self.keeping {
            line.keep();
        }
        self.line.insert(line).protocol.result(&call)
    }
}

impl Session for SharedSession<'_> {
    fn send(&mut self, request: &Request) -> impl Future<Output = Result<&[u8], Failure>> {
        core::future::ready(self.transact(request))
    }

    fn pause(&mut self, time: Duration) -> impl Future<Output = ()> {
        let mut line = self.line.take().or_else(|| self.link.handle.line().lock());
        let simulated = line
            .as_mut()
            .filter(|line| line.transport.virtual_now().is_some());
        let advanced = simulated.map(|line| line.transport.advance(time));
        self.line = line.filter(|_| self.keeping);
        if advanced.is_none() {
            std::thread::sleep(time);
        }
        core::future::ready(())
    }

    fn request_cost(&self) -> u32 {
        self.link.request_cost(&self.target.settings)
    }
}

impl Link for Shared {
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
