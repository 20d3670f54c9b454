//! `modbind diff`.

use std::path::{Path, PathBuf};

use modbind_codegen::diff;
use modbind_model::load;
use modbind_model::model::Description;

use crate::failure::{Exit, Failure};
use crate::{descriptions, terminal};

/// List what changed between two revisions of a description, and what that breaks
#[derive(clap::Args)]
#[command(after_help = "\
Exits with 0 if nothing breaks, and with 1 if something does.

Example:
  modbind diff released/heater.yaml heater.yaml")]
pub struct Args {
    /// The earlier description
    old: PathBuf,

    /// The later description
    new: PathBuf,

    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let (Some(old), Some(new)) = (load(&args.old), load(&args.new)) else {
        return Err(Failure::silent(Exit::Refused));
    };
    let changes = diff::changes(&old, &new);
    let report = if args.json { diff::json } else { diff::text };
    let printed = terminal::print_document(&report(&changes));
    // A reader that stops early, such as `head`, must not turn a break into success.
    match diff::breaks(&changes) {
        true => Err(Failure::silent(Exit::Refused)),
        false => printed,
    }
}

fn load(path: &Path) -> Option<Description> {
    let report = load::load_file(path);
    descriptions::show(&report.diagnostics);
    report.description
}
