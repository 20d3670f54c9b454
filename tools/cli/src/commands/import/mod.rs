//! `modbind import`.

mod flags;

use std::io::{self, Write as _};
use std::path::{Path, PathBuf};
use std::{env, fs, panic};

use modbind_import::{Imported, Input, Log, Options, ReadFailure, Tally};
use modbind_runtime::{Raw, Table};

use crate::client::LinkArgs;
use crate::failure::Failure;
use crate::terminal::{self, counted};
use flags::{LayoutArgs, ValueArgs, count};

const EXAMPLES: &str = "Examples:
  modbind import manual.pdf --pages 3-9 --addressing modicon --out meter.yaml
  modbind import meter.xlsx --addressing modicon --word-order high_first --out meter.yaml
  modbind import configuration.yaml --out inverter.yaml
  modbind import model_1.json model_103.json model_160.json --count 160.module=2
  modbind import sunspec-models/ --tcp 127.0.0.1:502 --out inverter.yaml";

const UNIT_ID_HELP: &str =
    "The device's unit id; of a file with several devices, import only this one";

/// Make a description from a vendor's register table, another tool's configuration or SunSpec
///
/// Nothing that changes a value is guessed: where the file does not say, the command stops and
/// names the flags that it needs. A row that cannot be imported is kept as a comment.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_group("link", |group| group.required(false)))]
#[command(mut_arg("unit_id", |arg| arg.help(UNIT_ID_HELP).help_heading(None::<&str>)))]
pub struct Args {
    /// Tables in PDF, HTML, Markdown, CSV, XLSX, XLS or ODS; Home Assistant or ESPHome YAML;
    /// Telegraf TOML; or SunSpec JSON. With a link, SunSpec's models or their folder
    #[arg(required_unless_present_any = ["link", "pdf_worker"], value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Write the description here, and not to stdout
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Replace the --out file if it exists
    #[arg(long, requires = "out")]
    force: bool,
    /// The description's name [default: from the file]
    #[arg(long)]
    name: Option<String>,
    /// The encoding of a text file, such as gbk or windows-1251
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// List every warning, and not only a summary of each kind
    #[arg(long)]
    verbose: bool,
    /// Be the process in which a PDF is read
    #[arg(long, hide = true)]
    pdf_worker: bool,
    #[command(flatten)]
    values: ValueArgs,
    #[command(flatten)]
    layout: LayoutArgs,
    /// Import only this hub
    #[arg(long, value_name = "NAME", help_heading = "Home Assistant")]
    hub: Option<String>,
    /// The wire address of the first model's ID register [default: 40002]
    #[arg(long, value_name = "ADDRESS", value_parser = crate::spelling::address, help_heading = "SunSpec")]
    base: Option<u16>,
    /// How often a group repeats, by its name or its count's: NPt=4, 160.module=2
    #[arg(long = "count", value_name = "NAME=N", value_parser = count, help_heading = "SunSpec")]
    counts: Vec<(String, u16)>,
    #[command(flatten)]
    link: LinkArgs,
}

pub fn run(args: Args) -> Result<(), Failure> {
    if args.pdf_worker {
        return modbind_import::serve_pdf_pages().map_err(Failure::refused);
    }
    let (out, force, link) = (args.out, args.force, args.link);
    let files = match link.place() {
        Some(_) => unfold(args.files)?,
        None => args.files,
    };
    if let Some(out) = &out {
        refuse_to_replace(out, &files, force)?;
    }
    let inputs: Result<Vec<_>, _> = files.iter().map(|path| Input::open(path)).collect();
    let inputs = inputs.map_err(Failure::refused)?;
    let worker =
        env::current_exe().map(|own| vec![own.into(), "import".into(), "--pdf-worker".into()]);
    let options = Options {
        name: args.name,
        encoding: args.encoding,
        unit_id: link.unit_id,
        hub: args.hub,
        base: args.base,
        counts: args.counts,
        pdf_worker: worker.unwrap_or_default(),
        progress: Some(|text| terminal::remark(text)),
        ..flags::options(args.values, args.layout)
    };
    quieten_workbook_reader();
    let mut log = Log::default();
    let imported = match link.place() {
        Some(_) => import_device(&link, &inputs, &options, &mut log),
        None => modbind_import::import(&inputs, &options, &mut log).map_err(Failure::refused),
    };
    log.notes().iter().for_each(terminal::note);
    let warnings = if args.verbose {
        log.warnings()
    } else {
        log.report()
    };
    warnings.iter().for_each(terminal::warning);
    let imported = imported?;
    match &out {
        Some(out) => write(out, &imported.yaml, force).map_err(|error| {
            Failure::refused(format!("cannot write {}: {error}", out.display()))
        })?,
        None => terminal::print_verbatim(&imported.yaml)?,
    }
    terminal::remark(summary(imported.tally));
    Ok(())
}

