//! Modbus TCP: a header with a transaction id, a length and the unit id, then the PDU.

use core::ops::Range;

use super::envelope::{Envelope, FrameFault, MAX_FRAME};
use super::framer::{Found, Framer, Input};
use crate::failure::{ErrorKind, Excerpt};
use crate::pdu::Expect;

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

/// Cuts a Modbus TCP stream into frames, of which it only ever looks at the first.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tcp {
    /// The id of the last request.
    transaction: u16,
    /// What is wrong with the stream since that request.
    fault: Option<ErrorKind>,
    /// Why the last whole frame since that request was not its reply.
    other_frame: Option<ErrorKind>,
}

impl Tcp {
    /// The id of the last request.
    pub const fn transaction(&self) -> u16 {
        self.transaction
    }

    fn out_of_step(&mut self, kind: ErrorKind) -> Found {
        self.fault = Some(kind);
        Found::OutOfStep
    }

    fn bad_header(&mut self, input: &Input<'_>) -> Found {
        self.out_of_step(ErrorKind::BadHeader(Excerpt::of(input.bytes)))
    }

    /// Skips bytes that are no frame, such as a gateway's greeting, up to where a reply may begin.
    #[cold]
    fn skip_noise(&mut self, input: &Input<'_>) -> Found {
        let bytes = input.bytes;
        // Between requests, the next reply is that of the next transaction.
        let between_requests = input.stale >= bytes.len();
        let [high, low] = self
            .transaction
            .wrapping_add(between_requests.into())
            .to_be_bytes();
        let may_begin = |&at: &usize| match input.awaited.any_transaction {
            true => {
                tcp_len(&bytes[at..]).is_some()
                    && bytes[at..].iter().skip(2).take(3).all(|&byte| byte == 0)
            }
            false => bytes[at..]
                .iter()
                .zip([high, low, 0, 0])
                .all(|(&a, b)| a == b),
        };
        let len = (1..bytes.len()).find(may_begin).unwrap_or(bytes.len());
        if len > input.stale {
            self.fault
                .get_or_insert(ErrorKind::Noise(Excerpt::of(&bytes[..len])));
        }
        Found::Skip(len)
    }

    /// Skips a frame of `len` bytes that is not the reply, once all of it has come.
    #[cold]
    fn skip_frame(&mut self, input: &Input<'_>, len: usize, why: ErrorKind) -> Found {
        if len > MAX_FRAME {
            return self.bad_header(input);
        } else if len > input.bytes.len() {
            return Found::Nothing;
        } else if input.stale == 0 {
            self.other_frame = Some(why);
        }
        Found::Skip(len)
    }
}

impl Framer for Tcp {
    fn frame_len(&self, pdu_len: usize) -> usize {
        TCP_HEADER + pdu_len
    }

    #[inline]
    fn wrap(&mut self, unit: u8, pdu: &[u8], buffer: &mut [u8]) {
        self.transaction = self.transaction.wrapping_add(1);
        (self.fault, self.other_frame) = (None, None);
        tcp(self.transaction, unit, pdu, buffer);
    }

    fn echoed(&self, _: &Input<'_>, _: &[u8]) -> usize {
        0
    }

    #[inline]
    fn find(&mut self, input: &Input<'_>, _: &mut usize) -> Found {
        let Input { bytes, awaited, .. } = *input;
        let Some((header, body)) = bytes.split_first_chunk::<{ TCP_HEADER - 1 }>() else {
            return Found::Nothing;
        };
        let word = |at: usize| u16::from_be_bytes([header[at], header[at + 1]]);
        let (found, expected) = (word(0), self.transaction);
        let has_our_id = found == expected && input.stale == 0;
        let announced = header.len() + usize::from(word(4));
        // A quirk that counts the whole header may go beyond the longest frame by as much.
        let longest = MAX_FRAME + if awaited.long_length { TCP_HEADER } else { 0 };
        if word(2) != 0 || announced <= TCP_HEADER || announced > longest {
            let is_noise = !has_our_id && (word(2) != 0 || awaited.any_transaction);
            return if is_noise {
                self.skip_noise(input)
            } else {
                self.bad_header(input)
            };
        }
        let &[unit, function, ..] = body else {
            return Found::Nothing;
        };
        let own_len = match awaited.is_open(function) {
            true => Some(announced).filter(|&len| len <= MAX_FRAME),
            false => awaited.reply_len(&body[1..]).map(|len| TCP_HEADER + len),
        };
        let other_len = || {
            own_len
                .filter(|_| awaited.long_length)
                .map_or(announced, |len| len.min(announced))
        };
        if input.stale > 0 || !(has_our_id || awaited.any_transaction) {
            let why = ErrorKind::WrongTransaction { expected, found };
            return self.skip_frame(input, other_len(), why);
        }
        if !awaited.matches(unit, function) {
            let why = awaited.mismatch(unit, function);
            // Without transaction ids, this may be another unit's late reply.
            return match awaited.any_transaction {
                true => self.skip_frame(input, other_len(), why),
                false => self.out_of_step(why),
            };
        }
        let has_fixed_len = matches!(awaited.expect, Expect::Echo(_) | Expect::Fixed(_));
        match own_len {
            Some(len) if len > bytes.len() && announced > bytes.len() => Found::Nothing,
            Some(len) if len == announced || awaited.long_length && len < announced => {
                Found::Reply(0..len)
            }
            _ if has_fixed_len && function == awaited.function() && announced <= bytes.len() => {
                self.out_of_step(
                    awaited
                        .expect
                        .wrong_length(&body[1..], announced - TCP_HEADER),
                )
            }
            _ => self.bad_header(input),
        }
    }

    fn diagnose(&self, input: &Input<'_>) -> ErrorKind {
        let unfinished = Some(input.bytes).filter(|bytes| !bytes.is_empty());
        self.fault
            .or(unfinished.map(|bytes| ErrorKind::Incomplete(Excerpt::of(bytes))))
            .or(self.other_frame)
            .unwrap_or(ErrorKind::Timeout)
    }

    fn open(&self, frame: &mut [u8]) -> Range<usize> {
        TCP_HEADER..frame.len()
    }
}
