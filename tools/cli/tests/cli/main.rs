//! End-to-end tests of the `modbind` binary.

mod bench;
mod call;
mod decode;
mod descriptions;
mod generate;
mod import;
mod lost_link;
mod manual;
mod probe;
mod read;
mod simulate;
mod support;
#[cfg(unix)]
mod terminal;
mod usage;
mod write;
