use core::cmp::Ordering;
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;
use core::ops::RangeInclusive;
use core::str::FromStr;

use super::macros::copy_and_debug;
use super::{Coded, Kind, Numeric, Primitive, Quantity, ValueError};
use crate::codec::Exact;

/// A whole number with the unit and limits of `Q`, held in an `R`.
///
/// One that was read is believed even outside its limits, but cannot be written.
pub struct Integer<R, Q> {
    raw: R,
    quantity: PhantomData<fn() -> Q>,
}

/// A number with the scale, unit and limits of `Q`, held as its raw `R`.
///
/// One that was read is believed even outside its limits, but cannot be written.
pub struct Scaled<R, Q> {
    raw: R,
    quantity: PhantomData<fn() -> Q>,
}

macro_rules! any_width {
    ($number:ident) => {
        impl<R: Primitive, Q: Quantity> $number<R, Q> {
            /// The unit; empty if there is none.
            pub const UNIT: &'static str = Q::KIND.unit;

            const fn wrap(raw: R) -> Self {
                Self { raw, quantity: PhantomData }
            }

            /// The number as the device stores it.
            #[must_use]
            pub const fn raw(self) -> R {
                self.raw
            }

            /// The value, with no rounding.
            #[must_use]
            pub fn exact(self) -> Exact {
                Q::KIND.scale.value(self.raw.into())
            }

            /// Whether the value is within the limits. Only one that was read can be outside.
            #[must_use]
            pub fn is_in_range(self) -> bool {
                Q::KIND.check_number(self.raw.into()).is_ok()
            }
        }

        impl<R: Primitive, Q: Quantity> Coded for $number<R, Q> {
            type Raw = R;

            const KIND: &'static Kind = Q::KIND;

            #[inline]
            fn from_device(raw: R) -> Self {
                Self::wrap(raw)
            }

            #[inline]
            fn to_raw(self) -> R {
                self.raw
            }
        }

        impl<R: Primitive, Q: Quantity> Numeric for $number<R, Q> {
            const UNIT: &'static str = Q::KIND.unit;

            fn limits() -> RangeInclusive<f64> {
                let (least, greatest) = Q::KIND.raw_of_least_and_greatest();
                Q::KIND.scale.value_f64(least)..=Q::KIND.scale.value_f64(greatest)
            }

            fn to_f64(self) -> f64 {
                Q::KIND.scale.value_f64(self.raw.into())
            }

            fn from_f64(value: f64) -> Result<Self, ValueError> {
                Q::KIND.nearest_step(value).map(|raw| Self::wrap(R::narrow(raw)))
            }

            /// Clamps the raw number, since an `f64` cannot hold every 64-bit limit.
            fn clamped(value: f64) -> Result<Self, ValueError> {
                let (least, greatest) = Q::KIND.raw_range();
                let Some(raw) = Q::KIND.scale.nearest(value.clamp(-1e200, 1e200)) else {
                    return Self::from_f64(value);
                };
                let raw = raw.clamp(least, greatest);
                Q::KIND.check_number(raw).map(|()| Self::wrap(R::narrow(raw)))
            }
        }

        /// Reads a decimal exactly, with or without the unit. One between two steps is refused.
        impl<R: Primitive, Q: Quantity> FromStr for $number<R, Q> {
            type Err = ValueError;

            fn from_str(text: &str) -> Result<Self, ValueError> {
                let raw = Q::KIND.parse(text)?;
                Q::KIND.check_number(raw).map(|()| Self::wrap(R::narrow(raw)))
            }
        }

        impl<R: Primitive, Q> PartialEq for $number<R, Q> {
            fn eq(&self, other: &Self) -> bool {
                self.raw == other.raw
            }
        }

        impl<R: Primitive, Q> Eq for $number<R, Q> {}

        impl<R: Primitive, Q: Quantity> PartialOrd for $number<R, Q> {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                Some(self.cmp(other))
            }
        }

        impl<R: Primitive, Q: Quantity> Ord for $number<R, Q> {
            fn cmp(&self, other: &Self) -> Ordering {
                let by_raw = self.raw.cmp(&other.raw);
                if Q::KIND.scale.parts().0 < 0 { by_raw.reverse() } else { by_raw }
            }
        }

        impl<R: Primitive, Q> Hash for $number<R, Q> {
            fn hash<H: Hasher>(&self, state: &mut H) {
                self.raw.hash(state);
            }
        }

        copy_and_debug!([R: Primitive, Q: Quantity] $number<R, Q>);
        crate::__coded_traits!([R: Primitive, Q: Quantity] $number<R, Q>);
    };
}

any_width!(Integer);
any_width!(Scaled);

/// A `const fn` cannot convert through a trait, so these exist once for each integer.
macro_rules! each_width {
    ($($raw:ty)*) => {$(
        each_width!(@limits Integer $raw);
        each_width!(@limits Scaled $raw);

        impl<Q: Quantity> Integer<$raw, Q> {
            /// Checks `value`. In a `const`, wrap the call in [`constant!`](crate::constant).
            ///
            /// # Errors
            /// If it is outside the limits.
            pub const fn new(value: $raw) -> Result<Self, ValueError> {
                Self::from_raw(value)
            }

            /// The value, in [`UNIT`](Self::UNIT).
            #[must_use]
            pub const fn value(self) -> $raw {
                self.raw
            }
        }

        impl<Q: Quantity> Scaled<$raw, Q> {
            /// Rounds `value` to the nearest step and checks it. In a `const`, wrap the call in
            /// [`constant!`](crate::constant).
            ///
            /// # Errors
            /// If it is outside the limits, or not finite.
            pub const fn new(value: f64) -> Result<Self, ValueError> {
                match Q::KIND.nearest_step(value) {
                    Ok(raw) => Ok(Self::wrap(raw as $raw)),
                    Err(error) => Err(error),
                }
            }

            /// The value, in [`UNIT`](Self::UNIT).
            #[must_use]
            pub const fn value(self) -> f64 {
                Q::KIND.scale.value_f64(self.raw as i128)
            }
        }
    )*};
    (@limits $number:ident $raw:ty) => {
        impl<Q: Quantity> $number<$raw, Q> {
            /// The lower limit.
            pub const MIN: Self = Self::wrap(Q::KIND.raw_of_least_and_greatest().0 as $raw);

            /// The upper limit.
            pub const MAX: Self = Self::wrap(Q::KIND.raw_of_least_and_greatest().1 as $raw);

            /// Checks a number as the device stores it.
            ///
            /// # Errors
            /// If its value is outside the limits.
            pub const fn from_raw(raw: $raw) -> Result<Self, ValueError> {
                match Q::KIND.check_number(raw as i128) {
                    Ok(()) => Ok(Self::wrap(raw)),
                    Err(error) => Err(error),
                }
            }
        }
    };
}

each_width!(u8 i8 u16 i16 u32 i32 u64 i64);

impl<R: Primitive, Q: Quantity> Scaled<R, Q> {
    /// The distance between two neighbouring values.
    pub const STEP: f64 = Q::KIND.scale.factor().to_f64().abs();

    /// Checks a whole number, such as a year that the device counts from 2000.
    ///
    /// # Errors
    /// If it is outside the limits, or between two steps.
    pub fn from_integer(value: i64) -> Result<Self, ValueError> {
        Q::KIND
            .raw_of(Exact::integer(value.into()))
            .map(|raw| Self::wrap(R::narrow(raw)))
    }

    /// The value, if it is a whole number.
    #[must_use]
    pub fn to_integer(self) -> Option<i64> {
        self.exact().to_integer()?.try_into().ok()
    }
}
