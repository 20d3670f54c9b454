//! The options that say where a device is.

use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::Duration;
use std::{io, thread};

use modbind_model::wire::hex;
use modbind_runtime::internal::Target;
use modbind_runtime::{Bus, IoError, LinkSettings, OpenError, SerialSettings, Traffic};

use crate::failure::Failure;
use crate::{spelling, terminal};

/// The first connect may have to look up a name and a route, however fast the device answers.
const SHORTEST_CONNECT: Duration = Duration::from_millis(500);

#[derive(clap::Args)]
#[command(next_help_heading = "Link")]
#[group(id = "link", required = true, multiple = false)]
struct Endpoint {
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
    endpoint: Endpoint,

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

    /// `None` in a dry run.
    pub fn open(&self, settings: LinkSettings) -> Option<Result<Bus, String>> {
        let opened = match self.place()? {
            Place::Serial(path) => Bus::serial(path, settings).map_err(|error| error.to_string()),
            Place::Tcp(address) => connect(address, settings, Bus::tcp),
            Place::RtuOverTcp(address) => connect(address, settings, Bus::rtu_over_tcp),
            Place::DryRun => return None,
        };
        let opened = opened.map(|bus| bus.with_echo(self.echo && self.is_rtu()));
        Some(match opened {
            Ok(bus) if self.frames => Ok(bus.with_observer(show_frame)),
            other => other,
        })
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
fn connect(
    address: &str,
    settings: LinkSettings,
    open: fn(String) -> Result<Bus, OpenError>,
) -> Result<Bus, String> {
    let limit = (settings.timeout * (u32::from(settings.retries) + 1)).max(SHORTEST_CONNECT);
    let failed = |why: String| format!("cannot connect to `{address}`: {why}");
    let ((sender, receiver), owned) = (mpsc::channel(), address.to_owned());
    let attempt = thread::Builder::new().spawn(move || drop(sender.send(open(owned))));
    attempt.map_err(|error| failed(error.to_string()))?;
    match receiver.recv_timeout(limit) {
        Ok(opened) => opened.map_err(|error| error.to_string()),
        Err(_) => Err(failed(format!("timed out after {limit:?}"))),
    }
}

pub fn show_frame(traffic: Traffic, bytes: &[u8]) {
    let bytes = hex(bytes);
    terminal::remark(match traffic {
        Traffic::Sent => format!("> {bytes}"),
        Traffic::Received => format!("< {bytes}"),
        _ => format!("< {bytes} (discarded)"),
    });
}
