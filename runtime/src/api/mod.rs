//! The handles that a generated device gives out.
//!
//! They are thin: they turn Rust values into bytes and back, and leave the rest to `ops`.

/// Expands `$calls!` for the blocking bus, and again with `async` and `await` for the async one.
macro_rules! for_both_buses {
    ($calls:ident) => {
        $calls!(Bus, Link, blocking);
        $calls!(AsyncBus, AsyncLink, awaited, async);
    };
}

/// Brings a future to its result, in the manner of a bus.
macro_rules! finish {
    (blocking, $future:expr) => {{
        let future = core::pin::pin!($future);
        $crate::ops::run_to_end(future)
    }};
    (awaited, $future:expr) => {
        $future.await
    };
}

pub mod access;
mod array;
mod client;
mod command;
mod device;
mod driver;
mod group;
mod point;
mod program;
mod raw;
mod reading;
mod record;
mod sample;
mod selection;

pub use array::Array;
pub use client::{Broadcast, Client, Scope, Unicast};
pub use device::Device;
pub use driver::Driver;
#[cfg(feature = "tokio")]
pub use driver::SendLink;
pub use group::{Group, GroupValues, Members, ReadableMembers, WritableMembers};
pub use point::Point;
pub use program::Program;
pub use raw::{Raw, ReplyShape};
pub use reading::{Calculated, Reading};
pub use record::{Record, Source};
pub use sample::Sample;
pub use selection::Selection;
