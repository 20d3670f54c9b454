//! `modbind export`.

use modbind_codegen::emit::export;

use crate::descriptions::DeviceArgs;
use crate::failure::Failure;
use crate::terminal;

/// Print a description's points, with arrays unrolled and wire addresses
#[derive(clap::Args)]
#[command(after_help = "Example:\n  modbind export heater.yaml --format csv")]
pub struct Args {
    #[command(flatten)]
    device: DeviceArgs,

    /// What to print
    #[arg(long, value_enum)]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Json,
    Csv,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let device = args.device.load()?;
    terminal::print_document(&match args.format {
        Format::Json => export::json(&device),
        Format::Csv => export::csv(&device),
    })
}
