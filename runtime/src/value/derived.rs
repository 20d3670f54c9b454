//! The results of formulas.

use core::cmp::Ordering;
use core::fmt;
use core::marker::PhantomData;
use core::ops::RangeInclusive;

use super::macros::copy_and_debug;
use super::{Numeric, Quantity, ValueError, padded};
use crate::codec::{Exact, Number};

/// A number that a formula works out from other points, with the unit of `Q`.
pub struct Derived<Q> {
    number: Number,
    quantity: PhantomData<fn() -> Q>,
}

impl<Q: Quantity> Derived<Q> {
    /// The unit; empty if there is none.
    pub const UNIT: &'static str = Q::KIND.unit;

    pub(crate) const fn new(number: Number) -> Self {
        Self {
            number,
            quantity: PhantomData,
        }
    }

    /// The value, in [`UNIT`](Self::UNIT).
    #[must_use]
    pub const fn value(self) -> f64 {
        self.number.to_f64()
    }

    /// The value with no rounding; `None` if an input is a float.
    #[must_use]
    pub const fn exact(self) -> Option<Exact> {
        match self.number {
            Number::Exact(exact) => Some(exact),
            Number::Float(_) => None,
        }
    }
}

impl<Q: Quantity> Numeric for Derived<Q> {
    const UNIT: &'static str = Q::KIND.unit;

    fn limits() -> RangeInclusive<f64> {
        f64::MIN..=f64::MAX
    }

    fn to_f64(self) -> f64 {
        self.value()
    }

    fn from_f64(value: f64) -> Result<Self, ValueError> {
        Q::KIND
            .check_value(value)
            .map(|()| Self::new(Number::Float(value)))
    }
}

impl<Q: Quantity> fmt::Display for Derived<Q> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        padded(f, |f| {
            fmt::Display::fmt(&self.number, f)?;
            Q::KIND.show_unit(f)
        })
    }
}

impl<Q: Quantity> PartialEq for Derived<Q> {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl<Q: Quantity> PartialOrd for Derived<Q> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.number.compare(other.number)
    }
}

copy_and_debug!([Q: Quantity] Derived<Q>);
crate::__defmt_by_display!([Q: Quantity] Derived<Q>);
