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
mod failure;
pub mod frame;
#[cfg(feature = "std")]
mod hosted;
mod io_error;
mod protocol;
mod request;
mod settings;
#[cfg(feature = "tokio")]
mod tokio;

pub(crate) use internal::*;
pub(crate) use public::*;

/// Exported from the crate's root.
pub mod public {
    pub use super::bus::{AsyncBus, AsyncLink, AsyncShared, Bus, Link, Shared};
    #[cfg(feature = "embedded")]
    pub use super::embedded;
    pub use super::failure::{ErrorKind, Exception, Excerpt, Outcome};
    pub use super::frame::{Framing, Traffic};
    pub use super::io_error::IoError;
    pub use super::settings::{LinkSettings, Parity, ParseSerialError, SerialSettings, StopBits};
    #[cfg(feature = "tokio")]
    pub use super::tokio::AsyncTransport;
    #[cfg(feature = "std")]
    pub use super::{blocking::Transport, io_error::OpenError};
}

/// Exported to the other modbind crates.
pub mod internal {
    #[cfg(feature = "serial")]
    pub use super::blocking::serial::open_serial;
    pub use super::bus::{Exchange, Session, Target};
    pub use super::failure::{Failure, standard_exception};
    pub use super::frame;
    pub use super::protocol::check_rtu_reply;
    pub use super::request::{Expect, Request};
}

crate::__defmt_by_display!([] ErrorKind);
crate::__defmt_by_display!([] Excerpt);
crate::__defmt_by_display!([] Failure);
crate::__defmt_by_display!([] IoError);
#[cfg(feature = "std")]
crate::__defmt_by_display!([] OpenError);
