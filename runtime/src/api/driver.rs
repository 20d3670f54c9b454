//! Lets one `async fn` serve both kinds of bus.

use modbind_macros::also_blocking;

use crate::link::{AsyncBus, AsyncLink, Bus, Link, Session, Target};

/// Either kind of bus.
pub trait Driver {
    /// One operation's use of it.
    type Session<'a>: Session
    where
        Self: 'a;

    /// Does no I/O and takes no lock.
    fn session<'a>(&'a self, target: &'a Target) -> Self::Session<'a>;
}

#[also_blocking]
impl<L: AsyncLink> Driver for AsyncBus<L> {
    type Session<'a>
        = L::Session<'a>
    where
        Self: 'a;

    #[inline(always)]
    fn session<'a>(&'a self, target: &'a Target) -> Self::Session<'a> {
        self.link().session(target)
    }
}

/// An [`AsyncLink`] whose calls may move between threads, as `tokio::spawn` asks.
///
/// The links of a microcontroller cannot, so `AsyncLink` alone does not promise it. A function that
/// is generic over the link and spawns a task needs this bound:
///
/// ```
/// use modbind_runtime::{AsyncBus, Error, Raw, SendLink};
/// use tokio::task::JoinHandle;
///
/// fn start<L: SendLink>(device: Raw<AsyncBus<L>>) -> JoinHandle<Result<(), Error>> {
///     tokio::spawn(async move { device.write_coil(0, true).await })
/// }
/// ```
#[cfg(feature = "tokio")]
pub trait SendLink:
    for<'a> AsyncLink<Session<'a> = <crate::AsyncShared as AsyncLink>::Session<'a>>
    + Send
    + Sync
    + 'static
{
}

#[cfg(feature = "tokio")]
impl SendLink for crate::AsyncShared {}
