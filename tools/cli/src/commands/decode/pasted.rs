//! A frame as someone copied it from a log or a manual.

use modbind_model::wire::parse_hex;

/// How logs and manuals show the end of a Modbus ASCII frame, less any spaces.
const ENDINGS: [&str; 5] = ["\\r\\n", "<CR><LF>", "[CR][LF]", "CRLF", "CR/LF"];

pub fn is_ascii(text: &str) -> bool {
    text.trim_start().starts_with(':')
}

/// The bytes on the line. An `ascii` frame is given as its text, or as the hex of that.
pub fn bytes(text: &str, ascii: bool) -> Result<Vec<u8>, String> {
    let dump = parse_hex(text);
    if !ascii || !is_ascii(text) && dump.as_ref().is_ok_and(|dump| dump.ends_with(b"\r\n")) {
        return dump;
    }
    let text: String = text.split_whitespace().collect();
    let ended = ENDINGS.iter().find_map(|ending| text.strip_suffix(ending));
    let digits = ended.unwrap_or(&text).trim_start_matches(':');
    // For its message, which names what is not hex.
    parse_hex(digits)?;
    Ok(format!(":{digits}\r\n").into_bytes())
}
