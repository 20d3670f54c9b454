//! The tables that the operations run on, and the traits that tie Rust types to them.
//!
//! The generator prints them as constants, and `modbind-model` builds the same in memory. Crates
//! that an earlier release generated call the builders here, so those are only ever added to.

mod catalog;
mod command;
mod data;
mod device;
mod element;
mod formula;
mod point;
mod program;
#[cfg(feature = "std")]
mod replay;
mod step;
mod variant;

#[cfg(feature = "defmt")]
pub use defmt;

pub use crate::api::{Calculated, Client, Record, Scope, Source};
pub use crate::codec::{Format, Operator, Resolution, TimeByte, TimeLayout, VersionLayout};
pub use crate::link::internal::Expect;
pub use crate::ops::{AnyRoom, Encode, Room, places};
pub use crate::plan::Span;
#[cfg(feature = "serde")]
pub use crate::value::serde;
pub use crate::value::{
    Bits, Coded, ConstMessage, Field, Generated, Kind, Packed, Primitive, Quantity, Shape, display,
    field, parse, try_field, with_field,
};
pub use crate::{
    __bits_traits as bits_traits, __deserialize_record as deserialize_record,
    __enum_traits as enum_traits, __record_traits as record_traits,
};
pub use catalog::{Catalog, Member, Positions};
pub use command::{Action, Command, Function};
pub use data::{Answer, Data, Operands};
pub use device::Device;
pub use element::{Dimension, Element, Indices, Lookup};
pub use formula::{Calculation, Formula, Input};
pub use point::{Content, Point};
pub use program::{Instruction, LineFacts, Program, ProgramRules};
#[cfg(feature = "std")]
pub use replay::Replay;
pub use step::{Argument, Sequence, Step, Steps};
pub use variant::{Accepted, Identifier};

/// `defmt::write!` needs `defmt` in the caller's scope, and generated code lacks it.
#[cfg(feature = "defmt")]
pub fn defmt_nested(value: &impl defmt::Format, f: defmt::Formatter<'_>) {
    defmt::write!(f, "{}", value);
}

/// The format of a coil or a discrete input.
pub const BIT: Format = Format::unsigned(1);

macro_rules! formats {
    ($($name:ident = $sign:ident($bits:literal)),*) => {$(
        #[doc = concat!("A ", stringify!($bits), "-bit ", stringify!($sign), " number in the standard's order.")]
        pub const $name: Format = Format::$sign($bits);
    )*};
}

formats!(
    U8 = unsigned(8),
    U16 = unsigned(16),
    U32 = unsigned(32),
    U48 = unsigned(48),
    U64 = unsigned(64)
);
formats!(
    I8 = signed(8),
    I16 = signed(16),
    I32 = signed(32),
    I48 = signed(48),
    I64 = signed(64)
);
