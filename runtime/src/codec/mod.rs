//! Bytes on the wire to raw numbers, and raw numbers to exact values.

mod exact;
mod format;
mod scale;

pub use exact::{Exact, ParseExactError};
pub use format::{Encoding, Format, Order, swap_bytes};
pub use scale::{Scale, StepError};
