//! End-to-end tests of the `modbind` binary.

mod bench;
mod call;
mod decode;
mod descriptions;
mod generate;
mod import;
mod probe;
mod read;
mod simulate;
mod support;
mod usage;
mod write;
