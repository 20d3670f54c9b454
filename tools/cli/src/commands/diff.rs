//! `modbind diff`.

use crate::failure::Failure;

/// Diff
#[derive(clap::Args)]
pub struct Args {}

pub fn run(Args {}: Args) -> Result<(), Failure> {
    todo!("new keys")
}
