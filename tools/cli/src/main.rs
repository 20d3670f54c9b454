//! The `modbind` binary.

mod client;
mod commands;
mod descriptions;
mod failure;
mod json;
mod spelling;
mod table;
mod terminal;

use std::process::ExitCode;

use clap::{ColorChoice, CommandFactory, FromArgMatches, Parser, Subcommand};

use commands::{
    backup, call, check, decode, diff, docs, export, generate, identify, import, probe, read,
    restore, scan, schema, simulate, write,
};
use failure::Failure;
use terminal::Stream;

const AFTER_HELP: &str = "\
Example:
  modbind check heater.yaml
  modbind read heater.yaml --serial /dev/ttyUSB0

Exit codes:
  0  done
  1  a description or a value was refused
  2  wrong usage
  3  the link or the device failed";

/// Checks, documents, simulates and talks to Modbus devices described in YAML
#[derive(Parser)]
#[command(name = "modbind", bin_name = "modbind", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

// Each command's help text is on its `Args`.
#[derive(Subcommand)]
#[allow(clippy::large_enum_variant, reason = "a process has only one")]
enum Command {
    Check(check::Args),
    Generate(generate::Args),
    Docs(docs::Args),
    Export(export::Args),
    Schema(schema::Args),
    Read(read::Args),
    Write(write::Args),
    Call(call::Args),
    Probe(probe::Args),
    Decode(decode::Args),
    Simulate(simulate::Args),
    Backup(backup::Args),
    Restore(restore::Args),
    Identify(identify::Args),
    Scan(scan::Args),
    Diff(diff::Args),
    Import(import::Args),
}

impl Command {
    fn run(self) -> Result<(), Failure> {
        match self {
            Self::Check(args) => check::run(args),
            Self::Generate(args) => generate::run(args),
            Self::Docs(args) => docs::run(args),
            Self::Export(args) => export::run(args),
            Self::Schema(args) => schema::run(args),
            Self::Read(args) => read::run(args),
            Self::Write(args) => write::run(args),
            Self::Call(args) => call::run(args),
            Self::Probe(args) => probe::run(args),
            Self::Decode(args) => decode::run(args),
            Self::Simulate(args) => simulate::run(args),
            Self::Backup(args) => backup::run(args),
            Self::Restore(args) => restore::run(args),
            Self::Identify(args) => identify::run(args),
            Self::Scan(args) => scan::run(args),
            Self::Diff(args) => diff::run(args),
            Self::Import(args) => import::run(args),
        }
    }
}

fn parse() -> Result<Cli, clap::Error> {
    // Help goes to stdout and usage errors to stderr, and clap has one setting for both.
    let colour = if Stream::Out.has_colour() && Stream::Err.has_colour() {
        ColorChoice::Always
    } else {
        ColorChoice::Never
    };
    Cli::from_arg_matches(&Cli::command().color(colour).try_get_matches()?)
}

fn main() -> ExitCode {
    let cli = parse().unwrap_or_else(|error| error.exit());
    match cli.command.run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}
