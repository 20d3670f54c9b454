//! The APIs of the descriptions in `compatibility`, and the examples of the manual as doctests.

#![warn(clippy::pedantic)]

modbind_runtime::include_devices!();

#[cfg(doctest)]
mod manual {
    include!(concat!(env!("OUT_DIR"), "/manual.rs"));
}
