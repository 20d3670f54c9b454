//! Finds requests in a stream of bytes.

use modbind_model::wire::{rtu_frame, tcp_frame};
use modbind_runtime::internal::frame::{MAX_PDU, TCP_HEADER, check_rtu};

/// The unit id and the CRC.
const RTU_OVERHEAD: usize = 3;
const MAX_RTU: usize = MAX_PDU + RTU_OVERHEAD;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    Rtu,
    Tcp,
}

impl From<modbind_runtime::Framing> for Framing {
    fn from(framing: modbind_runtime::Framing) -> Self {
        if framing == modbind_runtime::Framing::Tcp {
            Self::Tcp
        } else {
            Self::Rtu
        }
    }
}

impl Framing {
    /// The unit id and the PDU of a frame from a [`Receiver`].
    pub fn split(self, frame: &[u8]) -> (u8, &[u8]) {
        match self {
            Self::Rtu => (frame[0], &frame[1..frame.len() - 2]),
            Self::Tcp => (frame[TCP_HEADER - 1], &frame[TCP_HEADER..]),
        }
    }

    /// The frame that answers `request` with `pdu`.
    pub fn reply(self, request: &[u8], pdu: &[u8]) -> Vec<u8> {
        let unit = self.split(request).0;
        match self {
            Self::Rtu => rtu_frame(unit, pdu),
            Self::Tcp => tcp_frame(u16::from_be_bytes([request[0], request[1]]), unit, pdu),
        }
    }

    /// Damages `reply` so that a client can tell. TCP has no checksum to show damaged data.
    pub fn corrupt(self, reply: &mut [u8]) {
        match self {
            Self::Rtu => reply[reply.len() - 1] ^= 0xFF,
            Self::Tcp => reply[TCP_HEADER] ^= 0x20,
        }
    }
}

/// What has arrived is not Modbus TCP, so there is no telling where the next frame starts.
pub struct OutOfStep;

/// The lengths that the data of a vendor function may have.
pub type DataLengths<'a> = &'a dyn Fn(u8) -> Vec<usize>;

/// The bytes that are not yet a request.
pub struct Receiver {
    framing: Framing,
    bytes: Vec<u8>,
}

enum Start {
    Of(usize),
    Undecided,
    Noise,
}

impl Receiver {
    pub fn new(framing: Framing) -> Self {
        let bytes = Vec::new();
        Self { framing, bytes }
    }

    pub fn push(&mut self, bytes: &[u8]) {
        self.bytes.extend(bytes);
    }

    /// Whether a silence could show a request in what has arrived.
    pub fn awaits_silence(&self) -> bool {
        self.framing == Framing::Rtu && !self.bytes.is_empty()
    }

    /// The next whole request. `silent` says that the line has paused after the last byte.
    pub fn next(
        &mut self,
        silent: bool,
        lengths: DataLengths<'_>,
    ) -> Result<Option<Vec<u8>>, OutOfStep> {
        match self.framing {
            Framing::Rtu => Ok(self.next_rtu(silent, lengths)),
            Framing::Tcp => self.next_tcp(),
        }
    }

    fn next_tcp(&mut self) -> Result<Option<Vec<u8>>, OutOfStep> {
        let len = match self.bytes[..] {
            [_, _, 0, 0, 0, len @ 2..=254, ..] => TCP_HEADER - 1 + usize::from(len),
            [_, _, _, _, _, _, ..] => {
                self.bytes.clear();
                return Err(OutOfStep);
            }
            _ => return Ok(None),
        };
        Ok((self.bytes.len() >= len).then(|| self.bytes.drain(..len).collect()))
    }

    /// Only a silence lets the search pass an unfinished frame, whose data might look like another.
    /// Its bytes are kept even then, because a request may arrive in slow pieces.
    fn next_rtu(&mut self, silent: bool, lengths: DataLengths<'_>) -> Option<Vec<u8>> {
        let mut keep_from = self.bytes.len();
        for offset in 0..self.bytes.len() {
            match start(&self.bytes[offset..], silent, lengths) {
                Start::Of(len) => {
                    return Some(self.bytes.drain(..offset + len).skip(offset).collect());
                }
                Start::Undecided => keep_from = keep_from.min(offset),
                Start::Noise => continue,
            }
            if !silent {
                break;
            }
        }
        self.bytes.drain(..keep_from);
        None
    }
}

fn start(bytes: &[u8], silent: bool, vendor: DataLengths<'_>) -> Start {
    let data_lengths = match *bytes {
        [] | [_] | [_, 0x0F | 0x10, ..] if bytes.len() < 7 => return Start::Undecided,
        [_, 0x00 | 0x80.., ..] => return Start::Noise,
        [_, 0x01..=0x06, ..] => vec![4],
        [_, 0x0F | 0x10, _, _, _, _, count, ..] => vec![5 + usize::from(count)],
        _ => vendor(bytes[1]),
    };
    let is_frame = |len: usize| len <= MAX_RTU && bytes.get(..len).and_then(check_rtu).is_some();
    let lengths = data_lengths.iter().map(|data| 1 + data + RTU_OVERHEAD);
    let unfinished = lengths
        .clone()
        .any(|len| bytes.len() < len && len <= MAX_RTU);
    match lengths.filter(|&len| is_frame(len)).max() {
        // Of commands that share a code, the longer may still be on its way.
        Some(len) if silent || !unfinished => Start::Of(len),
        _ if unfinished => Start::Undecided,
        // An unknown function, or too much data: only the silence shows where it ends.
        _ if silent && is_frame(bytes.len()) => Start::Of(bytes.len()),
        _ if bytes.len() <= MAX_RTU => Start::Undecided,
        _ => Start::Noise,
    }
}
