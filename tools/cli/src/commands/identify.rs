//! `modbind identify`.

use modbind_model::wire::hex;
use modbind_runtime::internal::Request;
use modbind_runtime::{Error, ErrorKind, IdentificationLevel, Raw};
use serde_json::{Map, json};

use crate::client::LinkArgs;
use crate::failure::Failure;
use crate::table::{self, Row};
use crate::terminal;

const AFTER_HELP: &str = "\
Example:
  modbind identify --serial /dev/ttyUSB0 --line \"9600 8N1\" --unit-id 1
  modbind identify --tcp 127.0.0.1:5020 --json

It asks by function 2B/0E, and if that fails by function 11. It needs no description.";

/// Room for all 256 objects at their longest.
const BUFFER_LEN: usize = 256 * 256;

/// The standard's names for the first objects of function 2B/0E.
const OBJECT_NAMES: [&str; 7] = [
    "vendor_name",
    "product_code",
    "revision",
    "vendor_url",
    "product_name",
    "model_name",
    "application_name",
];

/// Ask a device for its vendor, product and version
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
#[command(mut_arg("unit_id", |arg| arg.help("The device's unit id [default: 1]")))]
#[command(mut_arg("line", |arg| arg.help("The serial line [default: \"19200 8E1\"]")))]
#[command(mut_arg("timeout", |arg| arg.help("How long a connect or a reply may take [default: 1s]")))]
pub struct Args {
    /// Print one line of JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    link: LinkArgs,
}

/// A name and its text.
type Entry = (String, String);

pub fn run(args: Args) -> Result<(), Failure> {
    if args.link.is_dry_run() {
        let mut request = Request::EMPTY;
        request.set_identify(IdentificationLevel::Extended as u8, 0);
        return terminal::print(
            args.link
                .frame_text(args.link.unit_id.unwrap_or(1), request.pdu()),
        );
    }
    let (bus, settings) = args.link.open_undescribed()?;
    let device = Raw::new(&bus, settings.unit_id, settings);
    let explain = |error: &Error| match error.kind() {
        ErrorKind::Io(io) => args.link.explain(*io),
        kind => kind.to_string(),
    };
    let (function, entries) = match read_objects(&device) {
        Ok(entries) if !entries.is_empty() => (0x2B, entries),
        // A device may say nothing at all to a function that it lacks.
        first => match device.report_server_id(&mut [0; 256]) {
            Ok(id) => (0x11, server_id_entries(id.bytes())),
            Err(second) => {
                let first = first.map_or_else(|error| explain(&error), |_| "no objects".to_owned());
                let is_there = second
                    .exception()
                    .is_some_and(|e| !matches!(e.code(), 0x0A | 0x0B));
                let advice = if is_there {
                    "the device is there, but does not identify itself"
                } else {
                    "`modbind scan` finds the unit id and the line settings"
                };
                return Err(Failure::link(format!(
                    "unit {}: function 2B/0E: {first}; function 11: {}\n{advice}",
                    settings.unit_id,
                    explain(&second)
                )));
            }
        },
    };
    if !args.json {
        return table::print("", &rows(entries));
    }
    let values: Map<_, _> = entries
        .into_iter()
        .map(|(name, text)| (name, text.into()))
        .collect();
    crate::json::print(&json!({ "function": function, "values": values }))
}

/// A device should answer a level that it lacks with those that it has, but some refuse it.
fn read_objects(device: &Raw) -> Result<Vec<Entry>, Error> {
    let mut buffer = vec![0; BUFFER_LEN];
    let mut read = |level| {
        Ok(object_entries(
            device.identify(level, &mut buffer)?.objects(),
        ))
    };
    let is_refused = |error: &Error| {
        error
            .exception()
            .is_some_and(|e| matches!(e.code(), 0x02..=0x04))
    };
    let mut result = read(IdentificationLevel::Extended);
    for level in [IdentificationLevel::Regular, IdentificationLevel::Basic] {
        if result.as_ref().is_err_and(is_refused) {
            result = read(level);
        }
    }
    result
}

pub fn rows(entries: Vec<Entry>) -> Vec<Row> {
    entries
        .into_iter()
        .map(|(name, text)| Row::new(name, text))
        .collect()
}

fn object_name(id: u8) -> String {
    let standard = OBJECT_NAMES.get(usize::from(id));
    standard.map_or_else(|| format!("object_0x{id:02X}"), |&name| name.to_owned())
}

/// `value` as text without its padding, or in hex if it is no text.
fn object_text(value: &[u8]) -> String {
    let text = str::from_utf8(value)
        .ok()
        .map(|text| text.trim_end_matches(['\0', ' ']));
    let is_text = |text: &&str| !text.chars().any(|c| c.is_control() && !c.is_whitespace());
    let text = text
        .filter(is_text)
        .filter(|text| !text.is_empty() || !value.contains(&0));
    text.map_or_else(|| hex(value), str::to_owned)
}

pub fn object_entries<'a>(objects: impl Iterator<Item = (u8, &'a [u8])>) -> Vec<Entry> {
    objects
        .map(|(id, value)| (object_name(id), object_text(value)))
        .collect()
}

/// The longest run of printable characters in a reply to function 11, if it looks like a name.
/// Only the device's manual says what the bytes mean.
fn server_text(bytes: &[u8]) -> Option<&str> {
    let runs = bytes.split(|byte| !(b' '..=b'~').contains(byte));
    let longest = runs.map(<[u8]>::trim_ascii).max_by_key(|run| run.len());
    str::from_utf8(longest.filter(|run| run.len() >= 3)?).ok()
}

pub fn server_id_entries(bytes: &[u8]) -> Vec<Entry> {
    let text = server_text(bytes).map(|text| ("text".to_owned(), text.to_owned()));
    [("server_id".to_owned(), hex(bytes))]
        .into_iter()
        .chain(text)
        .collect()
}
