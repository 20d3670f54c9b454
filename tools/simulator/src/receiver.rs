//! Finds requests in a stream of bytes.

use modbind_runtime::Framing;
use modbind_runtime::internal::frame::{MAX_ANY_FRAME, MAX_PDU, check_rtu, find_ascii, tcp_len};
use modbind_runtime::internal::pdu::{EXCEPTION, request_len};

/// The unit id and the CRC.
const RTU_OVERHEAD: usize = 3;
const MAX_RTU: usize = MAX_PDU + RTU_OVERHEAD;

/// What has arrived is not Modbus TCP, so there is no telling where the next frame starts.
pub struct OutOfStep;

/// The lengths that a command's PDU may have, given how it begins.
pub type PduLengths<'a> = &'a dyn Fn(&[u8]) -> Vec<usize>;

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
        self.framing.is_rtu() && !self.bytes.is_empty()
    }

    /// The next whole frame. `silent` says that the line has paused after the last byte.
    pub fn next(
        &mut self,
        silent: bool,
        lengths: PduLengths<'_>,
    ) -> Result<Option<Vec<u8>>, OutOfStep> {
        match self.framing {
            Framing::Tcp => self.next_tcp(),
            framing if framing.is_ascii() => Ok(self.next_ascii()),
            _ => Ok(self.next_rtu(silent, lengths)),
        }
    }

    fn next_tcp(&mut self) -> Result<Option<Vec<u8>>, OutOfStep> {
        let len = tcp_len(&self.bytes).ok_or(OutOfStep)?;
        Ok((self.bytes.len() >= len).then(|| self.bytes.drain(..len).collect()))
    }

    fn next_ascii(&mut self) -> Option<Vec<u8>> {
        let Some(frame) = find_ascii(&self.bytes) else {
            self.bytes
                .drain(..self.bytes.len().saturating_sub(MAX_ANY_FRAME));
            return None;
        };
        Some(self.bytes.drain(..frame.end).skip(frame.start).collect())
    }

    /// Only a silence lets the search pass an unfinished frame, whose data might look like another.
    /// Its bytes are kept even then, because a request may arrive in slow pieces.
    fn next_rtu(&mut self, silent: bool, lengths: PduLengths<'_>) -> Option<Vec<u8>> {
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

fn start(bytes: &[u8], silent: bool, commands: PduLengths<'_>) -> Start {
    let head = match bytes {
        [] | [_] => return Start::Undecided,
        [_, 0x00 | EXCEPTION..=u8::MAX, ..] => return Start::Noise,
        [_, head @ ..] => head,
    };
    let mut pdu_lengths = commands(head);
    pdu_lengths.extend(request_len(head));
    let is_frame = |len: usize| len <= MAX_RTU && bytes.get(..len).and_then(check_rtu).is_some();
    let lengths = pdu_lengths.iter().map(|len| len + RTU_OVERHEAD);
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
