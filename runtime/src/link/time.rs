//! Time as the protocol core counts it.

use core::time::Duration;

use super::settings::SerialSettings;

/// A moment or a span in nanoseconds. Sums need no checks, because [`moment`] and [`span`] limit
/// what goes into them.
pub type Nanos = i64;

pub const MILLISECOND: Nanos = 1_000_000;

/// A wait that any timer can take. The core asks again if it is too short.
pub const LONGEST_WAIT: Nanos = 3_600_000 * MILLISECOND;

fn nanos(duration: Duration, most_seconds: u32) -> Nanos {
    let seconds = duration.as_secs().min(most_seconds.into()) as u32;
    Nanos::from(seconds) * 1_000_000_000 + Nanos::from(duration.subsec_nanos())
}

/// What a clock reads, up to 136 years.
#[inline]
pub fn moment(reading: Duration) -> Nanos {
    nanos(reading, u32::MAX)
}

/// A setting, of which anything over eight years just means "for ever".
#[inline]
pub fn span(setting: &Duration) -> Nanos {
    nanos(*setting, (1 << 28) - 1)
}

/// `span` as a timer's argument.
#[inline]
pub fn wait(span: Nanos) -> Duration {
    Duration::from_nanos(span.clamp(0, LONGEST_WAIT) as u64)
}

/// How long `bits` bits are on a serial line.
pub fn bit_time(serial: SerialSettings, bits: u32) -> Nanos {
    Nanos::from(1_000_000_000_u32.div_ceil(serial.baud.max(1))) * Nanos::from(bits)
}

/// The standard counts 11 bits even on a line that sends 10.
fn character_bits(serial: SerialSettings) -> u32 {
    serial.character_bits().max(11)
}

/// The most that `bytes` bytes take on a serial line.
pub fn wire_time(serial: SerialSettings, bytes: usize) -> Nanos {
    bit_time(serial, character_bits(serial) * bytes as u32)
}

/// The standard's least silence between frames.
pub fn frame_gap(serial: SerialSettings) -> Nanos {
    let micros = match serial.baud.max(1) {
        baud @ ..=19200 => (character_bits(serial) * 3_500_000).div_ceil(baud),
        _ => 1750,
    };
    Nanos::from(micros) * 1000
}
