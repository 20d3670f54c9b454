//! Time as the protocol core counts it.
//!
//! A host counts nanoseconds in 64 bits. Without `std` it is steps of 16 µs in 32 bits, which spares
//! flash and stack. A microcontroller's line therefore moves its zero up to the present at each call.

// `.ci/small-ticks` sets this, to run the tests on a host with a microcontroller's ticks.
#![allow(unexpected_cfgs)]

use core::time::Duration;

use super::settings::SerialSettings;

#[cfg(all(feature = "std", not(small_ticks)))]
mod scale {
    pub type Ticks = i64;
    pub type Unsigned = u64;
    pub const NANOS_PER_TICK: u32 = 1;
    /// Eight years.
    pub const MOST_SECONDS: u32 = 1 << 28;
    /// 126 years.
    pub const LATEST_SECOND: u32 = 4_000_000_000;
}

#[cfg(any(not(feature = "std"), small_ticks))]
mod scale {
    pub type Ticks = i32;
    pub type Unsigned = u32;
    pub const NANOS_PER_TICK: u32 = 16_000;
    pub const MOST_SECONDS: u32 = 3600;
    pub const LATEST_SECOND: u32 = 4 * 3600;
}

/// A moment or a span. Sums need no checks, because [`moment`] and [`span`] limit their terms.
pub use scale::Ticks;
use scale::{LATEST_SECOND, MOST_SECONDS, NANOS_PER_TICK, Unsigned};

const SECOND: Ticks = (1_000_000_000 / NANOS_PER_TICK) as Ticks;

/// A wait that any timer can take. The core asks again if it is too short.
pub const LONGEST_WAIT: Ticks = 3600 * SECOND;

/// A reading of the clock is cut to a whole tick, so a least time needs one more.
pub const ROUNDING: Ticks = (NANOS_PER_TICK > 1) as Ticks;

/// At least this many microseconds.
pub const fn micros(micros: u32) -> Ticks {
    match NANOS_PER_TICK / 1000 {
        0 => micros as Ticks * (1000 / NANOS_PER_TICK) as Ticks,
        micros_per_tick => micros.div_ceil(micros_per_tick) as Ticks,
    }
}

/// What a clock reads, counted from the second `zero`.
#[inline]
pub fn moment(reading: Duration, zero: u32) -> Ticks {
    let seconds = (reading.as_secs() as u32).wrapping_sub(zero);
    seconds.min(LATEST_SECOND) as Ticks * SECOND
        + (reading.subsec_nanos() / NANOS_PER_TICK) as Ticks
}

/// `moment`, counted from a zero that is `seconds` later.
#[cfg(feature = "embedded")]
#[inline(never)]
pub fn shifted(moment: Ticks, seconds: u32) -> Ticks {
    const LONG_AGO: Ticks = -(LATEST_SECOND as Ticks) * SECOND;
    (moment - seconds.min(LATEST_SECOND) as Ticks * SECOND).max(LONG_AGO)
}

/// A setting, cut to the longest that can be counted.
#[inline]
pub fn span(setting: &Duration) -> Ticks {
    let seconds =
        u32::try_from(setting.as_secs()).map_or(MOST_SECONDS, |seconds| seconds.min(MOST_SECONDS));
    seconds as Ticks * SECOND + setting.subsec_nanos().div_ceil(NANOS_PER_TICK) as Ticks
}

/// `span` as a timer's argument.
#[inline]
pub fn wait(span: Ticks) -> Duration {
    let (span, second) = (span.clamp(0, LONGEST_WAIT) as Unsigned, SECOND as Unsigned);
    let nanos = span % second * NANOS_PER_TICK as Unsigned;
    Duration::new((span / second) as _, nanos as _)
}

/// How long `bits` bits are on a serial line.
#[inline]
pub fn bit_time(serial: SerialSettings, bits: u32) -> Ticks {
    (bits as Unsigned * SECOND as Unsigned).div_ceil(serial.baud.max(1) as Unsigned) as Ticks
}

/// The times of a serial line's frames.
#[derive(Clone, Copy, Debug)]
pub struct Pace {
    /// The most that one byte takes.
    pub character: Ticks,
    /// The standard's least silence between frames.
    pub frame_gap: Ticks,
}

impl Pace {
    /// That of Modbus TCP.
    pub const NONE: Self = Self {
        character: 0,
        frame_gap: 0,
    };

    #[inline(always)] // A microcontroller's settings are usually constants.
    pub fn of(serial: SerialSettings) -> Self {
        // The standard counts 11 bits even on a line that sends 10.
        let bits = serial.character_bits().max(11);
        let frame_gap = micros(match serial.baud.max(1) {
            baud @ ..=19200 => (bits * 3_500_000).div_ceil(baud),
            _ => 1750,
        });
        Self {
            character: bit_time(serial, bits),
            frame_gap,
        }
    }
}
