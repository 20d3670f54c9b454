//! The options that say where a device is.

use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::Duration;
use std::{io, thread};

use modbind_model::wire::hex;
use modbind_runtime::internal::{Target, frame};
use modbind_runtime::{
    Bus, Direction, Endpoint, Framing, IoError, LinkSettings, SerialSettings, Traffic,
};

use crate::failure::Failure;
use crate::{spelling, terminal};

/// The first connect may have to look up a name and a route, however fast the device answers.
const SHORTEST_CONNECT: Duration = Duration::from_millis(500);

#[derive(clap::Args)]
#[command(next_help_heading = "Link")]
#[group(id = "link", required = true, multiple = false)]
struct PlaceArgs {
    /// Speak RTU on this serial port
    #[arg(long, value_name = "PATH")]
    serial: Option<PathBuf>,

    /// Speak Modbus TCP
    #[arg(long, value_name = "HOST:PORT", value_parser = spelling::host_and_port)]
    tcp: Option<String>,

    /// Speak RTU through a gateway that passes frames on unchanged
    #[arg(long, value_name = "HOST:PORT", value_parser = spelling::host_and_port)]
    rtu_over_tcp: Option<String>,

    /// Print each RTU request in hex, and send nothing
    #[arg(long)]
    dry_run: bool,
}

const NOT_SERIAL: [&str; 3] = ["tcp", "rtu_over_tcp", "dry_run"];

