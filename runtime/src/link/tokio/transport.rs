//! What an async bus reads and writes.

use core::pin::Pin;
use core::time::Duration;
use std::boxed::Box;
use std::io;

use super::socket::Socket;
use crate::failure::IoError;
use crate::link::frame::Framing;

/// A stream of bytes for [`AsyncBus::custom`](crate::AsyncBus::custom). Each method does what the
/// one of that name in [`Transport`](crate::Transport) does, and may be written as an `async fn`.
pub trait AsyncTransport: Send + 'static {
    /// How requests are put on the stream.
    fn framing(&self) -> Framing;

    /// Sends all of `frame`, or fails within `timeout`. If the future is dropped, whatever is still
    /// going to be sent must have been by the time that the next `receive` ends.
    fn send(
        &mut self,
        frame: &[u8],
        timeout: Duration,
    ) -> impl Future<Output = io::Result<()>> + Send;

    /// Reads some bytes, waiting at most `timeout`. No byte may be lost if the future is dropped.
    fn receive(
        &mut self,
        buffer: &mut [u8],
        timeout: Duration,
    ) -> impl Future<Output = io::Result<usize>> + Send;

    /// Closes the stream and opens it again, after an error. By default the stream is kept.
    fn reconnect(&mut self, _timeout: Duration) -> impl Future<Output = io::Result<()>> + Send {
        async { Ok(()) }
    }

    /// The time on a simulated clock; by default `None`, for tokio's clock.
    fn virtual_now(&self) -> Option<Duration> {
        None
    }

    /// Moves a simulated clock on.
    fn advance(&mut self, _by: Duration) {}
}

type Boxed<'a, T> = Pin<Box<dyn Future<Output = io::Result<T>> + Send + 'a>>;

/// [`AsyncTransport`] in a form that can be a trait object.
pub trait Erased: Send {
    fn send<'a>(&'a mut self, frame: &'a [u8], timeout: Duration) -> Boxed<'a, ()>;
    fn receive<'a>(&'a mut self, buffer: &'a mut [u8], timeout: Duration) -> Boxed<'a, usize>;
    fn reconnect(&mut self, timeout: Duration) -> Boxed<'_, ()>;
    fn virtual_now(&self) -> Option<Duration>;
    fn advance(&mut self, by: Duration);
}

impl<T: AsyncTransport> Erased for T {
    fn send<'a>(&'a mut self, frame: &'a [u8], timeout: Duration) -> Boxed<'a, ()> {
        Box::pin(AsyncTransport::send(self, frame, timeout))
    }

    fn receive<'a>(&'a mut self, buffer: &'a mut [u8], timeout: Duration) -> Boxed<'a, usize> {
        Box::pin(AsyncTransport::receive(self, buffer, timeout))
    }

    fn reconnect(&mut self, timeout: Duration) -> Boxed<'_, ()> {
        Box::pin(AsyncTransport::reconnect(self, timeout))
    }

    fn virtual_now(&self) -> Option<Duration> {
        AsyncTransport::virtual_now(self)
    }

    fn advance(&mut self, by: Duration) {
        AsyncTransport::advance(self, by);
    }
}

/// A socket is kept apart from the other transports so that its futures need no allocation.
pub enum Wire {
    Socket(Socket),
    Custom(Box<dyn Erased>),
}

impl Wire {
    pub async fn send(&mut self, frame: &[u8], timeout: Duration) -> Result<usize, IoError> {
        IoError::from_done(match self {
            Self::Socket(socket) => socket.send(frame, timeout).await,
            Self::Custom(custom) => custom.send(frame, timeout).await,
        })
    }

    pub async fn receive(
        &mut self,
        buffer: &mut [u8],
        timeout: Duration,
    ) -> Result<usize, IoError> {
        IoError::from_read(match self {
            Self::Socket(socket) => socket.receive(buffer, timeout).await,
            Self::Custom(custom) => {
                // A simulated transport never waits, and would starve the other tasks.
                tokio::task::coop::consume_budget().await;
                custom.receive(buffer, timeout).await
            }
        })
    }

    pub fn reconnect(&mut self, timeout: Duration) -> Boxed<'_, ()> {
        match self {
            Self::Socket(socket) => Box::pin(socket.reconnect(timeout)),
            Self::Custom(custom) => custom.reconnect(timeout),
        }
    }

    pub fn virtual_now(&self) -> Option<Duration> {
        match self {
            Self::Socket(_) => None,
            Self::Custom(custom) => custom.virtual_now(),
        }
    }

    pub fn advance(&mut self, by: Duration) {
        if let Self::Custom(custom) = self {
            custom.advance(by);
        }
    }
}
