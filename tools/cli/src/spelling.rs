//! The values of options, spelled as in a description.

use std::time::Duration;

use modbind_model::parse;
use modbind_runtime::{ParseSerialError, SerialSettings};

/// `300ms`, `1.5s`; never zero.
pub fn duration(text: &str) -> Result<Duration, String> {
    match parse::duration(text)? {
        Duration::ZERO => Err("it must be longer than zero".to_owned()),
        duration => Ok(duration),
    }
}

/// A wire address: `32`, `0x20`, `0020H`.
pub fn address(text: &str) -> Result<u16, String> {
    u16::try_from(parse::address(text)?).map_err(|_| "the last address is 65535".to_owned())
}

/// `17`, `0x11`.
pub fn unit_id(text: &str) -> Result<u8, String> {
    let number = parse::address(text).ok();
    let unit = number.and_then(|number| u8::try_from(number).ok());
    unit.ok_or_else(|| "a unit id is 0 to 255".to_owned())
}

/// `9600 8E1`.
pub fn line(text: &str) -> Result<SerialSettings, ParseSerialError> {
    text.parse()
}

/// `HOST:PORT`.
pub fn host_and_port(text: &str) -> Result<String, String> {
    match text.rsplit_once(':') {
        Some((host, port)) if !host.is_empty() && port.parse::<u16>().is_ok() => Ok(text.into()),
        _ => Err("expected a host and a port, as in `127.0.0.1:502`".to_owned()),
    }
}
