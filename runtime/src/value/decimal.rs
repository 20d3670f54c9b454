use core::cmp::Ordering;
use core::fmt;
use core::marker::PhantomData;

use super::macros::copy_and_debug;
use super::stored::store_raw;
use super::{Kind, Problem, Quantity, Stored, Value, ValueError};
use crate::codec::{Exact, Format};

/// The greatest power of ten that an `f64` holds exactly.
const EXACT_POWER: i16 = 22;

/// A number whose power of ten is in another register, with the unit and limits of `Q`.
///
/// Writing one reads that register first, and rounds to the step that it gives.
pub struct Decimal<Q> {
    raw: i128,
    exponent: i16,
    quantity: PhantomData<fn() -> Q>,
}

const fn power_of_ten(exponent: u16) -> f64 {
    let (mut power, mut left) = (1.0_f64, exponent);
    while left > 0 && power.is_finite() {
        power *= 10.0;
        left -= 1;
    }
    power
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
        let power = power_of_ten(self.exponent.unsigned_abs());
        match (self.raw, self.exponent) {
            (0, _) => 0.0,
            (raw, ..0) => raw as f64 / power,
            (raw, _) => raw as f64 * power,
        }
    }

    /// The value with no rounding; `None` if it needs more than 37 digits.
    #[must_use]
    pub const fn exact(self) -> Option<Exact> {
        Exact::decimal(self.raw, self.exponent as i32)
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

    #[inline]
    fn decode(stored: &Stored<'_>) -> Self {
        Self::of(stored.raw(), stored.exponent)
    }

    fn encode(self, format: Format, exponent: i16, out: &mut [u8]) -> Result<(), ValueError> {
        let steps = Exact::decimal(self.raw, i32::from(self.exponent) - i32::from(exponent));
        let raw = steps.ok_or(Q::KIND.error(Problem::DoesNotFit))?.round();
        Q::KIND.check_value(Self::of(raw, exponent).value())?;
        store_raw(Q::KIND, raw, format, out)
    }
}

impl<Q: Quantity> fmt::Display for Decimal<Q> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        super::padded(f, |f| {
            let decimals = f
                .precision()
                .unwrap_or(self.exponent.min(0).unsigned_abs().into());
            match self.exact() {
                Some(value) => write!(f, "{value:.decimals$}")?,
                None => write!(f, "{}e{}", self.raw, self.exponent)?,
            }
            Q::KIND.fmt_unit(f)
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
