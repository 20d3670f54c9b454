//! Valid values for when nobody has given one.

use super::slot::power_of_ten;
use super::{Packing, Slot, free_operands};
use crate::model::{Base, Datum, Exact, Field, OnWrite, Operand, Point, Shape};

impl Slot<'_> {
    /// Zero, or the valid value nearest to it.
    pub fn initial(&self) -> Datum {
        match self.kind.base {
            base if base.is_bytes() => Datum::Bytes(vec![0; self.len]),
            _ if !self.kind.fields().is_empty() => self.register_of(|field| {
                (field.on_write == OnWrite::Keeps).then(|| Slot::field(field).initial())
            }),
            _ => self.nearest_valid(0),
        }
    }

    /// A valid value to show in an example; not zero, where there is a choice.
    pub fn sample(&self) -> Datum {
        let row = |start: &[u8]| {
            let mut row = start.to_vec();
            row.resize(self.len, 0);
            Datum::Bytes(row)
        };
        match (self.kind.base, &self.kind.shape) {
            (Base::String { .. }, _) => row(b"AB"),
            (Base::Ipv4, _) => row(&[192, 0, 2, 1]),
            (Base::Bytes { .. } | Base::Mac, _) => row(&[2, 1]),
            (_, Shape::Flags(flags)) => {
                self.register_of(|flag| Some(Datum::Integer((flag.name == flags[0].name).into())))
            }
            (_, Shape::Fields(_)) => self.register_of(|field| {
                (field.on_write == OnWrite::Keeps).then(|| Slot::field(field).sample())
            }),
            _ => self.nearest_valid(1),
        }
    }

    fn register_of(&self, value: impl Fn(&Field) -> Option<Datum>) -> Datum {
        let bits = |field: &Field| Some(field.change_to(&value(field)?).ok()?.bits);
        let all = self.kind.fields().iter().filter_map(bits);
        Datum::Integer(all.fold(0, |sum, bits| sum | bits).into())
    }

    fn nearest_valid(&self, value: i128) -> Datum {
        let exact = Exact::integer(value);
        let exact = self.kind.min.map_or(exact, |min| exact.max(min));
        let exact = self.kind.max.map_or(exact, |max| exact.min(max));
        match self.kind.base {
            Base::Bool => Datum::Integer(value),
            Base::F32 | Base::F64 => {
                let near = [0.0, 1.0, -1.0]
                    .map(|step| Datum::Float(self.raw_float(exact.to_f64() + step)));
                let valid = near.iter().find(|datum| self.check(datum).is_ok());
                valid.unwrap_or(&near[0]).clone()
            }
            _ => self.nearest_integer(Exact::integer(value), exact),
        }
    }

    fn nearest_integer(&self, wanted: Exact, limited: Exact) -> Datum {
        let exponent = self.known_exponent().unwrap_or(0);
        let by_register = power_of_ten(exponent)
            .ok()
            .filter(|_| self.kind.scaled_by_register);
        let scale = by_register.unwrap_or(self.kind.scale);
        let datum = |raw| match by_register {
            Some(_) => Datum::Decimal { raw, exponent },
            None => Datum::Integer(raw),
        };
        let (low, high) = self.kind.raw_limits();
        let centre = scale
            .nearest(limited.to_f64())
            .unwrap_or(0)
            .max(low)
            .min(high);
        // Each missing marker can rule out one more neighbour.
        let reach = self.missing.len() as i128 + 1;
        let choices = self.kind.choices().iter().map(|choice| choice.raw);
        let candidates = (centre - reach..=centre + reach).rev().chain(choices);
        let distance = |&raw: &i128| (scale.value_f64(raw) - wanted.to_f64()).abs();
        let valid = candidates.filter(|&raw| self.check(&datum(raw)).is_ok());
        datum(
            valid
                .min_by(|a, b| distance(a).total_cmp(&distance(b)))
                .unwrap_or(centre),
        )
    }
}

/// A value to write to `point` in an example: its default if that does something, else a sample.
///
/// A value with a scale register assumes that register's default, or else zero.
pub fn sample_value(device: &crate::model::Device, point: &Point) -> Datum {
    let scale = point
        .scale_register
        .map(|scale| &device.points[scale.point]);
    let exponent = match scale.and_then(|scale| scale.default.as_ref()) {
        Some(Datum::Integer(raw)) => i16::try_from(*raw).unwrap_or(0),
        _ => 0,
    };
    let slot = Slot::point(point).with_exponent(exponent);
    let default = point.default.as_ref().filter(|_| !point.self_clearing);
    let default = default.and_then(|default| slot.rescale(default).ok());
    default
        .filter(|default| slot.check(default).is_ok())
        .unwrap_or_else(|| slot.sample())
}

/// A valid value for each operand that is not fixed. A jump goes to the first line that it can.
pub fn sample_arguments(operands: &[Operand]) -> Vec<Datum> {
    let sample = |operand: &Operand| {
        let slot = Slot::operand(operand, Packing::Bytes);
        match &operand.default {
            _ if operand.jump => slot.initial(),
            Some(default) => default.clone(),
            None => slot.sample(),
        }
    };
    free_operands(operands).map(sample).collect()
}
