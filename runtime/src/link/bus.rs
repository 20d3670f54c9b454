use super::{Failure, LinkSettings, Request};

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

/// Cannot be named outside the runtime.
pub trait Sealed {}

/// A handle on a blocking line. Only the runtime implements it.
pub trait Link: Clone + Sealed {
    /// Sends each request of `exchange` in turn and hands it each result.
    #[doc(hidden)]
    fn run<E: Exchange>(&self, target: &Target, exchange: &mut E);

    /// The planner's cost of one more request on this line.
    #[doc(hidden)]
    fn request_cost(&self, settings: &LinkSettings) -> u32;
}

/// A handle on an async line. Only the runtime implements it.
pub trait AsyncLink: Clone + Sealed {
    /// Sends each request of `exchange` in turn and hands it each result.
    #[doc(hidden)]
    fn run<E: Exchange>(&self, target: &Target, exchange: &mut E) -> impl Future<Output = ()>;

    /// The planner's cost of one more request on this line.
    #[doc(hidden)]
    fn request_cost(&self, settings: &LinkSettings) -> u32;
}

/// The line behind a [`Bus`] that threads share.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shared {
    #[cfg(feature = "std")]
    pub(super) handle: super::hosted::Handle<super::blocking::SharedLine>,
}

/// The line behind an [`AsyncBus`] that tasks share.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AsyncShared {
    #[cfg(feature = "tokio")]
    pub(super) handle: super::hosted::Handle<super::tokio::SharedLine>,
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
