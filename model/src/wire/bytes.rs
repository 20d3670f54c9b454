//! A value to its bytes on the wire, and back.

use modbind_runtime::internal::{f16_bits, f16_value, swap_bytes};

use super::slot::{decimal_of, power_of_ten};
use super::{Slot, hex};
use crate::model::{Base, Datum, Encoding, Length, Order, Span};

impl Slot<'_> {
    /// The bytes of `datum`. It must fit the type; its range is for [`Slot::check`].
    pub fn encode(&self, datum: &Datum) -> Result<Vec<u8>, String> {
        let mut bytes = vec![0; self.len];
        match (datum, self.kind.base) {
            (Datum::Bytes(row), base) if base.is_bytes() && self.takes_row(row.len()) => {
                bytes = match self.kind.encoding {
                    Encoding::CharPerWord => row.iter().flat_map(|&byte| [0, byte]).collect(),
                    _ => row.clone(),
                };
                bytes = self.reordered(&bytes);
                if self.length == Some(Length::Counted) {
                    bytes.insert(0, bytes.len() as u8);
                }
            }
            (Datum::Time(moment), Base::Time(layout)) => {
                let stored = layout.store(*moment, self.format, &mut bytes);
                stored.ok_or_else(|| format!("{} does not fit its layout", self.text(datum)))?;
            }
            (Datum::Missing, _) if self.is_row() => {
                let marker = self.pattern(datum)?;
                let registers = bytes.chunks_mut(2);
                registers.for_each(|register| self.format.store(marker, register));
            }
            _ => self.format.store(self.pattern(datum)?, &mut bytes),
        }
        Ok(bytes)
    }

    pub(super) fn takes_row(&self, len: usize) -> bool {
        len == self.row_len() || (self.length.is_some() && len < self.row_len())
    }

    /// The value in `bytes`, however undocumented it is.
    pub fn decode(&self, mut bytes: &[u8]) -> Result<Datum, String> {
        let mut len = match self.length {
            Some(_) => bytes.len().min(self.len),
            None => self.len,
        };
        if self.length == Some(Length::Counted) {
            let (count, rest) = bytes.split_first().ok_or("its count is missing")?;
            (len, bytes) = (usize::from(*count).min(self.len), rest);
        }
        if bytes.len() != len {
            return Err(format!("expected {len} bytes, found {}", bytes.len()));
        }
        match self.kind.base {
            _ if self.is_missing(bytes) => Ok(Datum::Missing),
            Base::Time(layout) => (layout.load(self.format, bytes).map(Datum::Time))
                .ok_or_else(|| format!("{} is not a valid {}", hex(bytes), layout.kind().name())),
            _ if self.kind.encoding == Encoding::CharPerWord => Ok(Datum::Bytes(
                (self.reordered(bytes).into_iter().skip(1).step_by(2)).collect(),
            )),
            base if base.is_bytes() => Ok(Datum::Bytes(self.reordered(bytes))),
            _ => self.unpack(self.format.load(bytes)),
        }
    }

    /// Whether `bytes` are one of the missing markers.
    pub fn is_missing(&self, bytes: &[u8]) -> bool {
        self.missing.iter().any(|&marker| {
            if self.is_row() {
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

    pub(super) fn float(&self, pattern: u64) -> Option<f64> {
        match self.kind.base {
            Base::F16 => Some(f16_value(pattern as u16).into()),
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
            let is_inverted = self.kind.encoding == Encoding::Inverted;
            return Ok(Datum::Integer(((pattern != 0) != is_inverted).into()));
        }
        let raw = self.format.raw(pattern);
        let raw = raw.ok_or_else(|| format!("0x{pattern:X} is not valid BCD"))?;
        if !self.kind.scaled_by_register {
            return Ok(Datum::Integer(raw));
        }
        Ok(decimal_of(raw, self.resolution()?.0))
    }

    /// How many steps of its scale register make up a [`Datum::Decimal`].
    pub(super) fn steps(&self, datum: &Datum, raw: i128, exponent: i16) -> Result<i128, String> {
        let (_, scale) = self.scaled_for(datum).resolution()?;
        self.step(scale, power_of_ten(exponent)?.value(raw))
    }

    pub(super) fn pattern(&self, datum: &Datum) -> Result<u64, String> {
        let pattern = match (datum, self.kind.base) {
            (Datum::Missing, _) => {
                let marker = self.missing.first().copied();
                return marker.ok_or_else(|| "it has no `missing` marker".to_owned());
            }
            (Datum::Float(raw), Base::F16) => Some(f16_bits(*raw).into()),
            (Datum::Float(raw), Base::F32) => Some((*raw as f32).to_bits().into()),
            (Datum::Float(raw), Base::F64) => Some(raw.to_bits()),
            (Datum::Integer(raw @ (0 | 1)), Base::Bool) => self.format.pattern(*raw),
            (Datum::Integer(raw), Base::Integer { .. }) => self.format.pattern(*raw),
            (Datum::Decimal { raw, exponent }, Base::Integer { .. }) => {
                self.format.pattern(self.steps(datum, *raw, *exponent)?)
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
