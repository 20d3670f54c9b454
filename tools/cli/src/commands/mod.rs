//! One module for each command: its `Args`, which carry its help, and its `run`.

pub mod call;
pub mod check;
pub mod decode;
pub mod docs;
pub mod export;
pub mod generate;
pub mod import;
pub mod probe;
pub mod read;
pub mod schema;
pub mod simulate;
pub mod write;
