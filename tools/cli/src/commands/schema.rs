//! `modbind schema`.

use crate::failure::Failure;

#[derive(clap::Args)]
pub struct Args {}

pub fn run(Args {}: Args) -> Result<(), Failure> {
    Err(Failure::usage("`schema` is not available in this build"))
}
