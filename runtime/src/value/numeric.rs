//! What all numbers share.

use core::fmt::Display;
use core::ops::RangeInclusive;

use super::ValueError;

/// A number with a unit and limits, for code that works on any of them.
///
/// ```
/// use modbind_runtime::{Numeric, ValueError};
///
/// /// The value that is `share` of the way from the lower limit to the upper.
/// fn between_limits<N: Numeric>(share: f64) -> Result<N, ValueError> {
///     let (least, greatest) = N::limits().into_inner();
///     N::clamped(least + share * (greatest - least))
/// }
/// ```
pub trait Numeric: Copy + Display {
    /// The unit; empty if there is none.
    const UNIT: &'static str;

    /// The least and the greatest value that may be written.
    fn limits() -> RangeInclusive<f64>;

    /// The value, in [`UNIT`](Self::UNIT).
    fn to_f64(self) -> f64;

    /// Rounds `value` to the nearest step and checks it.
    ///
    /// # Errors
    /// If it is outside the limits, or not finite.
    fn from_f64(value: f64) -> Result<Self, ValueError>;

    /// As `from_f64`, but a value outside the limits becomes the nearer limit.
    ///
    /// # Errors
    /// For NaN, or if the result is a number that the device takes for a special value.
    fn clamped(value: f64) -> Result<Self, ValueError> {
        let (least, greatest) = Self::limits().into_inner();
        Self::from_f64(value.clamp(least, greatest))
    }
}
