//! One module for each command: its `Args`, which carry its help, and its `run`.

pub mod backup;
pub mod call;
pub mod check;
pub mod decode;
pub mod diff;
pub mod docs;
pub mod export;
pub mod generate;
pub mod identify;
pub mod import;
pub mod probe;
pub mod read;
pub mod restore;
pub mod scan;
pub mod schema;
pub mod simulate;
pub mod write;
