//! Time as the core counts it.

use core::time::Duration;

use crate::link::SerialSettings;

/// A moment or a span, in nanoseconds. Sums saturate, so `Duration::MAX` just means "never".
pub type Nanos = core::num::Saturating<u64>;

pub const ZERO: Nanos = from_nanos(0);

pub const LONGEST_WAIT: Duration = Duration::from_secs(3600);

pub const fn from_nanos(nanos: u64) -> Nanos {
    core::num::Saturating(nanos)
}

#[inline]
pub fn nanos(duration: Duration) -> Nanos {
    let seconds = from_nanos(duration.as_secs());
    seconds * from_nanos(1_000_000_000) + from_nanos(duration.subsec_nanos().into())
}

/// A wait that any timer can take. The core asks again if it is too short.
#[inline]
pub fn wait(span: Nanos) -> Duration {
    Duration::from_nanos(span.min(nanos(LONGEST_WAIT)).0)
}

/// The pace of a serial line.
#[derive(Clone, Copy, Debug)]
pub struct Pace {
    character: Nanos,
    /// The standard's least silence between frames.
    pub silence: Nanos,
}

impl Pace {
    pub fn of(serial: SerialSettings) -> Self {
        // The standard counts 11 bits even on a line that sends 10.
        let bits = serial.character_bits().max(11);
        let baud = u64::from(serial.baud.max(1));
        let silence_micros = match baud {
            ..=19200 => (bits * 3_500_000).div_ceil(baud),
            _ => 1750,
        };
        Self {
            character: from_nanos((bits * 1_000_000_000).div_ceil(baud)),
            silence: from_nanos(silence_micros * 1000),
        }
    }

    /// How long `bytes` bytes are on the wire.
    pub fn wire_time(self, bytes: usize) -> Nanos {
        self.character * from_nanos(bytes as u64)
    }

    /// The longest pause believed to occur inside a frame. USB adapters make pauses of 16 ms.
    pub fn longest_pause(self) -> Nanos {
        from_nanos(50_000_000) + self.silence
    }
}
