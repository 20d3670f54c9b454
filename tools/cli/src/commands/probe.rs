//! `modbind probe`.

use crate::failure::Failure;

#[derive(clap::Args)]
pub struct Args {}

pub fn run(Args {}: Args) -> Result<(), Failure> {
    Err(Failure::usage("`probe` is not available in this build"))
}
