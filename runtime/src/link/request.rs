use core::time::Duration;

use super::Failure;
use super::frame::MAX_PDU;
use crate::plan::Span;

/// What follows the function code in a good reply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expect {
    /// A byte count of this value, then the bytes.
    Counted(u8),
    /// This many bytes, equal to those of the request.
    Echo(u8),
    /// This many bytes of any value.
    Fixed(u8),
    /// A byte count of any value, then the bytes.
    AnyCounted,
    /// The device does not answer.
    Nothing,
}

/// A PDU, and what the protocol core must know to get it answered.
#[derive(Clone, Debug)]
pub struct Request {
    pdu: [u8; MAX_PDU],
    len: u8,
    /// The shape of the reply.
    pub expect: Expect,
    /// Whether sending it twice does no harm. Only plain reads are ever repeated.
    pub repeatable: bool,
    /// No other request may come between this one and the next of the same exchange.
    pub keeps_bus: bool,
    /// How long the device is left alone afterwards.
    pub busy_for: Duration,
    /// The unit id that this write gives the device, from which the reply may come.
    pub new_unit: Option<u8>,
}

impl Request {
    #[inline]
    fn from_parts(head: &[u8], data: &[u8], expect: Expect) -> Result<Self, Failure> {
        let len = head.len() + data.len();
        if len > MAX_PDU {
            return Err(Failure::invalid(
                "a request holds at most 252 bytes of data",
            ));
        }
        let mut pdu = [0; MAX_PDU];
        pdu[..head.len()].copy_from_slice(head);
        pdu[head.len()..len].copy_from_slice(data);
        Ok(Self {
            pdu,
            len: len as u8,
            expect,
            repeatable: false,
            keeps_bus: false,
            busy_for: Duration::ZERO,
            new_unit: None,
        })
    }

    /// Function 01, 02, 03 or 04.
    #[inline]
    pub fn read(span: Span) -> Result<Self, Failure> {
        if span.bytes() > 250 {
            return Err(Failure::invalid(
                "a read takes 1 to 125 registers or 1 to 2000 bits",
            ));
        }
        let ([a, b], [c, d]) = (
            span.first.to_be_bytes(),
            (span.count() as u16).to_be_bytes(),
        );
        let head = [span.table.read_function(), a, b, c, d];
        let request = Self::from_parts(&head, &[], Expect::Counted(span.bytes() as u8))?;
        Ok(Self {
            repeatable: true,
            ..request
        })
    }

    /// Function 05 or 06 for one address unless `multiple`, else 0F or 10.
    ///
    /// `data` is the registers' bytes, or the coils packed from the lowest bit up.
    #[inline]
    pub fn write(span: Span, data: &[u8], multiple: bool) -> Result<Self, Failure> {
        if span.bytes() > 246 || data.len() != span.bytes() as usize {
            return Err(Failure::invalid(
                "a write takes 1 to 123 registers or 1 to 1968 bits",
            ));
        }
        let ([a, b], [c, d]) = (
            span.first.to_be_bytes(),
            (span.count() as u16).to_be_bytes(),
        );
        let expect = Expect::Echo(4);
        match (span.table.holds_bits(), span.count() == 1 && !multiple) {
            (true, true) => Self::from_parts(&[0x05, a, b, 0xFF * (data[0] & 1), 0], &[], expect),
            (false, true) => Self::from_parts(&[0x06, a, b], data, expect),
            (true, false) => Self::from_parts(&[0x0F, a, b, c, d, data.len() as u8], data, expect),
            (false, false) => Self::from_parts(&[0x10, a, b, c, d, data.len() as u8], data, expect),
        }
    }

    /// Any function, with `data` after its code.
    pub fn custom(function: u8, data: &[u8], expect: Expect) -> Result<Self, Failure> {
        if !(0x01..=0x7F).contains(&function) {
            return Err(Failure::invalid("a function code is 0x01 to 0x7F"));
        }
        Self::from_parts(&[function], data, expect)
    }

    /// The function code and the data.
    #[inline]
    pub fn pdu(&self) -> &[u8] {
        &self.pdu[..usize::from(self.len)]
    }
}
