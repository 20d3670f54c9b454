//! What a blocking bus reads and writes.

use core::time::Duration;
use std::io;

use crate::link::frame::Framing;

/// A stream of bytes for [`Bus::custom`](crate::Bus::custom): a tunnel, a port opened in a special way, a simulation.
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
