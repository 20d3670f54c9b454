//! Modbus ASCII: a colon, then the unit id, the PDU and an LRC in hex digits, then CR LF.

use core::ops::Range;

use super::envelope::{Envelope, FrameFault, MAX_ANY_FRAME};
use super::framer::{Found, Framer, Input, LineFramer};
use crate::failure::{ErrorKind, Excerpt};
use crate::pdu::MAX_PDU;

/// The unit id, the longest PDU and the LRC.
const MAX_DECODED: usize = MAX_PDU + 2;

/// The length of the frame of a PDU.
const fn frame_len(pdu_len: usize) -> usize {
    2 * (pdu_len + 2) + 3
}

/// The byte that brings the sum of `bytes` to zero.
pub fn lrc(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, &byte| sum.wrapping_sub(byte))
}

/// Where the first frame in `bytes` is: from a colon to a line feed, with no colon between.
pub fn find_ascii(bytes: &[u8]) -> Option<Range<usize>> {
    let mut start = None;
    bytes.iter().enumerate().find_map(|(at, &byte)| {
        if byte == b':' {
            start = Some(at);
        }
        start.filter(|_| byte == b'\n').map(|start| start..at + 1)
    })
}

/// Builds the frame of `pdu` in `buffer`, which must have room for it.
pub fn wrap<'b>(unit: u8, pdu: &[u8], buffer: &'b mut [u8]) -> &'b [u8] {
    let frame = &mut buffer[..frame_len(pdu.len())];
    if let [colon, digits @ .., cr, lf] = frame {
        (*colon, *cr, *lf) = (b':', b'\r', b'\n');
        let check = lrc(pdu).wrapping_sub(unit);
        let bytes = [unit].into_iter().chain(pdu.iter().copied()).chain([check]);
        for (pair, byte) in digits.chunks_exact_mut(2).zip(bytes) {
            [pair[0], pair[1]] = digits_of(byte);
        }
    }
    frame
}

fn digits_of(byte: u8) -> [u8; 2] {
    [byte >> 4, byte & 0xF].map(|value| b"0123456789ABCDEF"[usize::from(value)])
}

fn byte_of(pair: &[u8]) -> Option<u8> {
    let digit = |at| char::from(*pair.get(at)?).to_digit(16);
    Some((digit(0_usize)? << 4 | digit(1)?) as u8)
}

pub fn unwrap<'b>(frame: &[u8], buffer: &'b mut [u8]) -> Envelope<'b> {
    let not_ascii = Envelope {
        fault: Some(FrameFault::NotAscii),
        ..Envelope::default()
    };
    let [b':', digits @ .., b'\r', b'\n'] = frame else {
        return not_ascii;
    };
    let len = digits.len().div_ceil(2);
    let Some(bytes) = buffer.get_mut(..len) else {
        let fault = Some(FrameFault::TooLong(len - 2));
        return Envelope { fault, ..not_ascii };
    };
    for (place, pair) in bytes.iter_mut().zip(digits.chunks(2)) {
        let Some(byte) = byte_of(pair) else {
            return not_ascii;
        };
        *place = byte;
    }
    let Some((&found, body @ [unit, _, ..])) = bytes.split_last() else {
        return Envelope::too_short(bytes.first().copied(), frame_len(1), frame.len());
    };
    let expected = lrc(body);
    Envelope {
        transaction: None,
        unit: Some(*unit),
        pdu: &body[1..],
        fault: (found != expected).then_some(FrameFault::Lrc { expected, found }),
    }
}

/// Modbus ASCII frames.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ascii {
    /// The LRC of the last request, by which its echo is known.
    check: u8,
}

impl Ascii {
    fn is_echo(&self, input: &Input<'_>, frame: &[u8]) -> bool {
        input.skips_echo() && self.echoed(input, frame) == frame.len()
    }
}

/// The frames of the input that begin at `from` or later.
fn frames(bytes: &[u8], mut from: usize) -> impl Iterator<Item = Range<usize>> {
    core::iter::from_fn(move || {
        let found = find_ascii(bytes.get(from..)?)?;
        let frame = from + found.start..from + found.end;
        from = frame.end;
        Some(frame)
    })
}

