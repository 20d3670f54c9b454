use core::cmp::Ordering;
use core::fmt;
use core::marker::PhantomData;

use super::macros::copy_and_debug;
use super::{Kind, Problem, Quantity, Stored, Value, ValueError};
use crate::codec::Format;

/// An `f32` or `f64` with the unit and limits of `Q`.
///
/// One that was read is believed even if it is outside its limits or NaN, but cannot be written.
pub struct Float<F, Q> {
    raw: F,
    quantity: PhantomData<fn() -> Q>,
}

macro_rules! floats {
    ($($float:ident $bits:ty),*) => {$(
        impl<Q: Quantity> Float<$float, Q> {
            /// The unit; empty if there is none.
            pub const UNIT: &'static str = Q::KIND.unit;

            /// The lower limit.
            pub const MIN: Self = Self::limit(Q::KIND.value_range().0);

            /// The upper limit.
            pub const MAX: Self = Self::limit(Q::KIND.value_range().1);

            const fn of(value: $float) -> Self {
                Self { raw: Q::KIND.scale.undo(value as f64) as $float, quantity: PhantomData }
            }

            /// The nearest to `value` that is finite when it is stored.
            const fn limit(value: f64) -> Self {
                let raw = Self::of((value as $float).clamp($float::MIN, $float::MAX)).raw;
                Self { raw: raw.clamp($float::MIN, $float::MAX), quantity: PhantomData }
            }

            /// Limits are compared as stored, or 0.1 would lie above a limit of 0.1.
            const fn checked(self, value: $float) -> Result<Self, ValueError> {
                let (a, b) = (Self::MIN.raw, Self::MAX.raw);
                if a.min(b) <= self.raw && self.raw <= a.max(b) {
                    Ok(self)
                } else if value.is_finite() {
                    Err(Q::KIND.error(Problem::OutOfRange(value as f64)))
                } else {
                    Err(Q::KIND.error(Problem::NotFinite))
                }
            }

            /// Checks `value`. In a `const`, wrap the call in [`constant!`](crate::constant).
            ///
            /// # Errors
            /// If it is outside the limits, or not finite.
            pub const fn new(value: $float) -> Result<Self, ValueError> {
                let number = Self::of(value);
                if value.is_finite() && !number.raw.is_finite() {
                    return Err(Q::KIND.error(Problem::DoesNotFit));
                }
                number.checked(value)
            }

            /// The value, in [`UNIT`](Self::UNIT).
            #[must_use]
            pub const fn value(self) -> $float {
                Q::KIND.scale.apply(self.raw as f64) as $float
            }

            /// The number as the device stores it, before any scale.
            #[must_use]
            pub const fn raw(self) -> $float {
                self.raw
            }
        }

        impl<Q: Quantity> Value for Float<$float, Q> {
            const VALUE_KIND: &'static Kind = Q::KIND;

            #[inline]
            fn decode(stored: &Stored<'_>) -> Self {
                let raw = $float::from_bits(stored.format.load(stored.bytes) as $bits);
                Self { raw, quantity: PhantomData }
            }

            fn encode(self, format: Format, _: i16, out: &mut [u8]) -> Result<(), ValueError> {
                self.checked(self.value())?;
                format.store(self.raw.to_bits().into(), out);
                Ok(())
            }
        }

        impl<Q: Quantity> fmt::Display for Float<$float, Q> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                super::padded(f, |f| {
                    fmt::Display::fmt(&self.value(), f)?;
                    Q::KIND.fmt_unit(f)
                })
            }
        }

        impl<Q: Quantity> PartialEq for Float<$float, Q> {
            fn eq(&self, other: &Self) -> bool {
                self.raw == other.raw
            }
        }

        impl<Q: Quantity> PartialOrd for Float<$float, Q> {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                self.value().partial_cmp(&other.value())
            }
        }

        copy_and_debug!([Q: Quantity] Float<$float, Q>);
        crate::__defmt_by_display!([Q: Quantity] Float<$float, Q>);
    )*};
}

floats!(f32 u32, f64 u64);