/// `paths`, with the models in each folder in place of that folder.
fn unfold(paths: Vec<PathBuf>) -> Result<Vec<PathBuf>, Failure> {
    let (folders, mut files): (Vec<_>, Vec<_>) = paths.into_iter().partition(|path| path.is_dir());
    for folder in folders {
        let entries = fs::read_dir(&folder).map_err(|error| {
            Failure::refused(format!("cannot read {}: {error}", folder.display()))
        })?;
        let is_model = |entry: &fs::DirEntry| {
            entry
                .file_name()
                .to_str()
                .is_some_and(|name| name.starts_with("model_") && name.ends_with(".json"))
        };
        files.extend(entries.flatten().filter(is_model).map(|entry| entry.path()));
    }
    Ok(files)
}

fn import_device(
    link: &LinkArgs,
    inputs: &[Input],
    options: &Options,
    log: &mut Log,
) -> Result<Imported, Failure> {
    let (bus, settings) = link.open_undescribed()?;
    let device = Raw::new(&bus, settings.unit_id, settings);
    let mut read = |address, count: u16| {
        let mut words = vec![0; count.into()];
        match device.read_registers(Table::Holding, address, &mut words) {
            Ok(()) => Ok(words),
            Err(error) if error.exception().is_some() => {
                Err(ReadFailure::Refused(error.to_string()))
            }
            Err(error) => Err(ReadFailure::Link(error.to_string())),
        }
    };
    modbind_import::import_device(inputs, &mut read, options, log).map_err(|error| {
        match error.is_of_device() {
            true => Failure::link(error),
            false => Failure::refused(error),
        }
    })
}

/// The importer reports a panic of the workbook reader as a damaged file, which says it all.
fn quieten_workbook_reader() {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if !panic
            .location()
            .is_some_and(|location| location.file().contains("calamine"))
        {
            report(panic);
        }
    }));
}

fn refuse_to_replace(out: &Path, inputs: &[PathBuf], force: bool) -> Result<(), Failure> {
    let Ok(existing) = out.canonicalize() else {
        return Ok(());
    };
    let out = out.display();
    if inputs
        .iter()
        .any(|input| input.canonicalize().is_ok_and(|input| input == existing))
    {
        return Err(Failure::refused(format!(
            "{out} is being imported; choose another --out"
        )));
    }
    if force {
        return Ok(());
    }
    Err(Failure::refused(format!(
        "{out} exists; give --force to replace it"
    )))
}

/// Writes a new file, or replaces an old one only once the new text is whole.
fn write(out: &Path, text: &str, force: bool) -> io::Result<()> {
    if let Some(folder) = out.parent() {
        fs::create_dir_all(folder)?;
    }
    if force && out.is_file() {
        let out = out.canonicalize()?;
        let draft = out.with_added_extension(format!("{}.tmp", std::process::id()));
        write(&draft, text, false)?;
        return fs::rename(&draft, out);
    }
    fs::File::create_new(out)?
        .write_all(text.as_bytes())
        .inspect_err(|_| {
            // Half a description would only be in the way of the next attempt.
            let _ = fs::remove_file(out);
        })
}

fn summary(tally: Tally) -> String {
    let Tally {
        imported,
        points,
        refused,
        unused,
        in_doubt,
    } = tally;
    let doubts = if in_doubt > 0 {
        format!(", {in_doubt} in doubt")
    } else {
        String::new()
    };
    format!(
        "imported {imported} of {} as {}{doubts}; kept as comments: {refused} refused, {unused} reserved or unused",
        counted(imported + refused, "row"),
        counted(points, "point"),
    )
}
