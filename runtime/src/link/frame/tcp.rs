//! Modbus TCP: a header with a transaction id, a length and the unit id, then the PDU.

use super::envelope::{Envelope, FrameFault};

/// The Modbus TCP header, whose last byte is the unit id.
pub const TCP_HEADER: usize = 7;

/// Builds the Modbus TCP frame of `pdu` in `buffer`, which must have room for it.
#[inline]
pub fn tcp<'b>(transaction: u16, unit: u8, pdu: &[u8], buffer: &'b mut [u8]) -> &'b [u8] {
    let [high, low] = transaction.to_be_bytes();
    let frame = &mut buffer[..TCP_HEADER + pdu.len()];
    frame[..TCP_HEADER].copy_from_slice(&[high, low, 0, 0, 0, pdu.len() as u8 + 1, unit]);
    frame[TCP_HEADER..].copy_from_slice(pdu);
    frame
}

/// The length of the frame that begins with `head`. While `head` is too short to tell, it is the
/// least that the length can be. `None` if no frame begins so.
pub fn tcp_len(head: &[u8]) -> Option<usize> {
    match *head {
        [_, _, 0, 0, 0, len @ 2..=254, ..] => Some(TCP_HEADER - 1 + usize::from(len)),
        [_, _, _, _, _, _, ..] => None,
        _ => Some(TCP_HEADER + 1),
    }
}

pub fn unwrap(frame: &[u8], long_length: bool) -> Envelope<'_> {
    let Some((header, pdu @ [_, ..])) = frame.split_first_chunk::<TCP_HEADER>() else {
        return Envelope::too_short(None, TCP_HEADER + 1, frame.len());
    };
    let word = |at: usize| u16::from_be_bytes([header[at], header[at + 1]]);
    let (announced, found) = (word(4), pdu.len() + 1);
    let fits = found == announced.into() || long_length && found < announced.into();
    Envelope {
        transaction: Some(word(0)),
        unit: Some(header[6]),
        pdu,
        fault: match word(2) {
            0 => (!fits).then_some(FrameFault::Length { announced, found }),
            id => Some(FrameFault::ProtocolId(id)),
        },
    }
}