#[derive(Clone, Copy, clap::ValueEnum)]
enum Switch {
    /// modbind sets RTS while it sends
    Rts,
    /// modbind clears RTS while it sends
    InvertedRts,
    /// The Linux driver sets RTS while it sends
    Rs485,
    /// The Linux driver clears RTS while it sends
    InvertedRs485,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum State {
    On,
    Off,
}

/// Where the options say that the device is.
#[derive(Clone, Copy)]
pub enum Place<'a> {
    Serial(&'a Path),
    Tcp(&'a str),
    RtuOverTcp(&'a str),
    DryRun,
}

// A command that can do without a place adds `#[command(mut_group("link", |g| g.required(false)))]`.
#[derive(clap::Args)]
#[command(next_help_heading = "Link")]
pub struct LinkArgs {
    #[command(flatten)]
    endpoint: PlaceArgs,

    /// Speak Modbus ASCII in place of RTU
    #[arg(long, conflicts_with = "tcp")]
    pub ascii: bool,

    /// The device's unit id [default: the description's]
    #[arg(long, value_name = "N", value_parser = spelling::unit_id)]
    pub unit_id: Option<u8>,

    /// The serial line, as in "9600 8E1" [default: the description's]
    #[arg(long, value_name = "SETTINGS", value_parser = spelling::line)]
    pub line: Option<SerialSettings>,

    /// How long a connect or a reply may take, as in 300ms [default: the description's]
    #[arg(long, value_name = "DURATION", value_parser = spelling::duration)]
    pub timeout: Option<Duration>,

    /// How often a read that fails is tried again. A write never is
    #[arg(long, value_name = "N", default_value_t = 0)]
    retries: u8,

    /// The RS-485 adapter hands back every byte that is sent
    #[arg(long)]
    pub echo: bool,

    /// What switches an RS-485 transceiver to sending [default: the adapter itself]
    #[arg(long, value_name = "HOW", requires = "serial", conflicts_with_all = NOT_SERIAL)]
    direction: Option<Switch>,

    /// The serial port's DTR line [default: on]
    #[arg(long, value_name = "STATE", requires = "serial", conflicts_with_all = NOT_SERIAL)]
    dtr: Option<State>,

    /// Show each frame on stderr
    #[arg(long)]
    pub frames: bool,
}

impl LinkArgs {
    pub fn place(&self) -> Option<Place<'_>> {
        let endpoint = &self.endpoint;
        (endpoint.serial.as_deref().map(Place::Serial))
            .or(endpoint.tcp.as_deref().map(Place::Tcp))
            .or(endpoint.rtu_over_tcp.as_deref().map(Place::RtuOverTcp))
            .or(endpoint.dry_run.then_some(Place::DryRun))
    }

    pub fn is_dry_run(&self) -> bool {
        self.endpoint.dry_run
    }

    /// Whether frames are those of a serial line: RTU or ASCII.
    pub fn is_rtu(&self) -> bool {
        self.endpoint.tcp.is_none()
    }

    /// Whom requests go to. `broadcast` is `None` for a command that has no such flag.
    pub(super) fn target(
        &self,
        own: LinkSettings,
        broadcast: Option<bool>,
    ) -> Result<Target, Failure> {
        let settings = self.settings(own);
        let unit = match (broadcast, settings.unit_id) {
            (Some(true), _) if !self.is_rtu() => Err(
                "Modbus TCP has no broadcast; unit 0 is an ordinary unit there: use --unit-id 0",
            ),
            (Some(true), _) if self.unit_id.is_some_and(|unit| unit != 0) => {
                Err("--broadcast goes to every unit, so it cannot have a --unit-id")
            }
            (Some(true), _) => Ok(0),
            (Some(false), 0) if self.is_rtu() => {
                Err("on RTU, unit 0 means every device on the line; add --broadcast to mean that")
            }
            (None, 0) if self.is_rtu() => {
                Err("on RTU, unit 0 is a broadcast, which no device answers; give a --unit-id")
            }
            (_, unit) => Ok(unit),
        };
        if !self.is_rtu() && (self.echo || self.line.is_some()) {
            terminal::warning("--line and --echo have no effect on Modbus TCP");
        }
        Ok(Target {
            unit: unit.map_err(Failure::usage)?,
            broadcast: broadcast == Some(true),
            settings,
        })
    }

    /// For a command with no description: the open link, and the settings with the unit id.
    pub fn open_undescribed(&self) -> Result<(Bus, LinkSettings), Failure> {
        let settings = self.target(LinkSettings::DEFAULT, None)?.settings;
        let no_device =
            || Failure::usage("this needs a device: give --serial, --tcp or --rtu-over-tcp");
        let bus = self.open(settings).ok_or_else(no_device)?;
        Ok((bus.map_err(Failure::link)?, settings))
    }

    /// A device's `own` settings, with what the options change.
    pub fn settings(&self, own: LinkSettings) -> LinkSettings {
        own.with_unit_id(self.unit_id.unwrap_or(own.unit_id))
            .with_serial(self.line.unwrap_or(own.serial))
            .with_timeout(self.timeout.unwrap_or(own.timeout))
            .with_retries(self.retries)
    }

    /// What to open. `None` in a dry run.
    pub fn endpoint(&self, serial: SerialSettings) -> Option<Endpoint> {
        let endpoint = match (self.place()?, self.ascii) {
            (Place::Serial(path), false) => Endpoint::serial(path, serial),
            (Place::Serial(path), true) => Endpoint::serial_ascii(path, serial),
            (Place::RtuOverTcp(address), false) => Endpoint::rtu_over_tcp(address),
            (Place::RtuOverTcp(address), true) => Endpoint::ascii_over_tcp(address),
            (Place::Tcp(address), _) => Endpoint::tcp(address),
            (Place::DryRun, _) => return None,
        };
        let endpoint = endpoint.with_direction(match self.direction {
            None => Direction::Automatic,
            Some(Switch::Rts) => Direction::Rts,
            Some(Switch::InvertedRts) => Direction::InvertedRts,
            Some(Switch::Rs485) => Direction::Rs485,
            Some(Switch::InvertedRs485) => Direction::InvertedRs485,
        });
        Some(match self.dtr {
            Some(state) => endpoint.with_dtr(state == State::On),
            None => endpoint,
        })
    }

    /// `None` in a dry run.
    pub fn open(&self, settings: LinkSettings) -> Option<Result<Bus, String>> {
        let endpoint = self.endpoint(settings.serial)?;
        let opened = match self.place()? {
            Place::Tcp(address) | Place::RtuOverTcp(address) => {
                connect(address, endpoint, settings)
            }
            _ => Bus::open(endpoint).map_err(|error| error.to_string()),
        };
        let opened = opened.map(|bus| bus.with_echo(self.echo && self.is_rtu()));
        Some(match opened {
            Ok(bus) if self.frames && self.ascii => Ok(bus.with_observer(show_ascii_frame)),
            Ok(bus) if self.frames => Ok(bus.with_observer(show_frame)),
            other => other,
        })
    }

    /// The options that say how the line is driven, as they would be typed again.
    pub fn line_options(&self) -> Vec<String> {
        fn option(name: &str, value: Option<impl clap::ValueEnum>) -> Option<String> {
            Some(format!(
                "--{name} {}",
                value?.to_possible_value()?.get_name()
            ))
        }
        let options = [
            self.ascii.then(|| "--ascii".to_owned()),
            self.echo.then(|| "--echo".to_owned()),
            option("direction", self.direction),
            option("dtr", self.dtr),
        ];
        options.into_iter().flatten().collect()
    }

    /// The frame of a dry run, as `--frames` would show it.
    pub fn frame_text(&self, unit: u8, pdu: &[u8]) -> String {
        let mut buffer = [0; frame::MAX_ANY_FRAME];
        match self.ascii {
            true => ascii_text(Framing::AsciiOverTcp.wrap(0, unit, pdu, &mut buffer)),
            false => hex(Framing::RtuOverTcp.wrap(0, unit, pdu, &mut buffer)),
        }
    }

    /// A failure of the open link, with its path or address.
    pub fn explain(&self, error: IoError) -> String {
        let endpoint = &self.endpoint;
        let address = endpoint.tcp.as_ref().or(endpoint.rtu_over_tcp.as_ref());
        match (&endpoint.serial, address) {
            (Some(path), _) if error.kind() == io::ErrorKind::NotFound => {
                format!("`{}`: the port is gone", path.display())
            }
            (Some(path), _) => format!("`{}`: {error}", path.display()),
            (_, Some(address)) => format!("`{address}`: {error}"),
            (None, None) => error.to_string(),
        }
    }
}

/// Waits for a connection as long as a read with `settings` would wait for its reply. An attempt
/// that takes longer is left to end by itself, at the runtime's own limit.
fn connect(address: &str, endpoint: Endpoint, settings: LinkSettings) -> Result<Bus, String> {
    let limit = (settings.timeout * (u32::from(settings.retries) + 1)).max(SHORTEST_CONNECT);
    let failed = |why: String| format!("cannot connect to `{address}`: {why}");
    let (sender, receiver) = mpsc::channel();
    let attempt = thread::Builder::new().spawn(move || drop(sender.send(Bus::open(endpoint))));
    attempt.map_err(|error| failed(error.to_string()))?;
    match receiver.recv_timeout(limit) {
        Ok(opened) => opened.map_err(|error| error.to_string()),
        Err(_) => Err(failed(format!("timed out after {limit:?}"))),
    }
}

pub fn show_frame(traffic: Traffic, bytes: &[u8]) {
    show_traffic(traffic, &hex(bytes));
}

pub fn show_ascii_frame(traffic: Traffic, bytes: &[u8]) {
    show_traffic(traffic, &ascii_text(bytes));
}

/// Without the CR LF at its end.
fn ascii_text(frame: &[u8]) -> String {
    let line = frame.strip_suffix(b"\r\n").unwrap_or(frame);
    line.escape_ascii().to_string()
}

fn show_traffic(traffic: Traffic, bytes: &str) {
    terminal::remark(match traffic {
        Traffic::Sent => format!("> {bytes}"),
        Traffic::Received => format!("< {bytes}"),
        _ => format!("< {bytes} (discarded)"),
    });
}
