//! The message of `constant!`, which must be made without `core::fmt`.

use super::{Limits, Problem, ValueError};

/// Decimals shown of a limit.
const DECIMALS: u32 = 9;

/// A few words about a [`ValueError`], made while compiling.
#[derive(Debug)]
pub struct ConstMessage {
    bytes: [u8; 256],
    len: usize,
}

impl ConstMessage {
    /// Says what the description allows.
    pub const fn of(error: ValueError) -> Self {
        let kind = error.value_kind();
        let message = Self {
            bytes: [0; 256],
            len: 0,
        }
        .text("invalid ")
        .text(kind.name)
        .text(": ");
        match error.problem() {
            Problem::OutOfRange(_) | Problem::RawOutOfRange(..) => {
                let (least, greatest) = match (kind.limits, kind.raw_of_least_and_greatest()) {
                    (Limits::Raw(..), (low, high)) => {
                        (kind.scale.value_f64(low), kind.scale.value_f64(high))
                    }
                    (Limits::Value(..), _) => kind.value_range(),
                };
                let range = message
                    .text("it must be from ")
                    .number(least)
                    .text(" to ")
                    .number(greatest);
                range
                    .text(if kind.unit.is_empty() { "" } else { " " })
                    .text(kind.unit)
            }
            Problem::TooLong { limit } => message
                .text("longer than ")
                .number(limit as f64)
                .text(" bytes"),
            Problem::Special(name) => message
                .text("the device takes that number to mean ")
                .text(name),
            Problem::NoSuchTime(..) => message.text("it does not exist"),
            _ => message.text("the device's description does not allow this value"),
        }
    }

    /// The message.
    pub const fn as_str(&self) -> &str {
        match core::str::from_utf8(self.bytes.split_at(self.len).0) {
            Ok(text) => text,
            Err(_) => "invalid value",
        }
    }

    /// Adds `text`, if all of it fits.
    const fn text(mut self, text: &str) -> Self {
        let (fits, mut rest) = (self.len + text.len() <= self.bytes.len(), text.as_bytes());
        while let (true, [byte, tail @ ..]) = (fits, rest) {
            self.bytes[self.len] = *byte;
            (self.len, rest) = (self.len + 1, tail);
        }
        self
    }

    const fn number(self, value: f64) -> Self {
        let (signed, size) = (self.text(if value < 0.0 { "-" } else { "" }), value.abs());
        if size >= 1e28 {
            return signed.text("inf");
        }
        let one = 10_u128.pow(DECIMALS);
        let all = size as u128 * one + ((size - size as u128 as f64) * one as f64 + 0.5) as u128;
        let (mut message, mut place) = (signed, one);
        while place * 10 <= all {
            place *= 10;
        }
        while place >= one || (place > 0 && all % (place * 10) != 0) {
            const DIGITS: [&str; 10] = ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9"];
            message = message
                .text(if place * 10 == one { "." } else { "" })
                .text(DIGITS[(all / place % 10) as usize]);
            place /= 10;
        }
        message
    }
}
