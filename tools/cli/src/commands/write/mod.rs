//! `modbind write`.

mod assignment;
mod sequence;

use crate::client::{Caller, LinkArgs, steps};
use crate::descriptions::DeviceArgs;
use crate::failure::Failure;
use crate::terminal;
use assignment::Assignment;

const EXAMPLES: &str = "\
Examples:
  modbind write heater.yaml setpoint=21.5 mode=eco --serial /dev/ttyUSB0
  modbind write heater.yaml line.baud=b9600 relay=on,off --dry-run";

/// Write points, after checking every value
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    device: DeviceArgs,

    /// What to write, in this order: a point, an element, an array or a field, and its value
    #[arg(required = true, value_name = "NAME=VALUE", value_parser = name_and_value)]
    values: Vec<(String, String)>,

    /// Write to every device on the line; none replies
    #[arg(long)]
    broadcast: bool,

    /// Allow writes to points that the description marks `unchecked`
    #[arg(long)]
    unchecked: bool,

    #[command(flatten)]
    link: LinkArgs,
}

fn name_and_value(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE")?;
    Ok((name.trim().to_owned(), value.to_owned()))
}

pub fn run(args: Args) -> Result<(), Failure> {
    let device = args.device.load()?;
    let mut caller = Caller::for_writes(args.link, &device, args.broadcast)?;
    let values = args.values.iter();
    let parsed =
        values.map(|(name, value)| Assignment::parse(&device, name, value, args.unchecked));
    let steps = sequence::steps(Failure::unless_all(parsed)?, args.broadcast)?;
    steps::check_reachable(&caller, &steps)?;
    if caller.is_dry_run() {
        return steps::show(&mut caller, &steps);
    }
    let done = if args.broadcast { "sent" } else { "written" };
    steps::run(&mut caller, &steps).map_err(|stop| stop.explain(&steps, done))?;
    // Only now, so that a closed pipe cannot stop the writes half way.
    let mut lines = steps.iter().map(|step| format!("{done}: {}", step.what));
    lines.try_for_each(terminal::print)
}
