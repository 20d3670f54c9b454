//! `modbind read`.

mod poll;

use std::collections::HashSet;
use std::time::{Duration, Instant};

use modbind_model::model::Device;

use crate::client::{Caller, LinkArgs, interrupt, reading};
use crate::descriptions::DeviceArgs;
use crate::failure::{Exit, Failure};
use crate::names::{self, Item};
use crate::spelling;
use poll::Poll;

const EXAMPLES: &str = "\
Examples:
  modbind read heater.yaml --serial /dev/ttyUSB0
  modbind read heater.yaml status 'relay[1]' --tcp 127.0.0.1:5020 --json --every 100ms --count 2";

/// Read points from a device
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    device: DeviceArgs,

    /// Points, elements, fields, blocks or groups [default: all that reading leaves unchanged]
    #[arg(value_name = "NAME")]
    names: Vec<String>,

    /// Print one line of JSON for each poll
    #[arg(long)]
    json: bool,

    /// Poll with this period, as in 500ms, until Ctrl-C
    #[arg(long, value_name = "DURATION", value_parser = spelling::duration)]
    every: Option<Duration>,

    /// Stop after this many polls
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    count: Option<u64>,

    #[command(flatten)]
    link: LinkArgs,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let device = args.device.load()?;
    let mut caller = Caller::for_reads(args.link, &device)?;
    let items = select(&device, &args.names)?;
    let elements: Vec<_> = items
        .iter()
        .flat_map(|item| item.elements.clone())
        .collect();
    if caller.is_dry_run() {
        return reading::show(&mut caller, &elements);
    }
    // What reading clears can be had only once, so it is waited for and shown even after Ctrl-C.
    let clears = elements.iter().any(|element| element.point.read_clears);
    if !clears {
        interrupt::allow_abandoning(args.every.map_or(Exit::Link, |_| Exit::Done));
    }
    let endless = args.every.map(|_| u64::MAX);
    let polls = args.count.or(endless).unwrap_or(1);
    let (mut due, mut failed) = (Instant::now(), false);
    for number in 0..polls {
        interrupt::sleep_until(due);
        if interrupt::happened() {
            break;
        }
        let poll = Poll::take(&mut caller, &items, &elements);
        if interrupt::happened() && args.every.is_some() && !clears {
            break;
        }
        failed |= poll.report_errors();
        let printed = match () {
            () if args.json => poll.print_json(),
            // A series shows its gaps, which is also how it learns that nobody reads on.
            () if polls > 1 || poll.has_results() => poll.print_table(number == 0),
            () => Ok(()),
        };
        // A closed pipe is the usual end of polling, but must not hide the failure of one read.
        if !failed || polls > 1 {
            printed?;
        }
        due = next_due(due, args.every.unwrap_or_default(), Instant::now());
        caller.allow_another_attempt();
    }
    if interrupt::happened() {
        return args.every.map(drop).ok_or(Failure::link("interrupted"));
    }
    if failed {
        return Err(Failure::silent(Exit::Link));
    }
    Ok(())
}

/// A poll's own time does not stretch the period, and polls that were missed are not made up for.
fn next_due(last_due: Instant, period: Duration, now: Instant) -> Instant {
    (last_due + period).max(now)
}

fn select<'d>(device: &'d Device, names: &[String]) -> Result<Vec<Item<'d>>, Failure> {
    if names.is_empty() {
        return names::polled(device);
    }
    let named = names.iter().map(|name| readable(device, name));
    let mut items: Vec<_> = Failure::unless_all(named)?.into_iter().flatten().collect();
    let mut seen = HashSet::new();
    items.retain(|item| seen.insert(item.name.clone()));
    Ok(items)
}

fn readable<'d>(device: &'d Device, name: &str) -> Result<Vec<Item<'d>>, String> {
    let items = names::items(device, name)?;
    match items.iter().find(|item| !item.point.access.readable()) {
        Some(item) => Err(format!("{} is write-only", item.name)),
        None if items.is_empty() => Err(format!("{name} has no point that is read with it")),
        None => Ok(items),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_period_runs_from_one_start_to_the_next() {
        let start = Instant::now();
        let at = |millis| start + Duration::from_millis(millis);
        let period = Duration::from_millis(500);
        assert_eq!(next_due(at(0), period, at(120)), at(500));
        assert_eq!(next_due(at(500), period, at(2300)), at(2300));
        assert_eq!(next_due(at(2300), period, at(2310)), at(2800));
    }
}
