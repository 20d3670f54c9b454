//! `modbind export`.

use crate::failure::Failure;

#[derive(clap::Args)]
pub struct Args {}

pub fn run(Args {}: Args) -> Result<(), Failure> {
    Err(Failure::usage("`export` is not available in this build"))
}
