//! Modbus ASCII: a colon, then the unit id, the PDU and an LRC in hex digits, then CR LF.

use core::ops::Range;

use super::envelope::{Envelope, FrameFault};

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
            let digit = |value: u8| b"0123456789ABCDEF"[usize::from(value & 0xF)];
            (pair[0], pair[1]) = (digit(byte >> 4), digit(byte));
        }
    }
    frame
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
