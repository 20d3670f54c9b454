//! Floats with a unit and limits.

use core::cmp::Ordering;
use core::fmt;
use core::marker::PhantomData;
use core::ops::RangeInclusive;
use core::str::FromStr;

use super::macros::copy_and_debug;
use super::{Codec, Kind, Numeric, Problem, Quantity, RawValue, Stored, Value, ValueError, padded};
use crate::codec::Format;

/// An `f32`, `f64` or [`F16`] with the unit and limits of `Q`.
///
/// One that was read is believed even if it is outside its limits or NaN, but cannot be written.
pub struct Float<F, Q> {
    raw: F,
    quantity: PhantomData<fn() -> Q>,
}

/// Marks a [`Float`] that the device holds in half precision. Its calls take and give `f32`.
#[derive(Clone, Copy, Debug)]
pub struct F16(f32);

macro_rules! floats {
    ($($stored:ty: $float:ident, $bits:literal, $($wrap:ident)?, $(.$field:tt)?;)*) => {$(
        impl<Q: Quantity> Float<$stored, Q> {
            /// The unit; empty if there is none.
            pub const UNIT: &'static str = Q::KIND.unit;

            /// The lower limit.
            pub const MIN: Self = Self::limit(Q::KIND.value_range().0);

            /// The upper limit.
            pub const MAX: Self = Self::limit(Q::KIND.value_range().1);

            const CODEC: Codec = Codec::new(Q::KIND, Format::unsigned($bits));

            const fn wrap(raw: f64) -> Self {
                #[allow(unused_parens, reason = "only one of the types has a wrapper")]
                Self { raw: $($wrap)?(raw as $float), quantity: PhantomData }
            }

            const fn limit(value: f64) -> Self {
                let value = (value as $float).clamp($float::MIN, $float::MAX);
                Self::wrap(Q::KIND.stored_float(value as f64, Self::CODEC.format))
            }

            /// Checks `value`. In a `const`, wrap the call in [`constant!`](crate::constant).
            ///
            /// # Errors
            /// If it is outside the limits, or not finite.
            pub const fn new(value: $float) -> Result<Self, ValueError> {
                let raw = Q::KIND.scale.undo(value as f64);
                let raw = match Self::CODEC.fitted(raw) {
                    Ok(raw) if raw.is_finite() == value.is_finite() => raw,
                    _ => return Err(Q::KIND.error(Problem::DoesNotFit)),
                };
                match Q::KIND.check_float(raw, Self::CODEC.format) {
                    Ok(()) => Ok(Self::wrap(raw)),
                    Err(error) => Err(error),
                }
            }

            /// The value, in [`UNIT`](Self::UNIT).
            #[must_use]
            pub const fn value(self) -> $float {
                if const { Q::KIND.scale.is_one() } {
                    self.raw()
                } else {
                    Q::KIND.scale.apply(self.raw() as f64) as $float
                }
            }

            /// The number as the device stores it, before any scale.
            #[must_use]
            pub const fn raw(self) -> $float {
                self.raw $(.$field)?
            }

            /// Whether the value is within the limits. Only one that was read can be outside.
            #[must_use]
            pub const fn is_in_range(self) -> bool {
                Q::KIND.check_float(self.raw() as f64, Self::CODEC.format).is_ok()
            }
        }

        impl<Q: Quantity> Value for Float<$stored, Q> {
            const VALUE_KIND: &'static Kind = Q::KIND;

            type Storage = [u8; 8];

            #[inline]
            fn decode(stored: &Stored<'_>) -> Self {
                Self::wrap(Self::CODEC.format.float(stored.pattern()))
            }

            fn encode(self, codec: Codec, out: &mut [u8]) -> Result<(), ValueError> {
                let (raw, format) = (self.raw().into(), Self::CODEC.format);
                Q::KIND.check_float(raw, format)?;
                codec.format.store(format.float_pattern(raw), out);
                Ok(())
            }
        }

        impl<Q: Quantity> Numeric for Float<$stored, Q> {
            const UNIT: &'static str = Q::KIND.unit;

            fn limits() -> RangeInclusive<f64> {
                Self::MIN.to_f64()..=Self::MAX.to_f64()
            }

            /// The shortest decimal that the device would store in the same way.
            fn to_f64(self) -> f64 {
                let number = Self::CODEC.number(RawValue::Float(self.raw().into()));
                number.map_or(f64::NAN, |number| number.to_f64())
            }

            fn from_f64(value: f64) -> Result<Self, ValueError> {
                Self::new(value as $float)
            }

            fn clamped(value: f64) -> Result<Self, ValueError> {
                match Self::limits().into_inner() {
                    (least, _) if value <= least => Ok(Self::MIN),
                    (_, greatest) if value >= greatest => Ok(Self::MAX),
                    _ => Self::from_f64(value),
                }
            }
        }

        /// Reads a number, with or without the unit.
        impl<Q: Quantity> FromStr for Float<$stored, Q> {
            type Err = ValueError;

            fn from_str(text: &str) -> Result<Self, ValueError> {
                Self::new(Q::KIND.parse_number(text)?)
            }
        }

        impl<Q: Quantity> fmt::Display for Float<$stored, Q> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let shown = if $bits == 16 { self.to_f64() as $float } else { self.value() };
                padded(f, |f| {
                    fmt::Display::fmt(&shown, f)?;
                    Q::KIND.show_unit(f)
                })
            }
        }

        impl<Q: Quantity> PartialEq for Float<$stored, Q> {
            fn eq(&self, other: &Self) -> bool {
                self.raw() == other.raw()
            }
        }

        impl<Q: Quantity> PartialOrd for Float<$stored, Q> {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                self.value().partial_cmp(&other.value())
            }
        }

        copy_and_debug!([Q: Quantity] Float<$stored, Q>);
        crate::__defmt_by_display!([Q: Quantity] Float<$stored, Q>);
    )*};
}

floats! {
    F16: f32, 16, F16, .0;
    f32: f32, 32, ,;
    f64: f64, 64, ,;
}
