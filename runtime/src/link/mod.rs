//! Gets a request to a device and its reply back.
//!
//! `protocol` decides everything and does no I/O. `blocking`, `tokio` and `embedded` lock the
//! line, carry out its steps and tell it what happened.

// Without `std`, nothing drives the protocol's TCP side; without `embedded` too, any of it.
#![cfg_attr(not(feature = "std"), allow(dead_code))]

#[cfg(feature = "std")]
mod blocking;
mod bus;
#[cfg(feature = "embedded")]
pub mod embedded;
pub mod frame;
#[cfg(feature = "std")]
mod hosted;
mod protocol;
mod settings;
#[cfg(feature = "tokio")]
mod tokio;
mod traffic;

pub(crate) use internal::*;
pub(crate) use public::*;

/// Exported from the crate's root.
pub mod public {
    pub use super::bus::{AsyncBus, AsyncLink, AsyncShared, Bus, Link, Shared};
    #[cfg(feature = "embedded")]
    pub use super::embedded;
    pub use super::frame::Framing;
    pub use super::settings::{LinkSettings, Parity, ParseSerialError, SerialSettings, StopBits};
    #[cfg(feature = "tokio")]
    pub use super::tokio::AsyncTransport;
    pub use super::traffic::Traffic;
    pub use crate::failure::IoError;
    pub use crate::failure::{ErrorKind, Exception, Excerpt, Outcome};
    pub use crate::pdu::{Identification, IdentificationLevel, ServerId};
    #[cfg(feature = "std")]
    pub use {super::blocking::Transport, crate::failure::OpenError};
}

/// Exported to the other modbind crates.
pub mod internal {
    #[cfg(feature = "serial")]
    pub use super::blocking::serial::open_serial;
    pub use super::bus::{Exchange, Session, Target};
    pub use super::frame;
    pub use super::protocol::check_rtu_reply;
    pub use crate::failure::{Failure, standard_exception};
    pub use crate::pdu::{Expect, Request};

    /// Builds, parses and checks PDUs.
    pub mod pdu {
        pub use crate::pdu::*;
    }
}
