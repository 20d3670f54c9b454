//! A device that gives fixed replies. Both sides are literal bytes, so that a mistake which the
//! simulator shared could not hide.

use modbind_runtime::spec::Replay;
use modbind_runtime::{Bus, Error};
use modbind_tests::every_key::basic::EveryKeyBasic;

pub type Device = EveryKeyBasic;

fn framed(pdu: &str) -> String {
    let digits: Vec<_> = pdu.chars().filter(|c| !c.is_whitespace()).collect();
    let bytes: Vec<_> = digits.chunks(2).map(String::from_iter).collect();
    if bytes.is_empty() {
        return String::new();
    }
    format!(
        "00 00 00 00 00 {:02X} 01 {}",
        bytes.len() + 1,
        bytes.join(" ")
    )
}

/// Runs `calls` on a bus that must see exactly the requests of `exchanges`, which are PDUs.
#[track_caller]
pub fn on_bus<R>(exchanges: &[(&str, &str)], calls: impl FnOnce(&Bus) -> R) -> R {
    let frames: Vec<_> = exchanges
        .iter()
        .map(|(request, reply)| (framed(request), framed(reply)))
        .collect();
    let script: Vec<_> = frames
        .iter()
        .map(|(request, reply)| (request.as_str(), reply.as_str()))
        .collect();
    let replay = Replay::tcp(&script);
    let result = calls(&replay.bus());
    replay.assert_sent();
    result
}

#[track_caller]
pub fn run<R>(exchanges: &[(&str, &str)], calls: impl FnOnce(&Device) -> Result<R, Error>) -> R {
    on_bus(exchanges, |bus| calls(&Device::new(bus, 1))).unwrap()
}

#[track_caller]
pub fn fail<R: std::fmt::Debug>(
    exchanges: &[(&str, &str)],
    calls: impl FnOnce(&Device) -> Result<R, Error>,
) -> Error {
    on_bus(exchanges, |bus| calls(&Device::new(bus, 1))).unwrap_err()
}

/// A write that the device accepts.
pub const fn accepted(request: &str) -> (&str, &str) {
    (request, request.split_at("06 0000 0000".len()).0)
}
