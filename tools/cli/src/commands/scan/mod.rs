//! `modbind scan`.

mod plan;
mod ports;
mod progress;
mod search;

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use modbind_runtime::internal::{Request, Span};
use modbind_runtime::{
    Bus, Error, ErrorKind, LinkSettings, Outcome, Raw, SerialSettings, Table, Traffic,
};

use crate::client::options::{Place, show_ascii_frame, show_frame};
use crate::client::{LinkArgs, interrupt};
use crate::failure::Failure;
use crate::{spelling, terminal};
use progress::Progress;
use search::{Answer, Finding, Question, Search, UNLIKELY_UNITS};

const AFTER_HELP: &str = "\
Example:
  modbind scan
  modbind scan --serial /dev/ttyUSB0
  modbind scan --tcp 127.0.0.1:5020 --units 1-10

With no port, it lists the serial ports and opens none. It only reads. Give --unit-id or --line if
you know one of them, and it looks only for the other.";

/// What most devices need on a serial line. A slower one is noticed by its late reply.
const SERIAL_TIMEOUT: Duration = Duration::from_millis(60);
const NETWORK_TIMEOUT: Duration = Duration::from_millis(250);

/// How much longer a slow question waits.
const SLOW: u32 = 5;

/// The bytes of a question and its reply in RTU, and the gaps around them.
const CHARACTERS: u32 = 22;

/// Find the unit ids that answer, and on a serial port their line settings
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP, mut_group("link", |group| group.required(false)))]
#[command(mut_arg("unit_id", |arg| arg.help("Try only this unit id")))]
#[command(mut_arg("line", |arg| arg.help("Try only this serial line, as in \"9600 8E1\"")))]
#[command(mut_arg("timeout", |arg| arg.help("How long to wait for each unit [default: 60ms on a serial port, else 250ms]")))]
pub struct Args {
    /// Try only these unit ids [default: 1-255]
    #[arg(long, value_name = "FIRST-LAST", value_parser = unit_range, conflicts_with = "unit_id")]
    units: Option<RangeInclusive<u8>>,

    /// Try every unit id at every setting, even after a device is found
    #[arg(long)]
    all: bool,

    /// The table that is read: holding, input, coils or discrete
    #[arg(long, value_parser = table, default_value = "holding")]
    table: Table,

    /// The wire address that is read
    #[arg(long, value_parser = spelling::address, default_value = "0")]
    address: u16,

    #[command(flatten)]
    link: LinkArgs,
}

fn unit_range(text: &str) -> Result<RangeInclusive<u8>, String> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let range = spelling::unit_id(first)?..=spelling::unit_id(last)?;
    let ascending = Some(range).filter(|range| !range.is_empty());
    ascending.ok_or_else(|| "give the lower unit id first".to_owned())
}

fn table(text: &str) -> Result<Table, &'static str> {
    let found = Table::ALL
        .into_iter()
        .find(|table| table.to_string() == text);
    found.ok_or("expected holding, input, coils or discrete")
}

pub fn run(args: Args) -> Result<(), Failure> {
    let Some(place) = args.link.place() else {
        return ports::list();
    };
    let given = args
        .link
        .unit_id
        .map(|unit| unit..=unit)
        .or(args.units.clone());
    let units: Vec<_> = given.clone().unwrap_or(1..=255).collect();
    if units[0] == 0 && args.link.is_rtu() {
        return Err(Failure::usage(
            "unit 0 is a broadcast here, which no device answers; start at 1",
        ));
    }
    let lines = match (place, args.link.line) {
        (Place::DryRun, _) => return args.print_requests(&units),
        (Place::Serial(_), None) => plan::common_lines(args.link.ascii),
        (_, line) => vec![(line.unwrap_or(LinkSettings::DEFAULT.serial), 1)],
    };
    interrupt::watch();
    let mut scan = Scan {
        args: &args,
        place,
        open: None,
        unusable: Vec::new(),
        unclear: Vec::new(),
        found: 0,
        stray: Arc::default(),
        progress: Progress::new(!args.link.frames),
    };
    // A TCP device that is no gateway may want 255 or 0, and a gateway may answer to them itself.
    let is_open_ended = given.is_none() && !args.link.is_rtu();
    let usual = if is_open_ended { &units[..254] } else { &units };
    scan.run(Search::new(plan::passes(&lines, usual), args.all))?;
    for unit in [255, 0].into_iter().filter(|_| is_open_ended) {
        if scan.found == 0 || args.all {
            scan.run(Search::new(plan::passes(&lines, &[unit]), args.all))?;
        }
    }
    scan.conclude(lines.len() > 1 && units.len() > 1)
}

