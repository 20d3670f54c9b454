//! What a reply must look like, in either framing.

use crate::link::frame::MAX_PDU;
use crate::link::{ErrorKind, Exception, Excerpt, Expect, Request};

const EXCEPTION: u8 = 0x80;

/// The reply that a request is waiting for.
#[derive(Clone, Copy, Debug)]
pub struct Awaited {
    pub unit: u8,
    /// The same as `unit`, unless the request changes the unit id.
    pub new_unit: u8,
    pub function: u8,
    pub expect: Expect,
}

impl Awaited {
    #[inline]
    pub fn new(unit: u8, request: &Request) -> Self {
        Self {
            unit,
            new_unit: request.new_unit.unwrap_or(unit),
            function: request.pdu()[0],
            expect: request.expect,
        }
    }

    /// Why a frame that begins with these two bytes is not the reply.
    #[inline]
    pub fn stranger(&self, unit: u8, function: u8) -> Option<ErrorKind> {
        if unit != self.unit && unit != self.new_unit {
            let (expected, found) = (self.unit, unit);
            return Some(ErrorKind::WrongUnit { expected, found });
        }
        let (expected, found) = (self.function, function & !EXCEPTION);
        (found != expected).then_some(ErrorKind::WrongFunction { expected, found })
    }

    /// The length of the longest good PDU.
    pub fn longest_pdu(&self) -> usize {
        match self.expect {
            Expect::Counted(count) => 2 + usize::from(count),
            Expect::Echo(count) | Expect::Fixed(count) => 1 + usize::from(count.max(1)),
            Expect::AnyCounted | Expect::CountedAfter(_) | Expect::Open(_) => MAX_PDU,
            Expect::Nothing => 0,
        }
    }

    /// The length of the reply PDU, to this or any standard request, that begins with `head`.
    /// While `head` is too short to tell, the least that it can be.
    #[inline]
    pub fn pdu_len(&self, head: &[u8]) -> Option<usize> {
        let shape = match head.first() {
            None => return Some(1),
            Some(&function) if function == self.function => self.expect,
            Some(0x01..=0x04 | 0x0C | 0x11 | 0x14 | 0x15 | 0x17) => Expect::AnyCounted,
            Some(0x05 | 0x06 | 0x08 | 0x0B | 0x0F | 0x10) => Expect::Fixed(4),
            Some(0x16) => Expect::Fixed(6),
            Some(0x07 | 0x81..) => Expect::Fixed(1),
            Some(_) => return None,
        };
        let len = match shape {
            Expect::Counted(_) | Expect::AnyCounted => 2 + head.get(1).map_or(0, |&n| n.into()),
            Expect::Echo(count) | Expect::Fixed(count) => 1 + usize::from(count),
            Expect::CountedAfter(fixed) => {
                let at = 1 + usize::from(fixed);
                at + 1 + head.get(at).map_or(0, |&n| n.into())
            }
            Expect::Open(_) | Expect::Nothing => return None,
        };
        (len <= MAX_PDU).then_some(len)
    }

    /// Checks a whole PDU that is no stranger and has the length that [`Self::pdu_len`] gives.
    /// Returns where its data begins.
    #[inline]
    pub fn judge(
        &self,
        pdu: &[u8],
        request_pdu: &[u8],
        exceptions: &[(u8, &'static str)],
    ) -> Result<usize, ErrorKind> {
        match (pdu, self.expect) {
            (&[EXCEPTION..=u8::MAX, code], _) => {
                Err(ErrorKind::Exception(Exception::new(code, exceptions)))
            }
            (&[_, found, ..], Expect::Counted(expected)) if found != expected => {
                Err(ErrorKind::WrongLength { expected, found })
            }
            (_, Expect::Counted(_) | Expect::AnyCounted) => Ok(2),
            (_, Expect::Echo(_)) if request_pdu.starts_with(pdu) => Ok(self.echo_data(pdu)),
            (_, Expect::Echo(_)) => Err(ErrorKind::Mismatch {
                sent: Excerpt::of(&request_pdu[1..pdu.len().min(request_pdu.len())]),
                reported: Excerpt::of(&pdu[1..]),
            }),
            _ => Ok(1),
        }
    }

    /// A standard write has no data to hand on; a vendor function's echo is its data.
    fn echo_data(&self, pdu: &[u8]) -> usize {
        match self.function {
            0x05 | 0x06 | 0x0F | 0x10 => pdu.len(),
            _ => 1,
        }
    }
}
