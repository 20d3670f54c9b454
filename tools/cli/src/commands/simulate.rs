//! `modbind simulate`.

mod devices;
mod faults;

use std::sync::mpsc;
use std::thread;

use modbind_runtime::SerialSettings;
use modbind_simulator::{Server, Simulator};

use crate::failure::Failure;
use crate::{spelling, terminal};

const AFTER_HELP: &str = "\
Example:
  modbind simulate heater.yaml --tcp 127.0.0.1:5020 --set temperature=18.5
  modbind simulate heater.yaml@1 heater.yaml@2 --pty --fault drop-reply,every=10

The first line printed is `listening on ADDRESS_OR_PATH`. Ctrl-C ends it.";

/// Lines that may wait for a slow reader of stdout. Any more are lost, so that no client waits.
const BACKLOG: usize = 4096;

/// Answer Modbus requests as the described devices would
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    #[command(flatten)]
    devices: devices::Args,

    #[command(flatten)]
    place: Place,

    /// Speak Modbus ASCII, on the serial port or the pty or over TCP
    #[arg(long)]
    ascii: bool,

    /// The serial port's settings [default: the first description's]
    #[arg(long, value_name = "\"9600 8E1\"", value_parser = spelling::line)]
    #[arg(conflicts_with_all = ["tcp", "rtu_over_tcp"])]
    line: Option<SerialSettings>,

    /// Disturb every request: delay=500ms, drop-request, drop-reply, corrupt, echo,
    /// long-length or exception=CODE. Add `,every=N` or `,once` for fewer
    #[arg(long, value_name = "FAULT", value_parser = faults::parse)]
    fault: Vec<faults::Planned>,

    /// Print each request, its reply, and the reason for a refusal
    #[arg(long)]
    frames: bool,
}

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
struct Place {
    /// Serve Modbus TCP; port 0 picks a free one
    #[arg(long, value_name = "HOST:PORT", value_parser = spelling::host_and_port)]
    tcp: Option<String>,

    /// Serve RTU frames over TCP
    #[arg(long, value_name = "HOST:PORT", value_parser = spelling::host_and_port)]
    rtu_over_tcp: Option<String>,

    /// Serve RTU on a serial port
    #[arg(long, value_name = "PATH")]
    serial: Option<String>,

    /// Serve RTU on a new pseudo-terminal
    #[arg(long)]
    pty: bool,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let simulator = Simulator::new();
    let (devices, first_line) = args.devices.add_to(&simulator)?;
    if (args.place.tcp.is_none() || args.ascii)
        && let Some(device) = devices.iter().find(|device| device.unit() == 0)
    {
        return Err(Failure::usage(format!(
            "{} cannot have unit id 0, which on RTU is the broadcast; give another as FILE@ID",
            device.name()
        )));
    }
    args.fault.iter().for_each(|fault| fault.inject(&simulator));
    let (lines, backlog) = mpsc::sync_channel(BACKLOG);
    // The printer ends when the sender is dropped, which without --frames is at once.
    if let Some(lines) = args.frames.then_some(lines) {
        simulator.on_request(move |request| drop(lines.try_send(request.to_string())));
    }
    let (interrupt, interrupted) = mpsc::channel();
    let handled = ctrlc::set_handler(move || interrupt.send(()).unwrap_or_default());
    handled.map_err(|error| Failure::link(format!("cannot catch Ctrl-C: {error}")))?;

    let server = args
        .place
        .serve(&simulator, args.line.unwrap_or(first_line), args.ascii)?;
    let mut heading = format!("listening on {}", server.address());
    for device in &devices {
        heading += &format!("\nunit {}: {}", device.unit(), device.name());
    }
    // Clients are still served when stdout is closed or never read.
    let printer = thread::spawn(move || {
        let _ = std::iter::once(heading)
            .chain(backlog)
            .try_for_each(terminal::print);
    });
    let _ = interrupted.recv();
    drop((server, simulator));
    wait_briefly(&printer);
    Ok(())
}

/// Lets the last frames be printed, unless nobody reads them.
fn wait_briefly(printer: &thread::JoinHandle<()>) {
    for _ in (0..200).take_while(|_| !printer.is_finished()) {
        thread::sleep(std::time::Duration::from_millis(5));
    }
}

impl Place {
    fn serve(
        &self,
        simulator: &Simulator,
        line: SerialSettings,
        ascii: bool,
    ) -> Result<Server, Failure> {
        let address = self.tcp.as_ref().or(self.rtu_over_tcp.as_ref());
        let server = match (address, &self.serial, ascii) {
            (Some(address), _, true) => simulator.serve_ascii_over_tcp(address),
            (Some(address), ..) if self.tcp.is_some() => simulator.serve_tcp(address),
            (Some(address), ..) => simulator.serve_rtu_over_tcp(address),
            (_, Some(path), true) => simulator.serve_serial_ascii(path, line),
            (_, Some(path), false) => simulator.serve_serial(path, line),
            (.., true) => simulator.serve_pty_ascii(),
            (.., false) => simulator.serve_pty(),
        };
        server.map_err(|error| match address {
            Some(address) => Failure::link(format!("{address}: {error}")),
            None => Failure::link(error),
        })
    }
}
