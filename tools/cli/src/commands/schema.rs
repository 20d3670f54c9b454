//! `modbind schema`.

use crate::failure::Failure;
use crate::terminal;

/// Print the JSON Schema of a description, with which editors complete and explain keys
#[derive(clap::Args)]
#[command(after_help = "Example:\n  modbind schema > modbind.schema.json")]
pub struct Args {}

pub fn run(Args {}: Args) -> Result<(), Failure> {
    terminal::print_document(&modbind_model::parse::schema())
}
