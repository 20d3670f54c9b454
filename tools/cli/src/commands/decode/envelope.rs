//! What RTU or TCP puts around a PDU, taken off a frame that may be damaged.

use modbind_model::wire::hex;
use modbind_runtime::internal::frame::{MAX_PDU, TCP_HEADER, check_rtu, crc};

use super::Account;
use crate::terminal::counted;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Framing {
    Rtu,
    Tcp,
}

impl Framing {
    /// The framing under which less is wrong with `frame`. Many RTU reads also have a valid TCP
    /// header, so the PDU has a say as well.
    pub fn detect(frame: &[u8], is_whole: impl Fn(&[u8]) -> bool) -> Self {
        let merit = |framing| {
            let envelope = Envelope::open(framing, frame, &is_whole);
            u8::from(envelope.faults.is_empty()) + u8::from(is_whole(envelope.pdu))
        };
        let (rtu, tcp) = (merit(Self::Rtu), merit(Self::Tcp));
        if tcp > rtu { Self::Tcp } else { Self::Rtu }
    }
}

pub struct Envelope<'f> {
    framing: Framing,
    transaction: Option<u16>,
    /// `None` if the frame is too short to have one.
    unit: Option<u8>,
    pub pdu: &'f [u8],
    faults: Vec<String>,
}

impl<'f> Envelope<'f> {
    /// `is_whole` says whether a PDU has the length that its function calls for.
    pub fn open(framing: Framing, frame: &'f [u8], is_whole: impl Fn(&[u8]) -> bool) -> Self {
        let mut envelope = Self {
            framing,
            transaction: None,
            unit: None,
            pdu: &[],
            faults: Vec::new(),
        };
        match framing {
            Framing::Rtu => envelope.open_rtu(frame, is_whole),
            Framing::Tcp => envelope.open_tcp(frame),
        }
        if envelope.pdu.len() > MAX_PDU {
            let len = envelope.pdu.len();
            envelope.fault(format!(
                "bad length: a PDU has at most {MAX_PDU} bytes, not {len}"
            ));
        }
        envelope
    }

    fn fault(&mut self, fault: String) {
        self.faults.push(fault);
    }

    fn too_short(&mut self, frame: &[u8], least: usize) {
        let len = frame.len();
        self.fault(format!(
            "bad length: a frame has at least {least} bytes, not {len}"
        ));
    }

    fn open_rtu(&mut self, frame: &'f [u8], is_whole: impl Fn(&[u8]) -> bool) {
        self.unit = frame.first().copied();
        let rest = frame.get(1..).unwrap_or_default();
        let (pdu, found) = rest.split_at(rest.len().saturating_sub(2));
        if let Some((_, pdu)) = check_rtu(frame) {
            self.pdu = pdu;
        } else if is_whole(rest) && !is_whole(pdu) {
            self.pdu = rest;
            self.fault(format!(
                "the CRC is missing; it would be {}",
                hex(&crc(frame))
            ));
        } else if pdu.is_empty() {
            self.too_short(frame, 4);
        } else {
            self.pdu = pdu;
            let right = crc(&frame[..=pdu.len()]);
            let swapped = found == [right[1], right[0]];
            let swapped = if swapped {
                " (its bytes are swapped: the low one goes first)"
            } else {
                ""
            };
            let (found, right) = (hex(found), hex(&right));
            self.fault(format!("bad CRC: found {found}, expected {right}{swapped}"));
        }
    }

    fn open_tcp(&mut self, frame: &'f [u8]) {
        let split = frame.split_first_chunk::<TCP_HEADER>();
        let Some((header, pdu)) = split.filter(|(_, pdu)| !pdu.is_empty()) else {
            return self.too_short(frame, TCP_HEADER + 1);
        };
        let word = |at: usize| u16::from_be_bytes([header[at], header[at + 1]]);
        (self.transaction, self.unit, self.pdu) = (Some(word(0)), Some(header[6]), pdu);
        if word(2) != 0 {
            self.fault(format!("the protocol id is {}, not 0", word(2)));
        }
        if usize::from(word(4)) != pdu.len() + 1 {
            let (announced, found) = (counted(word(4).into(), "byte"), pdu.len() + 1);
            self.fault(format!(
                "bad length: the header announces {announced}, and {found} follow"
            ));
        }
    }

    fn is_broadcast(&self) -> bool {
        self.framing == Framing::Rtu && self.unit == Some(0)
    }

    /// `account` of the PDU, with what there is to say of the envelope.
    pub fn around(&self, mut account: Account) -> Account {
        let mut head = match self.transaction {
            Some(transaction) => format!("TCP, transaction {transaction}"),
            None if self.framing == Framing::Tcp => "TCP".to_owned(),
            None => "RTU".to_owned(),
        };
        match self.unit {
            Some(_) if self.is_broadcast() => head += ", broadcast",
            Some(unit) => head += &format!(", unit {unit}"),
            None => {}
        }
        account.headline = format!("{head}, {}", account.headline);
        account.faults.splice(..0, self.faults.iter().cloned());
        account
    }

    /// Why this cannot be the envelope of the reply to `request`.
    pub fn strangeness(&self, request: &Self, new_unit: Option<u8>) -> Option<String> {
        let units = self.unit.zip(request.unit);
        let why = match (units, self.transaction.zip(request.transaction)) {
            _ if request.is_broadcast() => "a broadcast gets no reply".to_owned(),
            (_, Some((found, asked))) if found != asked => {
                format!("its transaction id is {found}, not {asked}")
            }
            (Some((found, asked)), _) if found != asked && Some(found) != new_unit => {
                format!("it comes from unit {found}, not from unit {asked}")
            }
            _ => return None,
        };
        Some(super::reply::stranger(&why))
    }
}
