//! Bytes on the wire to raw numbers, and raw numbers to exact values.

mod calendar;
mod exact;
mod format;
mod half;
mod number;
mod operator;
mod row;
mod scale;
mod time_layout;
mod version;

pub use calendar::{Moment, TimeKind};
pub use exact::{Exact, ParseExactError};
pub use format::{Encoding, Format, Order, swap_bytes};
pub use half::{f16_bits, f16_value};
pub use number::{Number, decimal_f64, power_of_ten};
pub use operator::Operator;
pub use row::Row;
pub use scale::{Resolution, Scale, StepError};
pub use time_layout::{TimeByte, TimeLayout};
pub use version::VersionLayout;
