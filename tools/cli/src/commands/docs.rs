//! `modbind docs`.

use std::path::PathBuf;

use modbind_codegen::emit::{reference, site};
use modbind_codegen::output::{self, Kind, Mode};

use crate::descriptions;
use crate::failure::Failure;
use crate::terminal::{self, counted};

/// Write register references, in Markdown or as a site for a browser
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  modbind docs heater.yaml --out reference\n  modbind docs heater.yaml --out site --format html"
)]
pub struct Args {
    /// Descriptions, or folders that hold them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// The folder to write to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// What to write
    #[arg(long, value_enum, default_value = "markdown")]
    format: Format,

    /// Write nothing, and fail if the folder is out of date
    #[arg(long)]
    check: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// Pages for GitHub or mdBook
    #[value(alias = "md")]
    Markdown,
    /// A site whose index.html opens from disk
    Html,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let descriptions = descriptions::load_all(&args.paths)?;
    let (pages, kind) = match args.format {
        Format::Markdown => (reference::pages(&descriptions), Kind::Docs),
        Format::Html => (site::files(&descriptions), Kind::Site),
    };
    let mode = if args.check { Mode::Check } else { Mode::Write };
    let changes = output::sync(&args.out, &pages, kind, mode).map_err(Failure::refused)?;
    let folder = args.out.display();
    if changes.is_empty() {
        return terminal::print(format!("{folder} is up to date"));
    }
    if args.check {
        let mut message = format!("{folder} is out of date; run this without --check");
        for (path, state) in changes.out_of_date() {
            message += &format!("\n  {}: {state}", args.out.join(path).display());
        }
        return Err(Failure::refused(message));
    }
    terminal::print(format!(
        "{folder}: {} written, {} removed, {} unchanged",
        counted(changes.created.len() + changes.updated.len(), "file"),
        changes.removed.len(),
        changes.unchanged
    ))
}
