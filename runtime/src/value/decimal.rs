use core::cmp::Ordering;
use core::fmt;
use core::marker::PhantomData;
use core::ops::RangeInclusive;
use core::str::FromStr;

use super::macros::copy_and_debug;
use super::text::show_decimal;
use super::{Codec, Kind, Numeric, Problem, Quantity, Stored, Value, ValueError, padded};
use crate::codec::{Exact, decimal_f64, power_of_ten};

/// The greatest power of ten that an `f64` holds exactly.
const EXACT_POWER: i16 = 22;

/// A number whose scale is in another register, with the unit and limits of `Q`.
///
/// Writing one reads that register first, and rounds to the step that it gives.
pub struct Decimal<Q> {
    raw: i128,
    exponent: i16,
    quantity: PhantomData<fn() -> Q>,
}

impl<Q: Quantity> Decimal<Q> {
    /// The unit; empty if there is none.
    pub const UNIT: &'static str = Q::KIND.unit;

    /// The lower limit, infinite if there is none.
    pub const MIN: f64 = Q::KIND.value_range().0;

    /// The upper limit, infinite if there is none.
    pub const MAX: f64 = Q::KIND.value_range().1;

    const fn of(raw: i128, exponent: i16) -> Self {
        Self {
            raw,
            exponent,
            quantity: PhantomData,
        }
    }

    /// Checks `value`. In a `const`, wrap the call in [`constant!`](crate::constant).
    ///
    /// # Errors
    /// If it is outside the limits, or not finite.
    pub const fn new(value: f64) -> Result<Self, ValueError> {
        if let Err(error) = Q::KIND.check_value(value) {
            return Err(error);
        }
        if value.abs() >= 1e37 {
            return Err(Q::KIND.error(Problem::DoesNotFit));
        }
        let mut places = 0;
        loop {
            let shifted = value * power_of_ten(places as u16);
            let whole = shifted as i128;
            let number = Self::of(whole + ((shifted - whole as f64) * 2.0) as i128, -places);
            if number.value() == value || shifted.abs() >= 1e16 || places == EXACT_POWER {
                return Ok(number);
            }
            places += 1;
        }
    }

    /// The value, in [`UNIT`](Self::UNIT).
    #[must_use]
    pub const fn value(self) -> f64 {
        decimal_f64(self.raw, self.exponent)
    }

    /// The value with no rounding; `None` if it needs more than 37 digits.
    #[must_use]
    pub const fn exact(self) -> Option<Exact> {
        Exact::decimal(self.raw, self.exponent as i32)
    }

    /// Whether the value is within the limits. Only one that was read can be outside.
    #[must_use]
    pub const fn is_in_range(self) -> bool {
        Q::KIND.check_value(self.value()).is_ok()
    }

    /// The digits: value = `raw` × 10 ^ [`exponent`](Self::exponent).
    #[must_use]
    pub const fn raw(self) -> i128 {
        self.raw
    }

    /// The power of ten.
    #[must_use]
    pub const fn exponent(self) -> i16 {
        self.exponent
    }
}

impl<Q: Quantity> Value for Decimal<Q> {
    const VALUE_KIND: &'static Kind = Q::KIND;

    type Storage = [u8; 8];

    #[inline]
    fn decode(stored: &Stored<'_>) -> Self {
        let (digits, exponent) = stored.codec.resolution.value(stored.raw());
        Self::of(digits, exponent)
    }

    fn encode(self, codec: Codec, out: &mut [u8]) -> Result<(), ValueError> {
        let codec = Codec {
            kind: Q::KIND,
            ..codec
        };
        codec.encode_steps(codec.steps(self.raw, self.exponent)?.round(), out)
    }
}

impl<Q: Quantity> Numeric for Decimal<Q> {
    const UNIT: &'static str = Q::KIND.unit;

    fn limits() -> RangeInclusive<f64> {
        Self::MIN..=Self::MAX
    }

    fn to_f64(self) -> f64 {
        self.value()
    }

    fn from_f64(value: f64) -> Result<Self, ValueError> {
        Self::new(value)
    }
}

/// Reads a decimal, with or without the unit.
impl<Q: Quantity> FromStr for Decimal<Q> {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        Self::new(Q::KIND.parse_number(text)?)
    }
}

impl<Q: Quantity> fmt::Display for Decimal<Q> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        padded(f, |f| {
            show_decimal(self.raw, self.exponent, f)?;
            Q::KIND.show_unit(f)
        })
    }
}

impl<Q: Quantity> PartialEq for Decimal<Q> {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl<Q: Quantity> PartialOrd for Decimal<Q> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (self.exact(), other.exact()) {
            (Some(left), Some(right)) => Some(left.cmp(&right)),
            _ => self.value().partial_cmp(&other.value()),
        }
    }
}

copy_and_debug!([Q: Quantity] Decimal<Q>);
crate::__defmt_by_display!([Q: Quantity] Decimal<Q>);
