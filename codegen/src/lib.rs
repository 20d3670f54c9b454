//! Compiles YAML descriptions of Modbus devices into typed Rust APIs.
//!
//! Call [`build`] from `build.rs`, and `modbind_runtime::include_devices!()` from the crate:
//!
//! ```no_run
//! fn main() -> Result<(), modbind_codegen::Error> {
//!     modbind_codegen::build("devices")
//! }
//! ```

#![forbid(unsafe_code)]

mod build;

pub use build::{Error, build, write_modules};

// Shared with the other modbind crates, and free to change in any release.
#[doc(hidden)]
pub mod check;
#[doc(hidden)]
pub mod diagnostic;
#[doc(hidden)]
pub mod emit;
#[doc(hidden)]
pub mod load;
#[doc(hidden)]
pub mod model;
#[doc(hidden)]
pub mod naming;
#[doc(hidden)]
pub mod output;
#[doc(hidden)]
pub mod parse;
#[doc(hidden)]
pub mod wire;
