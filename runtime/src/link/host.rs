//! What the protocol core asks of its surroundings, and what it shows them.

use super::time::Ticks;

/// What became of some bytes on the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Traffic {
    /// A whole request.
    Sent,
    /// A whole reply to it.
    Received,
    /// Anything else that came: noise, an echo, a damaged frame, a late reply.
    Discarded,
}

/// A clock, and whoever watches the line.
pub trait Host {
    /// Whether another caller can take the line while a call rests.
    const SHARED: bool = true;

    /// The time since any fixed moment.
    fn now(&self) -> Ticks;

    fn observe(&self, _traffic: Traffic, _bytes: &[u8]) {}

    /// Shows `bytes` to the observer and to the log.
    #[inline]
    fn report(&self, traffic: Traffic, bytes: &[u8]) {
        #[cfg(feature = "log")]
        log::debug!(target: "modbind", "{traffic:?} {}", crate::failure::Hex(bytes));
        self.observe(traffic, bytes);
    }
}
