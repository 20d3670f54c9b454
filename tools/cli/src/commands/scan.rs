//! `modbind scan`.

use crate::failure::Failure;

/// Scan
#[derive(clap::Args)]
pub struct Args {}

pub fn run(Args {}: Args) -> Result<(), Failure> {
    todo!("new keys")
}
