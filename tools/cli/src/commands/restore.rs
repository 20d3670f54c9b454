//! `modbind restore`.

use std::path::PathBuf;

use modbind_client::internal::finish;
use modbind_client::{Backup, Difference, Error, ErrorKind, Outcome, Restored};

use crate::client::{Caller, LinkArgs};
use crate::descriptions::DeviceArgs;
use crate::failure::{Exit, Failure};
use crate::terminal::{self, counted};

const EXAMPLES: &str = "\
Examples:
  modbind restore heater.yaml settings.yaml --serial /dev/ttyUSB0 --check
  modbind restore heater.yaml settings.yaml --serial /dev/ttyUSB0 --skip unit_id";

/// Put saved settings back, and verify them
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    device: DeviceArgs,

    /// A file from `modbind backup`
    #[arg(value_name = "SETTINGS.yaml")]
    settings: PathBuf,

    /// Write nothing: list what differs, and exit with 1 if anything does
    #[arg(long)]
    check: bool,

    /// Leave this point, element, array or block as it is
    #[arg(long, value_name = "NAME")]
    skip: Vec<String>,

    /// Allow writes to points that the description marks `unchecked`
    #[arg(long)]
    unchecked: bool,

    #[command(flatten)]
    link: LinkArgs,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let caller = Caller::new(args.link);
    if caller.is_dry_run() {
        return Err(Failure::usage(
            "what a restore writes depends on the device; to see it, give the link and --check",
        ));
    }
    let mut backup = Backup::load(&args.settings).map_err(|e| caller.failure(&e, "written"))?;
    for name in &args.skip {
        backup.skip(name).map_err(Failure::refused)?;
    }
    let mut client = caller.recognised_client(&args.device)?;
    client.unchecked_allowed = args.unchecked;
    let (total, failure) = (backup.names().count(), |error| failure(&caller, &error));
    if args.check {
        return report_check(&finish(client.compare(&backup)).map_err(failure)?, total);
    }
    let restored = finish(client.restore(&backup)).map_err(failure)?;
    report(&restored, total, client.target.unit)
}

fn failure(caller: &Caller, error: &Error) -> Failure {
    let can_be_skipped = |error: &&Error| {
        let concerns_the_device = matches!(error.kind(), ErrorKind::Link(_) | ErrorKind::Reply);
        !concerns_the_device && *error.kind() != ErrorKind::Backup
    };
    let skips = error
        .all()
        .filter(can_be_skipped)
        .map(|error| match error.subject() {
            name if name
                .chars()
                .all(|c| c.is_alphanumeric() || "_.".contains(c)) =>
            {
                format!(" --skip {name}")
            }
            name => format!(" --skip '{name}'"),
        });
    let (skips, failure) = (skips.collect::<String>(), caller.failure(error, "written"));
    if skips.is_empty() || error.outcome() != Outcome::NotSent {
        return failure;
    }
    failure.report();
    terminal::note(format!(
        "nothing was written; to go on without these, add{skips}"
    ));
    Failure::silent(Exit::Refused)
}

fn report_check(differences: &[Difference], total: usize) -> Result<(), Failure> {
    let total = counted(total, "value");
    if differences.is_empty() {
        return terminal::print(format!("{total}: the device agrees with the file"));
    }
    // That the device differs matters more than a closed pipe.
    let _ = (differences.iter())
        .try_for_each(|difference| terminal::print(format!("differs: {difference}")))
        .and_then(|()| terminal::print(format!("{total}: {} different", differences.len())));
    Err(Failure::silent(Exit::Refused))
}

fn report(restored: &Restored, total: usize, old_unit: u8) -> Result<(), Failure> {
    if restored.unit_id != old_unit {
        terminal::note(format!(
            "the device now answers as unit {}",
            restored.unit_id
        ));
    }
    if !restored.unverified.is_empty() {
        terminal::warning(format!(
            "not verified: {}\nThe device accepted the new line settings, and no longer answers with \
             the old ones. To verify them, run this again with --check and the new --line.",
            restored.unverified.join(", ")
        ));
    }
    for difference in &restored.written {
        terminal::print(format!("written: {difference}"))?;
    }
    let (written, unverified) = (restored.written.len(), restored.unverified.len());
    let verified = match (written, unverified) {
        (0, _) => String::new(),
        (_, 0) => " and read back".to_owned(),
        _ => format!(" ({unverified} not verified)"),
    };
    let (unchanged, total) = (total - written, counted(total, "value"));
    terminal::print(format!(
        "{total}: {written} written{verified}, {unchanged} unchanged"
    ))
}
