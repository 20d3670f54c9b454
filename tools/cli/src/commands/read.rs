//! `modbind read`.

use crate::failure::Failure;

#[derive(clap::Args)]
pub struct Args {}

pub fn run(Args {}: Args) -> Result<(), Failure> {
    Err(Failure::usage("`read` is not available in this build"))
}
