use core::time::Duration;

use super::{Expect, Limits, MAX_PDU};
use crate::failure::Failure;
use crate::plan::Span;

/// A PDU, and what the protocol core must know to get it answered.
#[derive(Clone, Debug)]
#[repr(C)] // Small fields first, where a microcontroller reaches them with short instructions.
pub struct Request {
    len: u8,
    /// The shape of the reply.
    pub expect: Expect,
    /// Whether sending it twice does no harm. Only plain reads are ever repeated.
    pub repeatable: bool,
    /// No other request may come between this one and the next of the same session.
    pub keeps_bus: bool,
    /// The unit id that this write gives the device, from which the reply may come.
    pub new_unit: Option<u8>,
    /// How long the device is left alone afterwards.
    pub busy_for: Duration,
    pdu: [u8; MAX_PDU],
}

const WRITE_TOO_LONG: &str = "a write takes 1 to 123 registers or 1 to 1968 bits";

impl Request {
    /// Room for a request, to be filled by one of the `set_` methods. Each resets the flags.
    pub const EMPTY: Self = Self {
        pdu: [0; MAX_PDU],
        len: 0,
        expect: Expect::Nothing,
        repeatable: false,
        keeps_bus: false,
        busy_for: Duration::ZERO,
        new_unit: None,
    };

    fn reset(&mut self, len: usize, expect: Expect) {
        (self.len, self.expect) = (len as u8, expect);
        (self.repeatable, self.keeps_bus) = (false, false);
        (self.busy_for, self.new_unit) = (Duration::ZERO, None);
    }

    fn set_head(&mut self, function: u8, span: Span) {
        let [a, b] = span.first.to_be_bytes();
        let [c, d] = (span.count() as u16).to_be_bytes();
        self.pdu[..5].copy_from_slice(&[function, a, b, c, d]);
    }

    /// Function 01, 02, 03 or 04.
    pub fn set_read(&mut self, span: Span) -> Result<(), Failure> {
        if span.bytes() > 250 {
            return Err(Failure::invalid(
                "a read takes 1 to 125 registers or 1 to 2000 bits",
            ));
        }
        self.set_head(span.table.read_function(), span);
        self.reset(5, Expect::Counted(span.bytes() as u8));
        self.repeatable = true;
        Ok(())
    }

    /// Function 05 or 06 for one address unless `multiple`, else 0F or 10.
    ///
    /// `fill` gets zeros, and puts in the registers' bytes, or the coils packed from the lowest
    /// bit up. If it fails, the request is empty.
    pub fn set_write(
        &mut self,
        span: Span,
        multiple: bool,
        fill: impl FnOnce(&mut [u8]) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        self.len = 0;
        let len = span.bytes() as usize;
        if len > 246 {
            return Err(Failure::invalid(WRITE_TOO_LONG));
        }
        let data = &mut self.pdu[6..6 + len];
        data.fill(0);
        fill(data)?;
        self.finish_write(span, multiple);
        Ok(())
    }

    /// Puts the head before data that lies where functions 0F and 10 have it.
    fn finish_write(&mut self, span: Span, multiple: bool) {
        let (bits, len) = (span.table.holds_bits(), span.bytes() as u8);
        self.set_head(if bits { 0x0F } else { 0x10 }, span);
        self.pdu[5] = len;
        self.reset(6 + usize::from(len), Expect::Echo(4));
        if span.first == span.last && !multiple {
            let pdu = &mut self.pdu;
            (pdu[0], pdu[3], pdu[4]) = match bits {
                true => (0x05, 0xFF * (pdu[6] & 1), 0),
                false => (0x06, pdu[6], pdu[7]),
            };
            self.len = 5;
        }
    }

    /// Any function, with `data` after its code.
    pub fn set_custom(&mut self, function: u8, data: &[u8], expect: Expect) -> Result<(), Failure> {
        if !(0x01..=0x7F).contains(&function) {
            return Err(Failure::invalid("a function code is 0x01 to 0x7F"));
        }
        let Some(place) = self.pdu[1..].get_mut(..data.len()) else {
            return Err(Failure::invalid(
                "a request holds at most 252 bytes of data",
            ));
        };
        place.copy_from_slice(data);
        self.pdu[0] = function;
        self.reset(1 + data.len(), expect);
        Ok(())
    }

    /// Function 16: the register becomes `(register & and) | (or & !and)`.
    pub fn set_mask_write(&mut self, address: u16, and: u16, or: u16) {
        let [[a, b], [c, d], [e, f]] = [address, and, or].map(u16::to_be_bytes);
        self.pdu[..7].copy_from_slice(&[0x16, a, b, c, d, e, f]);
        self.reset(7, Expect::Echo(6));
    }

    /// Function 17, for holding registers. `fill` is as in [`Self::set_write`].
    pub fn set_read_write(
        &mut self,
        read: Span,
        write: Span,
        fill: impl FnOnce(&mut [u8]) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        if read.count() > Limits::STANDARD.read.into() || write.count() > Limits::READ_WRITE.into()
        {
            return Err(Failure::invalid(
                "function 17 reads 1 to 125 registers and writes 1 to 121",
            ));
        }
        // After the read's address and count, it is laid out like function 10.
        self.set_write(write, true, fill)?;
        let len = usize::from(self.len);
        self.pdu.copy_within(1..len, 5);
        self.set_head(0x17, read);
        self.reset(len + 4, Expect::Counted(read.bytes() as u8));
        Ok(())
    }

    /// Function 11.
    pub fn set_report_server_id(&mut self) {
        self.pdu[0] = 0x11;
        self.reset(1, Expect::AnyCounted);
        self.repeatable = true;
    }

    /// Function 2B/0E, for the objects of the level `code` from `object` on.
    pub fn set_identify(&mut self, code: u8, object: u8) {
        self.pdu[..4].copy_from_slice(&[0x2B, 0x0E, code, object]);
        self.reset(4, super::identification::EXPECT);
        self.repeatable = true;
    }

    /// [`Self::set_read`] on a new request.
    pub fn read(span: Span) -> Result<Self, Failure> {
        let mut request = Self::EMPTY;
        request.set_read(span).map(|()| request)
    }

    /// [`Self::set_write`] on a new request.
    pub fn write(span: Span, data: &[u8], multiple: bool) -> Result<Self, Failure> {
        let mut request = Self::EMPTY;
        request.set_write(span, multiple, |place| {
            if place.len() != data.len() {
                return Err(Failure::invalid(WRITE_TOO_LONG));
            }
            place.copy_from_slice(data);
            Ok(())
        })?;
        Ok(request)
    }

    /// [`Self::set_custom`] on a new request.
    pub fn custom(function: u8, data: &[u8], expect: Expect) -> Result<Self, Failure> {
        let mut request = Self::EMPTY;
        request.set_custom(function, data, expect).map(|()| request)
    }

    /// [`Self::set_mask_write`] on a new request.
    pub fn mask_write(address: u16, and: u16, or: u16) -> Self {
        let mut request = Self::EMPTY;
        request.set_mask_write(address, and, or);
        request
    }

    /// The first bytes of the PDU. Those past its end mean nothing.
    pub(crate) const fn head(&self) -> [u8; 5] {
        let [a, b, c, d, e, ..] = self.pdu;
        [a, b, c, d, e]
    }

    pub(crate) const fn pdu_len(&self) -> u8 {
        self.len
    }

    /// The function code and the data.
    #[inline]
    pub fn pdu(&self) -> &[u8] {
        self.pdu.get(..self.len.into()).unwrap_or_default()
    }
}
