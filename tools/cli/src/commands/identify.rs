//! `modbind identify`.

use crate::failure::Failure;

/// Identify
#[derive(clap::Args)]
pub struct Args {}

pub fn run(Args {}: Args) -> Result<(), Failure> {
    todo!("new keys")
}
