//! Talks to a device that is known only by its description.

mod caller;
pub mod interrupt;
pub mod options;
pub mod reading;
pub mod steps;

pub use caller::{Caller, Fault};
pub use options::LinkArgs;
