//! `modbind backup`.

use crate::failure::Failure;

/// Backup
#[derive(clap::Args)]
pub struct Args {}

pub fn run(Args {}: Args) -> Result<(), Failure> {
    todo!("new keys")
}
