//! From a file to its text, however it was saved.

use std::fmt;
use std::io::Read as _;
use std::path::Path;

use super::limits::FILE_BYTES;

/// Why bytes are not text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextError {
    /// The text up to the fault.
    pub before: String,
    /// The cause and the cure.
    pub message: String,
}

impl fmt::Display for TextError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "line {}: {}",
            self.before.matches('\n').count() + 1,
            self.message
        )
    }
}

impl std::error::Error for TextError {}

/// The content of a regular file that is within the size limit.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, String> {
    let cannot_read = |error: std::io::Error| format!("cannot read the file: {error}");
    // Opening a FIFO would wait for a writer, so the kind is looked at first.
    let metadata = path.metadata().map_err(cannot_read)?;
    if metadata.is_dir() {
        return Err("this is a folder, not a file".into());
    } else if !metadata.is_file() {
        return Err("this is a pipe, socket or device, not a regular file".into());
    }
    let mut bytes = Vec::new();
    if metadata.len() <= FILE_BYTES as u64 {
        let mut file = std::fs::File::open(path)
            .map_err(cannot_read)?
            .take(FILE_BYTES as u64 + 1);
        file.read_to_end(&mut bytes).map_err(cannot_read)?;
    }
    if metadata.len().max(bytes.len() as u64) > FILE_BYTES as u64 {
        return Err(format!(
            "the file is larger than the limit of {} MiB",
            FILE_BYTES >> 20
        ));
    }
    Ok(bytes)
}

/// Decodes UTF-8 or UTF-16, drops a byte-order mark, and makes line ends and spaces plain.
pub fn decode_text(bytes: &[u8]) -> Result<String, TextError> {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, ..] => Err(fault("", "the file is UTF-32, or not text")),
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes),
        _ => utf8(bytes),
    };
    text.map(normalise)
}

fn fault(before: &str, cause: &str) -> TextError {
    TextError {
        before: normalise(before.to_owned()),
        message: format!("{cause}: save it as UTF-8"),
    }
}

fn utf8(bytes: &[u8]) -> Result<String, TextError> {
    str::from_utf8(bytes).map(str::to_owned).map_err(|error| {
        let (before, rest) = bytes.split_at(error.valid_up_to());
        let cause = format!(
            "byte 0x{:02X} is not UTF-8, so the file is in a legacy encoding such as GBK or Windows-1252",
            rest[0]
        );
        fault(&String::from_utf8_lossy(before), &cause)
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, TextError> {
    let (pairs, rest) = bytes.as_chunks();
    let mut text = String::new();
    let broken = |text: &str| fault(text, "the file starts as UTF-16 but does not go on so");
    for c in char::decode_utf16(pairs.iter().copied().map(unit)) {
        text.push(c.map_err(|_| broken(&text))?);
    }
    if rest.is_empty() {
        Ok(text)
    } else {
        Err(broken(&text))
    }
}

/// No-break spaces come with text copied from web pages and PDFs, and look like spaces.
pub(crate) fn normalise(mut text: String) -> String {
    text.drain(..text.len() - text.trim_start_matches('\u{FEFF}').len());
    for (odd, plain) in [
        ("\r\n", "\n"),
        ("\r", "\n"),
        ("\u{A0}", " "),
        ("\u{202F}", " "),
    ] {
        if odd.chars().next().is_some_and(|first| text.contains(first)) {
            text = text.replace(odd, plain);
        }
    }
    text
}
