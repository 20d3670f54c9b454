//! A value as people and JSON see it.

use std::fmt::Write as _;

use super::slot::power_of_ten;
use super::{Slot, hex};
use crate::model::{Base, Datum, Exact, Field, Scale, Shape};

/// A value with its meaning, in the shape of JSON.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// The device reports no value.
    Null,
    /// A bit.
    Bool(bool),
    /// Exact decimal text that is a valid JSON number.
    Number(String),
    /// Text, a name, an address, bytes in hex, or a float that is `NaN`, `inf` or `-inf`.
    Text(String),
    /// The names of the flags that are set, or an array.
    List(Vec<Value>),
    /// Fields, in the description's order.
    Map(Vec<(String, Value)>),
}

impl Slot<'_> {
    /// What `datum` means.
    pub fn present(&self, datum: &Datum) -> Value {
        match (datum, &self.kind.shape) {
            (Datum::Missing, _) => Value::Null,
            (Datum::Bytes(row), _) => Value::Text(self.row_text(row)),
            (Datum::Float(raw), _) if !raw.is_finite() => Value::Text(self.float_text(*raw)),
            (Datum::Integer(raw), _) if self.kind.base == Base::Bool => Value::Bool(*raw != 0),
            (Datum::Integer(raw), Shape::Flags(flags)) => {
                let set = flags.iter().filter(|flag| *raw as u64 & flag.mask() != 0);
                Value::List(set.map(|flag| Value::Text(flag.name.clone())).collect())
            }
            (Datum::Integer(raw), Shape::Fields(fields)) => {
                let entry = |field: &Field| {
                    let value = field.value_in(*raw as u64);
                    let value = value.map_or(Value::Null, |v| Slot::field(field).present(&v));
                    (field.name.clone(), value)
                };
                Value::Map(fields.iter().map(entry).collect())
            }
            _ => match self.name_of(datum) {
                Some(name) => Value::Text(name.to_owned()),
                None => Value::Number(without_trailing_zeros(self.digits(datum))),
            },
        }
    }

    /// `datum` on one line that is safe on a terminal, with its unit and all its decimals.
    pub fn text(&self, datum: &Datum) -> String {
        match (self.present(datum), datum) {
            (Value::Null, _) => "missing".to_owned(),
            (Value::Bool(bit), _) => bit.to_string(),
            (Value::Text(text), _) if matches!(self.kind.base, Base::String { .. }) => {
                format!("\"{}\"", printable(&text))
            }
            (Value::Text(text), _) => printable(&text),
            (Value::List(_) | Value::Map(_), Datum::Integer(raw)) => self.fields_text(*raw as u64),
            _ if matches!(self.kind.shape, Shape::Enum(_)) => {
                format!("{} (undocumented)", self.digits(datum))
            }
            _ => self.number_text(datum),
        }
    }

    pub(super) fn number_text(&self, datum: &Datum) -> String {
        self.with_unit(self.digits(datum))
    }

    fn name_of(&self, datum: &Datum) -> Option<&str> {
        let mut choices = self.kind.choices().iter();
        let choice = choices.find(|choice| Datum::Integer(choice.raw) == *datum)?;
        Some(&choice.name)
    }

    fn digits(&self, datum: &Datum) -> String {
        match *datum {
            Datum::Integer(raw) => fixed(self.kind.scale, raw),
            Datum::Float(raw) => self.float_text(raw),
            Datum::Decimal { raw, exponent } => power_of_ten(exponent)
                .map_or_else(|_| format!("{raw}e{exponent}"), |scale| fixed(scale, raw)),
            Datum::Bytes(_) | Datum::Missing => self.text(datum),
            Datum::Time(_) => todo!("new keys"),
        }
    }

    fn float_text(&self, raw: f64) -> String {
        // An f32 stands for its shortest decimal, not for the digits that widening adds.
        let shortest = match self.kind.base {
            Base::F32 => (raw as f32).to_string(),
            _ => raw.to_string(),
        };
        let scale = self.kind.scale;
        let exact = || {
            let value = shortest
                .parse::<Exact>()
                .ok()?
                .checked_mul(scale.factor())?;
            value.checked_add(scale.offset())?.to_string().parse().ok()
        };
        let rough = || scale.apply(shortest.parse().unwrap_or(raw));
        let value: f64 = exact().unwrap_or_else(rough);
        if value == 0.0 || (1e-7..1e21).contains(&value.abs()) {
            value.to_string()
        } else {
            format!("{value:e}")
        }
    }

    fn row_text(&self, row: &[u8]) -> String {
        match (self.kind.base, row) {
            (Base::String { .. }, _) => {
                let text = row.split(|&byte| byte == 0).next().unwrap_or(row);
                String::from_utf8_lossy(text).into_owned()
            }
            (Base::Ipv4, [a, b, c, d]) => format!("{a}.{b}.{c}.{d}"),
            (Base::Mac, _) => hex(row).replace(' ', ":"),
            _ => hex(row),
        }
    }

    fn fields_text(&self, bits: u64) -> String {
        let fields = self.kind.fields();
        let are_flags = matches!(self.kind.shape, Shape::Flags(_));
        let part = |field: &Field| {
            let name = printable(&field.name);
            if are_flags {
                return (bits & field.mask() != 0).then_some(name);
            }
            Some(match field.value_in(bits) {
                Ok(datum) => format!("{name}={}", Slot::field(field).text(&datum)),
                Err(error) => format!("{name}=({error})"),
            })
        };
        let mut parts: Vec<_> = fields.iter().filter_map(part).collect();
        let undescribed = fields.iter().fold(bits, |rest, field| rest & !field.mask());
        if undescribed != 0 {
            parts.push(format!("other bits 0x{undescribed:04X}"));
        }
        if parts.is_empty() {
            return "none".to_owned();
        }
        parts.join(", ")
    }
}

/// The value of `raw`, with as many decimals as any step of `scale` has.
pub(super) fn fixed(scale: Scale, raw: i128) -> String {
    format!("{:.*}", scale.decimals() as usize, scale.value(raw))
}

fn without_trailing_zeros(digits: String) -> String {
    if !digits.contains('.') || digits.contains('e') {
        return digits;
    }
    digits
        .trim_end_matches('0')
        .trim_end_matches('.')
        .to_owned()
}

/// `text` with whatever could steer a terminal written as an escape.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        let reorders = matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        if character.is_control() || reorders {
            let _ = write!(shown, "{}", character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}
