//! Cuts a Modbus TCP stream into frames.

use super::reply::Awaited;
use crate::link::frame::{MAX_FRAME, TCP_HEADER};
use crate::link::{ErrorKind, Excerpt, Expect};

/// What stands at the front of the stream.
pub enum Front {
    /// Not yet a whole frame.
    Unfinished,
    /// A frame of this length from another transaction.
    Old(usize),
    /// This many bytes that are no frame, such as a gateway's greeting.
    Noise(usize),
    /// The reply, of this length.
    Reply(usize),
    /// Something after which the frames can no longer be told apart.
    Broken(ErrorKind),
}

/// `long_length` allows a header to announce more bytes than its PDU has.
#[inline]
pub fn front(bytes: &[u8], transaction: u16, awaited: &Awaited, long_length: bool) -> Front {
    let bad_header = || Front::Broken(ErrorKind::BadHeader(Excerpt::of(bytes)));
    let &[
        id_high,
        id_low,
        protocol_high,
        protocol_low,
        high,
        low,
        ref body @ ..,
    ] = bytes
    else {
        return Front::Unfinished;
    };
    let is_ours = u16::from_be_bytes([id_high, id_low]) == transaction;
    if protocol_high | protocol_low != 0 && !is_ours {
        return Front::Noise(noise_len(bytes, transaction));
    }
    let announced = TCP_HEADER - 1 + usize::from(u16::from_be_bytes([high, low]));
    // A quirk that counts the whole header may go beyond the longest frame by as much.
    let longest = MAX_FRAME + if long_length { TCP_HEADER } else { 0 };
    if protocol_high | protocol_low != 0 || announced <= TCP_HEADER || announced > longest {
        return bad_header();
    }
    let &[unit, function, ..] = body else {
        return Front::Unfinished;
    };
    let own_len = awaited.pdu_len(&body[1..]).map(|len| TCP_HEADER + len);
    if !is_ours {
        let len = own_len.filter(|_| long_length).unwrap_or(announced);
        return match len.min(announced) {
            len if len > MAX_FRAME => bad_header(),
            len if len > bytes.len() => Front::Unfinished,
            len => Front::Old(len),
        };
    }
    if let Some(kind) = awaited.stranger(unit, function) {
        return Front::Broken(kind);
    }
    match own_len {
        Some(len) if len > bytes.len() && announced > bytes.len() => Front::Unfinished,
        Some(len) if len == announced || long_length && len < announced => Front::Reply(len),
        _ => match awaited.expect {
            Expect::Echo(expected) | Expect::Fixed(expected)
                if function == awaited.function && announced <= bytes.len() =>
            {
                let found = (announced - TCP_HEADER - 1).try_into().unwrap_or(u8::MAX);
                Front::Broken(ErrorKind::WrongLength { expected, found })
            }
            _ => bad_header(),
        },
    }
}

/// How far it is to where the header of `transaction` may begin.
#[cold]
fn noise_len(bytes: &[u8], transaction: u16) -> usize {
    let [high, low] = transaction.to_be_bytes();
    let may_begin = |&at: &usize| {
        bytes[at..]
            .iter()
            .zip(&[high, low, 0, 0])
            .all(|(a, b)| a == b)
    };
    (1..bytes.len()).find(may_begin).unwrap_or(bytes.len())
}
