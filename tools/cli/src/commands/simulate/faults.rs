//! `--fault`.

use modbind_simulator::{Fault, Simulator};

use crate::spelling;

/// A fault, and which requests it strikes.
#[derive(Clone)]
pub struct Planned {
    fault: Fault,
    /// `None` for only one.
    every: Option<u32>,
}

impl Planned {
    pub fn inject(&self, simulator: &Simulator) {
        match self.every {
            Some(n) => simulator.inject_every(n, self.fault),
            None => simulator.inject(self.fault),
        }
    }
}

pub fn parse(text: &str) -> Result<Planned, String> {
    let (fault, when) = text.split_once(',').unwrap_or((text, "every=1"));
    let n = when.strip_prefix("every=").and_then(|n| n.parse().ok());
    let every = match n {
        Some(1..) => n,
        _ if when == "once" => None,
        _ => {
            return Err(
                "after the comma, expected `once`, or `every=N` with N of 1 or more".to_owned(),
            );
        }
    };
    let fault = match (fault, fault.split_once('=')) {
        ("drop-request", _) => Fault::DropRequest,
        ("drop-reply", _) => Fault::DropReply,
        ("corrupt", _) => Fault::Corrupt,
        ("long-length", _) => Fault::LongLength,
        ("echo", _) => Fault::Echo,
        (_, Some(("delay", time))) => Fault::Delay(spelling::duration(time)?),
        (_, Some(("exception", code))) => Fault::Exception(exception_code(code)?),
        _ => {
            return Err(
                "expected delay=TIME, drop-request, drop-reply, corrupt, echo, long-length or exception=CODE"
                    .to_owned(),
            );
        }
    };
    Ok(Planned { fault, every })
}

fn exception_code(text: &str) -> Result<u8, &'static str> {
    let code = spelling::address(text)
        .ok()
        .and_then(|code| code.try_into().ok());
    code.filter(|&code| code > 0)
        .ok_or("an exception code is 1 to 255, as in 6 or 0x0B")
}
