//! `modbind identify`.

use modbind_model::wire::hex;

use crate::failure::Failure;
use crate::table::Row;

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

/// Identify
#[derive(clap::Args)]
pub struct Args {}

pub fn run(Args {}: Args) -> Result<(), Failure> {
    todo!("new keys")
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

pub fn object_rows<'a>(objects: impl Iterator<Item = (u8, &'a [u8])>) -> Vec<Row> {
    objects
        .map(|(id, value)| Row::new(object_name(id), object_text(value)))
        .collect()
}

/// The longest run of printable characters in a reply to function 11, if it looks like a name.
/// Only the device's manual says what the bytes mean.
fn server_text(bytes: &[u8]) -> Option<&str> {
    let runs = bytes.split(|byte| !(b' '..=b'~').contains(byte));
    let longest = runs.map(<[u8]>::trim_ascii).max_by_key(|run| run.len());
    str::from_utf8(longest.filter(|run| run.len() >= 3)?).ok()
}

pub fn server_id_rows(bytes: &[u8]) -> Vec<Row> {
    let text = server_text(bytes).map(|text| Row::new("text", text));
    [Row::new("server_id", hex(bytes))]
        .into_iter()
        .chain(text)
        .collect()
}
