//! `modbind backup`.

use std::path::PathBuf;

use modbind_client::internal::finish;

use crate::client::{Caller, LinkArgs};
use crate::descriptions::DeviceArgs;
use crate::failure::Failure;
use crate::terminal::{self, counted};

const EXAMPLES: &str = "\
Examples:
  modbind backup heater.yaml setpoint curve zone --serial /dev/ttyUSB0 --out settings.yaml
  modbind backup heater.yaml --all --serial /dev/ttyUSB0 --out settings.yaml";

/// Save a device's settings in a file
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    device: DeviceArgs,

    /// Points, elements, blocks or groups
    #[arg(value_name = "NAME", required_unless_present = "all")]
    names: Vec<String>,

    /// Every setting, but overlays, clocks, `unchecked` points and those that steps write
    #[arg(long, conflicts_with = "names")]
    all: bool,

    /// The file to write. It is replaced only when everything has been read
    #[arg(long, value_name = "SETTINGS.yaml")]
    out: PathBuf,

    #[command(flatten)]
    link: LinkArgs,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let caller = Caller::new(args.link);
    let client = caller.recognised_client(&args.device)?;
    let (out, failure) = (&args.out, |error| caller.failure(&error, "read"));
    if client.description.is_read_from(out) {
        let out = out.display();
        return Err(Failure::usage(format!(
            "`{out}` is the description; give --out another file"
        )));
    }
    let names: Vec<_> = args.names.iter().map(String::as_str).collect();
    let names = Some(&names[..]).filter(|_| !args.all);
    if caller.is_dry_run() {
        return caller.show(
            &client
                .plan_backup(names, caller.request_cost(&client.target))
                .map_err(failure)?,
        );
    }
    let backup = finish(client.backup(names)).map_err(failure)?;
    backup.save(out).map_err(failure)?;
    for (name, why) in backup.left_out() {
        terminal::note(format!("{name} is left out, because {why}"));
    }
    let count = counted(backup.names().count(), "value");
    terminal::print(format!("{}: {count} saved", out.display()))
}
