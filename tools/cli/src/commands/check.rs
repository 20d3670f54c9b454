//! `modbind check`.

use std::path::PathBuf;

use modbind_model::model::Description;

use crate::descriptions;
use crate::failure::Failure;
use crate::terminal::{self, counted};

/// Check descriptions, and the example frames in them
#[derive(clap::Args)]
#[command(after_help = "Example:\n  modbind check heater.yaml")]
pub struct Args {
    /// Descriptions, or folders that hold them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let descriptions = descriptions::load_all(&args.paths)?;
    descriptions
        .iter()
        .map(summary)
        .try_for_each(terminal::print)
}

fn summary(description: &Description) -> String {
    let device = &description.devices[0];
    let variants = description.devices.iter().filter(|d| d.variant.is_some());
    let counts = [
        (device.points.len(), "point"),
        (device.derived.len(), "derived value"),
        (device.commands.len(), "command"),
        (device.programs.len(), "program"),
        (device.examples.len(), "example"),
        (variants.count(), "variant"),
    ];
    let counts = counts.into_iter().filter(|&(count, _)| count > 0);
    let counts: Vec<_> = counts.map(|(count, noun)| counted(count, noun)).collect();
    format!("{}: ok ({})", device.name, counts.join(", "))
}
