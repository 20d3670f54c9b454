//! Modbus RTU or ASCII over a UART, with neither `std` nor a heap.
//!
//! A [`Line`] owns the UART, and any number of devices borrow it through
//! [`Bus::embedded`](crate::Bus::embedded) or [`AsyncBus::embedded`](crate::AsyncBus::embedded).

mod asynch;
mod blocking;
mod clock;
mod line;
mod pin;
mod turns;

pub use clock::{AsyncClock, Clock};
pub use line::Line;
pub use pin::NoPin;

pub use super::frame::{Ascii, Rtu};
