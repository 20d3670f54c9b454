//! From the devices' responses and the faults to what goes back on the line.

use std::time::Duration;

use modbind_runtime::Framing;
use modbind_runtime::internal::frame::{MAX_ANY_FRAME, TCP_HEADER};
use modbind_runtime::internal::pdu::exception_reply;

use crate::error::Refusal;
use crate::{Device, Error, Fault, Request};

/// What goes back on the line after a request.
#[derive(Default)]
pub struct Answer {
    pub echo: Option<Vec<u8>>,
    pub delay: Duration,
    pub reply: Option<Vec<u8>>,
}

/// Has `devices`, which are all that `request` is addressed to, carry it out, and notes the reply.
pub fn deliver(request: &mut Request, devices: &[Device], faults: &[Fault]) {
    let injected = faults.iter().find_map(|fault| match fault {
        Fault::Exception(code) => Some(Refusal::Injected(*code)),
        _ => None,
    });
    let (is_tcp, unit) = (request.framing == Framing::Tcp, request.unit());
    let broadcast = !is_tcp && unit == 0;
    let respond = |device: &Device| match &injected {
        Some(refusal) => Err(Error::from(refusal.clone())),
        None => device.respond(request.pdu(), broadcast),
    };
    let results: Vec<_> = devices.iter().map(respond).collect();
    // Writes to unit ids can leave two devices with one id, and their replies collide.
    let result = match (&results[..], is_tcp) {
        ([], false) => return,
        ([result], _) | ([result, ..], false) => result.clone(),
        ([], true) => Err(Refusal::NoUnit(unit).into()),
        (_, true) => Err(Refusal::SharedUnit(unit).into()),
    };
    let pdu = result.unwrap_or_else(|refusal| {
        let pdu = exception_reply(request.function(), refusal.exception());
        request.refusal = Some(refusal);
        Some(pdu.to_vec())
    });
    let Some(pdu) = pdu.filter(|_| !broadcast) else {
        return;
    };
    let mut reply = wrap(request, devices.first(), &pdu);
    if is_tcp && faults.contains(&Fault::LongLength) {
        // As a device that counts the whole frame.
        let len = reply.len() as u16;
        reply[4..6].copy_from_slice(&len.to_be_bytes());
    }
    if faults.contains(&Fault::Corrupt) || !is_tcp && results.len() > 1 {
        corrupt(request.framing, &mut reply);
    }
    request.reply = Some(reply);
}

/// A device whose quirk is not to copy an id into its reply sends zero in its place.
fn wrap(request: &Request, device: Option<&Device>, pdu: &[u8]) -> Vec<u8> {
    let (mut transaction, mut unit) = (request.transaction, request.unit());
    if device.is_some_and(|device| device.link().any_transaction_id) {
        transaction = 0;
    }
    if device.is_some_and(|device| device.link().any_unit_id) {
        unit = 0;
    }
    let buffer = &mut [0; MAX_ANY_FRAME];
    request
        .framing
        .wrap(transaction, unit, pdu, buffer)
        .to_vec()
}

/// Damages `reply` so that a client can tell. TCP has no checksum to show damaged data.
fn corrupt(framing: Framing, reply: &mut [u8]) {
    match reply {
        _ if framing == Framing::Tcp => reply[TCP_HEADER] ^= 0x20,
        [.., digit, _, _] if framing.is_ascii() => {
            *digit = if *digit == b'0' { b'1' } else { b'0' }
        }
        _ => reply[reply.len() - 1] ^= 0xFF,
    }
}

pub fn disturb(request: &mut Request, faults: &[Fault]) -> Answer {
    if faults.contains(&Fault::DropReply) {
        request.reply = None;
    }
    let delays = faults.iter().filter_map(|fault| match fault {
        Fault::Delay(delay) if request.reply.is_some() => Some(*delay),
        _ => None,
    });
    Answer {
        echo: faults
            .contains(&Fault::Echo)
            .then(|| request.frame().to_vec()),
        delay: delays.fold(Duration::ZERO, Duration::saturating_add),
        reply: request.reply.clone(),
    }
}
