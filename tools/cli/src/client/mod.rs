//! Talks to a device that is known only by its description.

pub mod interrupt;
mod options;
pub mod reading;
mod session;
pub mod steps;

pub use options::LinkArgs;
pub use session::{Fault, Session};