/// Where a frame begins that has not ended.
fn unfinished(bytes: &[u8]) -> Option<usize> {
    let last = bytes.iter().rposition(|&byte| matches!(byte, b':' | b'\n'));
    last.filter(|&at| bytes[at] == b':')
}

/// The unit id and the function code of a frame that is whole and has a right LRC.
fn head(frame: &[u8]) -> Result<(u8, u8), ErrorKind> {
    match unwrap(frame, &mut [0; MAX_DECODED]) {
        Envelope {
            fault: None,
            unit: Some(unit),
            pdu: &[function, ..],
            ..
        } => Ok((unit, function)),
        Envelope {
            fault: Some(FrameFault::Lrc { .. }),
            ..
        } => Err(ErrorKind::BadLrc(Excerpt::of(frame))),
        _ => Err(ErrorKind::Noise(Excerpt::of(frame))),
    }
}

impl Framer for Ascii {
    fn frame_len(&self, pdu_len: usize) -> usize {
        frame_len(pdu_len)
    }

    fn wrap(&mut self, unit: u8, pdu: &[u8], buffer: &mut [u8]) {
        self.check = lrc(pdu).wrapping_sub(unit);
        wrap(unit, pdu, buffer);
    }

    fn echoed(&self, input: &Input<'_>, bytes: &[u8]) -> usize {
        let body = (0..=input.awaited.request_len()).map(|index| input.request_byte(index));
        let digits = body
            .chain([Some(self.check)])
            .flat_map(|byte| byte.map_or([None; 2], |byte| digits_of(byte).map(Some)));
        let sent = [Some(b':')]
            .into_iter()
            .chain(digits)
            .chain([Some(b'\r'), Some(b'\n')]);
        sent.zip(bytes)
            .take_while(|&(sent, &byte)| sent.is_none_or(|sent| sent == byte))
            .count()
    }

    fn find(&mut self, input: &Input<'_>, decided: &mut usize) -> Found {
        let Input { bytes, awaited, .. } = *input;
        for range in frames(bytes, input.stale.max(*decided)) {
            let frame = &bytes[range.clone()];
            let Some((_, function)) = head(frame)
                .ok()
                .filter(|&(unit, function)| awaited.matches(unit, function))
            else {
                continue;
            };
            let is_echo = self.is_echo(input, frame);
            // A reply of open length may equal its request, if nothing follows until the deadline.
            if !is_echo || awaited.is_open(function) && range.end == bytes.len() {
                *decided = range.start;
                return if is_echo && !input.expired {
                    Found::Nothing
                } else {
                    Found::Reply(range)
                };
            }
        }
        *decided = unfinished(bytes).unwrap_or(bytes.len());
        Found::Nothing
    }

    fn diagnose(&self, input: &Input<'_>) -> ErrorKind {
        let fresh = input.bytes.get(input.stale..).unwrap_or_default();
        if let Some(at) = unfinished(fresh) {
            return ErrorKind::Incomplete(Excerpt::of(&fresh[at..]));
        }
        let (mut echoed, mut kind) = (0, None);
        for frame in frames(fresh, 0).map(|range| &fresh[range]) {
            match head(frame) {
                _ if self.is_echo(input, frame) => echoed += frame.len(),
                Ok((unit, function)) if input.awaited.matches(unit, function) => {}
                Ok((unit, function)) => {
                    kind = kind.or(Some(input.awaited.mismatch(unit, function)))
                }
                Err(damaged) => kind = Some(damaged),
            }
        }
        let noise = (echoed < fresh.len()).then(|| ErrorKind::Noise(Excerpt::of(fresh)));
        kind.or(noise).unwrap_or(ErrorKind::Timeout)
    }

    fn open(&self, frame: &mut [u8]) -> Range<usize> {
        let mut decoded = [0; MAX_DECODED];
        let pdu = unwrap(frame, &mut decoded).pdu;
        frame[..pdu.len()].copy_from_slice(pdu);
        0..pdu.len()
    }
}

impl LineFramer for Ascii {
    type Buffer = [u8; MAX_ANY_FRAME + 15];

    const EMPTY: Self::Buffer = [0; MAX_ANY_FRAME + 15];
}
