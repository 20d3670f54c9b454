//! End-to-end tests of the `modbind` binary.

mod backup;
mod bench;
mod call;
mod charger;
mod decode;
mod descriptions;
mod diff;
mod generate;
mod identify;
mod import;
mod lost_link;
mod manual;
mod probe;
mod read;
mod restore;
mod scan;
mod simulate;
mod support;
#[cfg(unix)]
mod terminal;
mod usage;
mod write;
