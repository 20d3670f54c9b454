//! What one device holds, and the rules by which requests read and change it.
//!
//! Nothing here takes a lock or runs a hook. Each file uses only those named before it: `layout`,
//! `memory`, `event`, `steps`, `pages`, and then the rest.

pub mod command;
pub mod event;
pub mod identity;
pub mod layout;
pub mod memory;
pub mod names;
pub mod pages;
pub mod program;
pub mod random;
pub mod read;
pub mod start;
pub mod steps;
pub mod write;
