//! `modbind restore`.

use crate::failure::Failure;

/// Restore
#[derive(clap::Args)]
pub struct Args {}

pub fn run(Args {}: Args) -> Result<(), Failure> {
    todo!("new keys")
}
