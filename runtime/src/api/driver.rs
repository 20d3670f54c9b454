//! Lets one `async fn` serve both kinds of bus.

use core::pin::Pin;
use core::task::{Context, Poll, Waker};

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

macro_rules! driver {
    ($Bus:ident, $Link:ident, $($manner:tt)*) => {
        impl<L: $Link> Driver for $Bus<L> {
            type Session<'a>
                = L::Session<'a>
            where
                Self: 'a;

            #[inline(always)]
            fn session<'a>(&'a self, target: &'a Target) -> Self::Session<'a> {
                self.link().session(target)
            }
        }
    };
}

for_both_buses!(driver);

/// Runs a future that waits only on a blocking bus, and so is ready at the first poll.
#[inline(always)]
pub fn run_to_end<F: Future>(mut future: Pin<&mut F>) -> F::Output {
    loop {
        if let Poll::Ready(output) = future
            .as_mut()
            .poll(&mut Context::from_waker(Waker::noop()))
        {
            return output;
        }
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
