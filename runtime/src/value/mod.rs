//! The types of values, and how each is checked, stored and shown.

mod bits;
mod bytes;
mod decimal;
mod error;
mod float;
mod kind;
mod macros;
mod number;
mod padding;
mod reading;
#[cfg(feature = "serde")]
pub mod serde;
mod stored;

pub use bits::{Bits, Field, Packed, field, try_field, with_field};
pub use bytes::{Bytes, Mac, Text};
pub use decimal::Decimal;
pub(crate) use error::Problem;
pub use error::ValueError;
pub use float::Float;
pub use kind::{Kind, Quantity};
pub use number::{Integer, Scaled};
pub(crate) use padding::padded;
pub use reading::{Presence, Reading};
pub use stored::{Coded, Primitive, Stored, Value};
