use core::pin::pin;
use core::task::{Context, Waker};
use core::time::Duration;

use super::settings::LinkSettings;
use crate::failure::Failure;
use crate::pdu::Request;

/// Whom a request is for.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    /// The unit id; 0 for a broadcast.
    pub unit: u8,
    /// Whether every device on the line is meant.
    pub broadcast: bool,
    /// The device's timing and quirks.
    pub settings: LinkSettings,
}

/// One operation as a series of requests. It does no I/O, so every driver can run it.
pub trait Exchange {
    /// What to send next; `None` when the operation is over.
    fn next_request(&mut self) -> Option<Request>;

    /// Takes the result of the last request: the data of a checked reply (after the byte count of
    /// a read, after the code of a vendor function, empty for a write), or why there is none.
    fn accept(&mut self, reply: Result<&[u8], Failure>);
}

/// One operation's use of a line. On a blocking line, its futures are ready at the first poll.
///
/// After a request with [`keeps_bus`](Request::keeps_bus), the line is kept until the next one.
/// After any other, it is given up by the next `send`, `pause` or drop, so that nothing which
/// might use the bus may run before one of those.
pub trait Session {
    /// Sends `request`, and gives the data of its checked reply: see [`Expect`](crate::pdu::Expect).
    fn send(&mut self, request: &Request) -> impl Future<Output = Result<&[u8], Failure>>;

    /// Waits on the bus's own clock.
    fn pause(&mut self, time: Duration) -> impl Future<Output = ()>;

    /// The planner's cost of one more request on this line.
    fn request_cost(&self) -> u32;
}

async fn run_exchange(mut session: impl Session, exchange: &mut impl Exchange) {
    while let Some(request) = &exchange.next_request() {
        exchange.accept(session.send(request).await);
    }
}

/// Cannot be named outside the runtime.
pub trait Sealed {}

/// A handle on a blocking line. Only the runtime implements it.
pub trait Link: Clone + Sealed {
    #[doc(hidden)]
    type Session<'a>: Session
    where
        Self: 'a;

    /// Begins an operation on `target`. It does no I/O and takes no lock.
    #[doc(hidden)]
    fn session<'a>(&'a self, target: &'a Target) -> Self::Session<'a>;

    /// Sends each request of `exchange` in turn and hands it each result.
    #[doc(hidden)]
    fn run<E: Exchange>(&self, target: &Target, exchange: &mut E) {
        let run = pin!(run_exchange(self.session(target), exchange));
        _ = run.poll(&mut Context::from_waker(Waker::noop()));
    }

    /// The planner's cost of one more request on this line.
    #[doc(hidden)]
    fn request_cost(&self, settings: &LinkSettings) -> u32;
}

/// A handle on an async line. Only the runtime implements it.
pub trait AsyncLink: Clone + Sealed {
    #[doc(hidden)]
    type Session<'a>: Session
    where
        Self: 'a;

    /// Begins an operation on `target`. It does no I/O and takes no lock.
    #[doc(hidden)]
    fn session<'a>(&'a self, target: &'a Target) -> Self::Session<'a>;

    /// Sends each request of `exchange` in turn and hands it each result.
    #[doc(hidden)]
    fn run<E: Exchange>(&self, target: &Target, exchange: &mut E) -> impl Future<Output = ()> {
        async move { run_exchange(self.session(target), exchange).await }
    }

    /// The planner's cost of one more request on this line.
    #[doc(hidden)]
    fn request_cost(&self, settings: &LinkSettings) -> u32;
}

/// The line behind a [`Bus`] that threads share.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shared {
    #[cfg(feature = "std")]
    pub(super) handle: super::hosted::Handle<super::blocking::line::SharedLine>,
}

/// The line behind an [`AsyncBus`] that tasks share.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AsyncShared {
    #[cfg(feature = "tokio")]
    pub(super) handle: super::hosted::Handle<super::tokio::line::SharedLine>,
}

/// A line on which calls block. Clones share the line.
#[derive(Clone, Debug)]
pub struct Bus<L = Shared> {
    link: L,
}

/// A line on which calls are awaited. Clones share the line.
#[derive(Clone, Debug)]
pub struct AsyncBus<L = AsyncShared> {
    link: L,
}

#[doc(hidden)]
impl<L> Bus<L> {
    pub const fn from_link(link: L) -> Self {
        Self { link }
    }

    pub const fn link(&self) -> &L {
        &self.link
    }
}

#[doc(hidden)]
impl<L> AsyncBus<L> {
    pub const fn from_link(link: L) -> Self {
        Self { link }
    }

    pub const fn link(&self) -> &L {
        &self.link
    }
}
