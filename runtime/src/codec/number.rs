//! Numbers that are exact where they can be.

use core::cmp::Ordering;
use core::fmt;

use super::exact::Exact;
use super::format::Format;

/// The digits of an `f64` that a little arithmetic leaves right.
const TRUSTED_DIGITS: i32 = 15;

/// The greatest power of ten that an `f64` holds exactly.
const EXACT_POWER: u32 = 22;

/// A value in its unit. It displays as a decimal, with no digits that the device did not mean: an
/// `f32` of 230.2 gives `230.2`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Number {
    /// It comes from integers alone.
    Exact(Exact),
    /// It comes from a float.
    Float(f64),
}

impl Number {
    /// The nearest `f64`.
    #[must_use]
    pub const fn to_f64(self) -> f64 {
        match self {
            Self::Exact(exact) => exact.to_f64(),
            Self::Float(float) => float,
        }
    }

    pub(crate) fn compare(self, other: Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Exact(left), Self::Exact(right)) => Some(left.cmp(&right)),
            _ => self.to_f64().partial_cmp(&other.to_f64()),
        }
    }

    /// The shortest decimal that `format` would store as the float `raw`.
    pub(crate) fn shortest(raw: f64, format: Format) -> f64 {
        let candidates = (1..=9)
            .filter(|_| format.bits < 64)
            .map(|digits| rounded(raw, digits));
        { candidates }
            .find(|&near| format.nearest_float(near) == raw)
            .unwrap_or(raw)
    }

    /// The result of arithmetic on floats, without the noise in its last digits.
    pub(crate) fn calculated(value: f64) -> Self {
        Self::Float(rounded(value, TRUSTED_DIGITS))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exact(exact) => exact.fmt(f),
            Self::Float(float) => float.fmt(f),
        }
    }
}

/// 10 ^ `exponent`, which is exact up to 22.
pub const fn power_of_ten(exponent: u16) -> f64 {
    let (mut power, mut left) = (1.0_f64, exponent);
    while left > 0 && power.is_finite() {
        power *= 10.0;
        left -= 1;
    }
    power
}

/// `digits` × 10 ^ `exponent`.
pub const fn decimal_f64(digits: i128, exponent: i16) -> f64 {
    if digits == 0 {
        0.0
    } else {
        shifted(digits as f64, exponent)
    }
}

const fn shifted(value: f64, exponent: i16) -> f64 {
    let power = power_of_ten(exponent.unsigned_abs());
    if exponent < 0 {
        value / power
    } else {
        value * power
    }
}

/// `value` with this many significant digits; as it is, if that cannot be done exactly.
fn rounded(value: f64, digits: i32) -> f64 {
    let exponent = (-40..40).rfind(|&exponent| shifted(1.0, exponent) <= value.abs());
    let places = exponent.map(|exponent| digits - 1 - i32::from(exponent));
    match places.filter(|places| places.unsigned_abs() <= EXACT_POWER && value.is_finite()) {
        Some(places) => {
            let whole = (shifted(value.abs(), places as i16) + 0.5) as u64;
            shifted(whole as f64, -places as i16).copysign(value)
        }
        None => value,
    }
}
