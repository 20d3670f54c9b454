//! Gets a request to a device and its reply back.

mod bus;
mod failure;
pub mod frame;
mod request;
mod settings;

pub(crate) use internal::*;
pub(crate) use public::*;

/// Exported from the crate's root.
pub mod public {
    pub use super::bus::{AsyncBus, AsyncLink, Bus, Link};
    pub use super::failure::{ErrorKind, Exception, Outcome};
    pub use super::settings::{LinkSettings, Parity, ParseSerialError, SerialSettings, StopBits};
}

/// Exported to the other modbind crates.
pub mod internal {
    pub use super::bus::{Exchange, Target};
    pub use super::failure::Failure;
    pub use super::frame;
    pub use super::request::{Expect, Request};
}
