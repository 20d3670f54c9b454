//! What the framing says about a frame that may be damaged.

use modbind_model::wire::hex;
use modbind_runtime::internal::frame::{FrameFault, MAX_ANY_FRAME, crc};
use modbind_runtime::{Framing, LinkSettings};

use super::account::Account;

pub struct Frame {
    pub framing: Framing,
    transaction: Option<u16>,
    /// `None` if the frame is too short to have one.
    unit: Option<u8>,
    pub pdu: Vec<u8>,
    fault: Option<String>,
}

impl Frame {
    /// In the framing under which least is wrong with `bytes`. Many RTU reads also have a valid TCP
    /// header, so the PDU has a say as well.
    pub fn detect(bytes: &[u8], is_whole: impl Fn(&[u8]) -> bool) -> Self {
        let merit = |frame: &Self| u8::from(frame.fault.is_none()) + u8::from(is_whole(&frame.pdu));
        let open = |framing| Self::open(framing, bytes, false, &is_whole);
        let others = [Framing::Tcp, Framing::AsciiOverTcp].map(open).into_iter();
        others.fold(open(Framing::RtuOverTcp), |best, other| {
            if merit(&other) > merit(&best) {
                other
            } else {
                best
            }
        })
    }

    /// `is_whole` says whether a PDU has the length that its function calls for.
    pub fn open(
        framing: Framing,
        bytes: &[u8],
        long_mbap_length: bool,
        is_whole: impl Fn(&[u8]) -> bool,
    ) -> Self {
        let buffer = &mut [0; MAX_ANY_FRAME];
        let envelope = framing.unwrap(bytes, long_mbap_length, buffer);
        let after_unit = bytes.get(1..).unwrap_or_default();
        let (pdu, fault) = match envelope.fault {
            Some(FrameFault::Crc { .. } | FrameFault::TooShort { .. })
                if framing.is_rtu() && is_whole(after_unit) && !is_whole(envelope.pdu) =>
            {
                let fault = format!("the CRC is missing; it would be {}", hex(&crc(bytes)));
                (after_unit, Some(fault))
            }
            fault => (envelope.pdu, fault.map(|fault| fault.to_string())),
        };
        Self {
            framing,
            transaction: envelope.transaction,
            unit: envelope.unit,
            pdu: pdu.to_vec(),
            fault,
        }
    }

    fn is_broadcast(&self) -> bool {
        self.framing != Framing::Tcp && self.unit == Some(0)
    }

    /// `account` of the PDU, with what there is to say of the frame around it.
    pub fn around(&self, mut account: Account, is_request: bool) -> Account {
        let mut head = self.framing.name().to_owned();
        if let Some(transaction) = self.transaction {
            head += &format!(", transaction {transaction}");
        }
        match self.unit {
            Some(_) if is_request && self.is_broadcast() => head += ", broadcast",
            Some(unit) => head += &format!(", unit {unit}"),
            None => {}
        }
        account.headline = format!("{head}, {}", account.headline);
        account.faults.splice(..0, self.fault.clone());
        account
    }

    /// Why this cannot be the frame of the reply to `request`, from a device with `link`.
    pub fn mismatch(
        &self,
        request: &Self,
        link: &LinkSettings,
        new_unit: Option<u8>,
    ) -> Option<String> {
        let units = self.unit.zip(request.unit).filter(|_| !link.any_unit_id);
        let transactions = self.transaction.zip(request.transaction);
        let accepted = |quirk| format!("; a device that does so needs the quirk `{quirk}`");
        Some(
            match (units, transactions.filter(|_| !link.any_transaction_id)) {
                _ if request.is_broadcast() => "a broadcast gets no reply".to_owned(),
                (_, Some((found, asked))) if found != asked => {
                    format!(
                        "its transaction id is {found}, not {asked}{}",
                        accepted("any_transaction_id")
                    )
                }
                // On TCP, unit 255 means whatever is at that address.
                (Some((_, 255)), _) if self.framing == Framing::Tcp => return None,
                (Some((found, asked)), _) if found != asked && Some(found) != new_unit => {
                    format!(
                        "it comes from unit {found}, not from unit {asked}{}",
                        accepted("any_unit_id")
                    )
                }
                _ => return None,
            },
        )
    }
}
