//! The Modbus client under the device APIs that modbind generates.

#![no_std]
#![forbid(unsafe_code)]

#[cfg(any(feature = "std", test))]
extern crate std;

mod api;
mod codec;
mod error;
mod link;
mod plan;
mod program_rules;
#[doc(hidden)]
pub mod spec;
mod value;

pub use api::{
    Array, Broadcast, Group, Point, Program, Raw, ReplyShape, Selection, Unicast, access,
};
pub use codec::{Exact, ParseExactError};
pub use error::{Error, Subject};
pub use link::public::*;
pub use plan::Table;
pub use spec::Instruction;
pub use value::{
    Bytes, Decimal, Float, Integer, Mac, Presence, Reading, Scaled, Text, Value, ValueError,
};

/// What the other modbind crates share with the runtime. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::codec::{Encoding, Format, Order, Scale, StepError, swap_bytes};
    pub use crate::link::internal::*;
    pub use crate::plan::{Need, ReadRules, Span, plan};
    pub use crate::program_rules::{LineFacts, ProgramRules};
}

/// Declares a module for each description that `modbind_codegen::build` compiled in `build.rs`.
#[macro_export]
macro_rules! include_devices {
    () => {
        ::core::include!(::core::concat!(
            ::core::env!("OUT_DIR"),
            "/modbind/devices.rs"
        ));
    };
}
