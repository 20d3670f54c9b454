//! End-to-end tests of the `modbind` binary.

mod generate;
mod import;
mod simulate;
mod support;
