//! The handles that a generated device gives out.
//!
//! Each operation is written once, as an `async fn` over a [`Driver`](driver::Driver). On a
//! blocking bus that future never waits, and is simply polled to its end.

/// Expands `$calls!` for the blocking bus, and again with `async` and `await` for the async one.
macro_rules! for_both_buses {
    ($calls:ident) => {
        $calls!(Bus, Link, blocking);
        $calls!(AsyncBus, AsyncLink, awaited, async);
    };
}

/// Brings a future to its result, in the manner of a bus.
macro_rules! finish {
    (blocking, $future:expr) => {
        $crate::api::driver::run_to_end(core::pin::pin!($future))
    };
    (awaited, $future:expr) => {
        $future.await
    };
}

pub mod access;
mod array;
mod client;
mod command;
mod driver;
mod group;
mod point;
mod program;
mod raw;
mod selection;

pub use array::Array;
pub use client::{Broadcast, Client, Scope, Unicast};
pub use group::Group;
pub use point::Point;
pub use program::Program;
pub use raw::{Raw, ReplyShape};
pub use selection::Selection;