impl Args {
    fn print_requests(&self, units: &[u8]) -> Result<(), Failure> {
        let span = Span::new(self.table, self.address, self.address);
        let request = Request::read(span).map_err(Failure::usage)?;
        let print = |&unit: &u8| terminal::print(self.link.frame_text(unit, request.pdu()));
        units.iter().try_for_each(print)
    }
}

struct Scan<'a> {
    args: &'a Args,
    place: Place<'a>,
    open: Option<(SerialSettings, Bus)>,
    /// The settings that the port cannot do.
    unusable: Vec<SerialSettings>,
    /// The settings at which garbage has been reported.
    unclear: Vec<SerialSettings>,
    found: usize,
    /// Bytes that were discarded during this question. A late reply may come just before its request.
    stray: Arc<AtomicUsize>,
    progress: Progress,
}

impl Scan<'_> {
    fn run(&mut self, mut search: Search) -> Result<(), Failure> {
        while let Some(question) = search.next_question().filter(|_| !interrupt::happened()) {
            let (cost, name) = (self.cost(&question), self.name(&question));
            let left = search.time_left(|question| self.cost(question));
            self.progress.show(&name, cost, left.saturating_add(cost));
            let Some(result) = self.ask(&question)? else {
                continue;
            };
            let answer =
                result.map_or_else(|error| self.meaning(&error), |()| Ok(Answer::Reply))?;
            if let Some(finding) = search.accept(question, answer) {
                self.report(finding, &question, result.err())?;
            }
        }
        Ok(())
    }

    fn is_serial(&self) -> bool {
        matches!(self.place, Place::Serial(_))
    }

    fn timeout(&self, question: &Question) -> Duration {
        let usual = if self.is_serial() {
            SERIAL_TIMEOUT
        } else {
            NETWORK_TIMEOUT
        };
        let own = usual * if question.is_slow { SLOW } else { 1 };
        self.args.link.timeout.unwrap_or(own)
    }

    /// How long `question` takes if nothing answers.
    fn cost(&self, question: &Question) -> Duration {
        let characters = CHARACTERS * (1 + u32::from(self.args.link.ascii));
        let on_the_wire = Duration::from_secs(11) * characters / question.line.baud;
        self.timeout(question).saturating_add(on_the_wire)
    }

    fn name(&self, Question { line, unit, .. }: &Question) -> String {
        match self.place {
            Place::Serial(_) => format!("unit {unit} at {line}"),
            _ => format!("unit {unit}"),
        }
    }

    /// `None` if the port cannot do the question's settings.
    fn ask(&mut self, question: &Question) -> Result<Option<Result<(), Error>>, Failure> {
        let own = LinkSettings::DEFAULT.with_serial(question.line);
        let settings = self
            .args
            .link
            .settings(own.with_timeout(self.timeout(question)));
        self.change_to(settings)?;
        let Some((_, bus)) = self
            .open
            .as_ref()
            .filter(|(line, _)| *line == question.line)
        else {
            return Ok(None);
        };
        self.stray.store(0, Ordering::Relaxed);
        // A late reply is welcome here, and no value is taken from it.
        let raw = Raw::new(bus, question.unit, settings.with_settle(Duration::ZERO));
        let Args { table, address, .. } = *self.args;
        Ok(Some(match table {
            Table::Holding | Table::Input => raw.read_registers(table, address, &mut [0]),
            _ => raw.read_bits(table, address, &mut [false]),
        }))
    }

    fn change_to(&mut self, settings: LinkSettings) -> Result<(), Failure> {
        let line = settings.serial;
        if self.unusable.contains(&line) || self.open.as_ref().is_some_and(|open| open.0 == line) {
            return Ok(());
        }
        // A port is opened exclusively, so it must be closed first.
        let before = self.open.take().map(|(line, _)| line);
        let open = |line| {
            let opened = self.args.link.open(settings.with_serial(line)).transpose();
            opened.map(|bus| bus.map(|bus| observed(bus, &self.args.link, Arc::clone(&self.stray))))
        };
        let why = match open(line) {
            Ok(bus) => {
                self.open = bus.map(|bus| (line, bus));
                return Ok(());
            }
            Err(why) => why,
        };
        // If the port still opens as it did before, the settings are at fault.
        let reopened = before.and_then(|line| Some((line, open(line).ok()??)));
        self.open = Some(reopened.ok_or_else(|| Failure::link(&why))?);
        self.unusable.push(line);
        self.progress.clear();
        terminal::warning(format!("{line} is skipped: {why}"));
        Ok(())
    }

    fn meaning(&self, error: &Error) -> Result<Answer, Failure> {
        Ok(match *error.kind() {
            // These come from a gateway, for a unit that it cannot reach.
            ErrorKind::Exception(exception) if matches!(exception.code(), 0x0A | 0x0B) => {
                Answer::Silence
            }
            ErrorKind::Exception(_) | ErrorKind::WrongLength { .. } => Answer::Reply,
            ErrorKind::Timeout if self.stray.load(Ordering::Relaxed) > 0 => Answer::Garbage,
            ErrorKind::Timeout => Answer::Silence,
            ErrorKind::WrongUnit { found, .. } => Answer::From(found),
            // Some servers close the connection on a unit id that they do not have.
            ErrorKind::Io(_) if !self.is_serial() && error.outcome() != Outcome::NotSent => {
                Answer::Silence
            }
            ErrorKind::Io(io) => return Err(Failure::link(self.args.link.explain(io))),
            _ => Answer::Garbage,
        })
    }

    fn report(
        &mut self,
        finding: Finding,
        question: &Question,
        error: Option<Error>,
    ) -> Result<(), Failure> {
        let name = self.name(question);
        match (finding, error) {
            (Finding::Device, _) => {
                self.found += 1;
                self.progress.clear();
                terminal::print(format!(
                    "{name}\n  modbind read FILE {}",
                    self.options(question)
                ))?;
            }
            (Finding::AnyUnit, _) => {
                let [a, b, c] = UNLIKELY_UNITS;
                self.progress.clear();
                terminal::note(format!(
                    "units {a}, {b} and {c} answer too, so the device seems to take any unit id; --all tries each"
                ));
            }
            (Finding::Unclear, Some(error)) if !self.unclear.contains(&question.line) => {
                self.unclear.push(question.line);
                self.progress.clear();
                terminal::warning(format!("{name}: {}", error.kind()));
            }
            (Finding::Unclear, _) => {}
        }
        Ok(())
    }

    /// The options that reach the device which answered `question`.
    fn options(&self, Question { line, unit, .. }: &Question) -> String {
        let link = &self.args.link;
        let mut words = match self.place {
            Place::Serial(path) => vec!["--serial".into(), quoted(&path.to_string_lossy())],
            Place::Tcp(address) => vec!["--tcp".into(), quoted(address)],
            Place::RtuOverTcp(address) => vec!["--rtu-over-tcp".into(), quoted(address)],
            Place::DryRun => Vec::new(),
        };
        if self.is_serial() || link.line.is_some() && link.is_rtu() {
            words.push(format!("--line \"{line}\""));
        }
        words.extend(link.line_options());
        words.push(format!("--unit-id {unit}"));
        words.join(" ")
    }

    fn conclude(mut self, has_skipped: bool) -> Result<(), Failure> {
        self.progress.clear();
        let advice = match self.place {
            _ if interrupt::happened() && self.found == 0 => "interrupted before a device answered",
            _ if self.found > 0 => {
                if interrupt::happened() {
                    terminal::note("interrupted; there may be more devices");
                } else if has_skipped && !self.args.all {
                    terminal::note("--all also looks for more devices at other settings");
                }
                return Ok(());
            }
            _ if !self.unclear.is_empty() => {
                "no device gave a sound reply; two may share a unit id, the adapter may need --echo, or another master may be on the line"
            }
            Place::Serial(_) => {
                "no device answered; check its power, swap the wires A and B, or try --ascii, a longer --timeout or another --table or --address"
            }
            _ => {
                "no device answered; try the other of --tcp and --rtu-over-tcp, a longer --timeout or another --table or --address"
            }
        };
        Err(Failure::link(advice))
    }
}

/// Counts the bytes that `bus` discards, unless the adapter's echo is among them.
fn observed(bus: Bus, link: &LinkArgs, stray: Arc<AtomicUsize>) -> Bus {
    let show = if link.ascii {
        show_ascii_frame
    } else {
        show_frame
    };
    let (frames, echo) = (link.frames, link.echo);
    bus.with_observer(move |traffic, bytes| {
        if traffic == Traffic::Discarded && !echo {
            stray.fetch_add(bytes.len(), Ordering::Relaxed);
        }
        if frames {
            show(traffic, bytes);
        }
    })
}

/// `word` as the system's usual shell takes it.
fn quoted(word: &str) -> String {
    let is_plain =
        |c: char| c.is_alphanumeric() || "/:._-".contains(c) || cfg!(windows) && c == '\\';
    if word.chars().all(is_plain) {
        word.to_owned()
    } else if cfg!(windows) {
        format!("\"{word}\"")
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
