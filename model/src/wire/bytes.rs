//! A value to its bytes on the wire, and back.

use modbind_runtime::internal::swap_bytes;

use super::slot::power_of_ten;
use super::{Slot, hex};
use crate::model::{Base, Datum, Order, Span};

impl Slot<'_> {
    /// The bytes of `datum`. It must fit the type; its range is for [`Slot::check`].
    pub fn encode(&self, datum: &Datum) -> Result<Vec<u8>, String> {
        let mut bytes = vec![0; self.len];
        match datum {
            Datum::Bytes(row) if self.kind.base.is_bytes() && row.len() == self.len => {
                bytes = self.reordered(row);
            }
            Datum::Missing if self.kind.base.is_bytes() => {
                let marker = self.pattern(datum)?;
                let registers = bytes.chunks_mut(2);
                registers.for_each(|register| self.format.store(marker, register));
            }
            _ => self.format.store(self.pattern(datum)?, &mut bytes),
        }
        Ok(bytes)
    }

    /// The value in `bytes`, however undocumented it is.
    pub fn decode(&self, bytes: &[u8]) -> Result<Datum, String> {
        if bytes.len() != self.len {
            return Err(format!(
                "expected {} bytes, found {}",
                self.len,
                bytes.len()
            ));
        }
        if self.is_missing(bytes) {
            return Ok(Datum::Missing);
        }
        if self.kind.base.is_bytes() {
            return Ok(Datum::Bytes(self.reordered(bytes)));
        }
        self.unpack(self.format.load(bytes))
    }

    /// Whether `bytes` are one of the missing markers.
    pub fn is_missing(&self, bytes: &[u8]) -> bool {
        self.missing.iter().any(|&marker| {
            if self.kind.base.is_bytes() {
                let mut registers = bytes.chunks(2);
                return registers.all(|register| self.format.load(register) == marker);
            }
            let pattern = self.format.load(bytes);
            let is_nan = |pattern| self.float(pattern).is_some_and(f64::is_nan);
            pattern == marker || (is_nan(pattern) && is_nan(marker))
        })
    }

    fn reordered(&self, row: &[u8]) -> Vec<u8> {
        let mut row = row.to_vec();
        if self.format.byte_order == Order::LowFirst {
            swap_bytes(&mut row);
        }
        row
    }

    fn float(&self, pattern: u64) -> Option<f64> {
        match self.kind.base {
            Base::F32 => Some(f32::from_bits(pattern as u32).into()),
            Base::F64 => Some(f64::from_bits(pattern)),
            _ => None,
        }
    }

    pub(super) fn unpack(&self, pattern: u64) -> Result<Datum, String> {
        if let Some(float) = self.float(pattern) {
            return Ok(Datum::Float(float));
        }
        if self.kind.base == Base::Bool {
            return Ok(Datum::Integer((pattern != 0).into()));
        }
        let raw = self.format.raw(pattern);
        let raw = raw.ok_or_else(|| format!("0x{pattern:X} is not valid BCD"))?;
        if !self.kind.scaled_by_register {
            return Ok(Datum::Integer(raw));
        }
        let exponent = self.known_exponent()?;
        power_of_ten(exponent)?;
        Ok(Datum::Decimal { raw, exponent })
    }

    pub(super) fn pattern(&self, datum: &Datum) -> Result<u64, String> {
        let pattern = match (datum, self.kind.base) {
            (Datum::Missing, _) => {
                let marker = self.missing.first().copied();
                return marker.ok_or_else(|| "it has no `missing` marker".to_owned());
            }
            (Datum::Float(raw), Base::F32) => Some((*raw as f32).to_bits().into()),
            (Datum::Float(raw), Base::F64) => Some(raw.to_bits()),
            (Datum::Integer(raw @ (0 | 1)), Base::Bool) => Some(*raw as u64),
            (Datum::Integer(raw) | Datum::Decimal { raw, .. }, Base::Integer { .. }) => {
                self.format.pattern(*raw)
            }
            _ => None,
        };
        pattern.ok_or_else(|| {
            let shown = match datum {
                Datum::Bytes(row) => hex(row),
                _ => self.number_text(datum),
            };
            format!("{shown} does not fit the type {}", self.kind.base.name())
        })
    }
}

/// Bytes of 0 or 1 as a frame carries them, from the lowest bit up.
pub fn pack_bits(bits: &[u8]) -> Vec<u8> {
    let byte = |bits: &[u8]| bits.iter().rfold(0, |sum, bit| sum << 1 | bit & 1);
    bits.chunks(8).map(byte).collect()
}

/// The bytes of `part` within the `data` of `whole`; bits come out as one byte each.
pub fn part_of(whole: Span, data: &[u8], part: Span) -> Option<Vec<u8>> {
    if !whole.contains(part) {
        return None;
    }
    let start = usize::from(part.first - whole.first);
    let end = start + part.count() as usize;
    if whole.table.holds_bits() {
        let bit = |index: usize| Some(data.get(index / 8)? >> (index % 8) & 1);
        return (start..end).map(bit).collect();
    }
    data.get(2 * start..2 * end).map(<[u8]>::to_vec)
}
