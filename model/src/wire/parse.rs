//! What someone wrote to a value.

use std::net::Ipv4Addr;

use modbind_runtime::ParseExactError;
use modbind_runtime::internal::StepError;

use super::slot::{ScaleContent, decimal_of, power_of_ten};
use super::{Input, Slot, parse_hex, printable, unknown};
use crate::model::{Base, Choice, Datum, Exact, Scale, Shape, TimeKind, TimeLayout};

/// What a value is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strictness {
    /// A write: only what the description allows.
    Strict,
    /// What a device may report: all that the type can hold, and `null` or `missing`.
    Tolerant,
}

impl Slot<'_> {
    /// The value that `input` spells. Flags and fields that it leaves out are zero.
    pub fn parse(&self, input: &Input, strictness: Strictness) -> Result<Datum, String> {
        if strictness == Strictness::Tolerant && self.spells_missing(input) {
            return self.encode(&Datum::Missing).map(|_| Datum::Missing);
        }
        let datum = match self.kind.base {
            _ if !self.kind.fields().is_empty() => self.parse_register(input, strictness)?,
            _ if !self.wide_flags().is_empty() => Datum::Bytes(self.parse_wide_flags(input)?),
            Base::Time(layout) => parse_time(layout, input.scalar()?.trim())?,
            Base::Integer { .. } => self.parse_integer(input.scalar()?.trim())?,
            Base::F16 | Base::F32 | Base::F64 => self.parse_float(input.scalar()?.trim())?,
            Base::Bool => Datum::Integer(parse_bool(input)?.into()),
            _ => Datum::Bytes(self.parse_row(input.scalar()?)?),
        };
        match (strictness, self.scale_content) {
            (Strictness::Strict, ScaleContent::Free) if self.kind.scaled_by_register => {
                self.check_limits(&datum)?;
            }
            (Strictness::Strict, _) => self.check(&datum)?,
            (Strictness::Tolerant, _) => drop(self.encode(&datum)?),
        }
        Ok(datum)
    }

    /// Whether `input` spells `datum`, leaving aside undescribed bits and what follows a string.
    pub fn agrees(&self, input: &Input, datum: &Datum) -> Result<bool, String> {
        let slot = match datum {
            Datum::Decimal { .. } if self.scales.is_empty() => self.scaled_for(datum),
            // The marker may be the scale register's.
            Datum::Missing if *input == Input::Null => return Ok(true),
            _ => self.with_free_exponent(),
        };
        let given = slot.parse(input, Strictness::Tolerant)?;
        let is_near = self.kind.choices().is_empty()
            && matches!((&given, datum), (Datum::Float(given), Datum::Float(read))
            if self::is_near(*given, *read));
        Ok(is_near || self.present(&given) == self.present(datum))
    }

    /// The step nearest to `value`, if the type can hold it. Its range is not checked.
    pub fn nearest(&self, value: f64) -> Result<Datum, String> {
        if !matches!(self.kind.base, Base::Integer { .. }) {
            return self.parse(&Input::Text(value.to_string()), Strictness::Tolerant);
        }
        let raw = |scale: Scale| {
            scale
                .nearest(value)
                .ok_or_else(|| format!("{value} is not a finite number"))
        };
        let datum = if self.kind.scaled_by_register {
            let (step, scale) = self.resolution()?;
            decimal_of(raw(scale)?, step)
        } else {
            Datum::Integer(raw(self.kind.scale)?)
        };
        self.pattern(&datum).map(|_| datum)
    }

    /// The same value under this slot's exponent, if it is scaled by a register.
    pub fn rescale(&self, datum: &Datum) -> Result<Datum, String> {
        match datum {
            Datum::Decimal { raw, exponent } => self.decimal(power_of_ten(*exponent)?.value(*raw)),
            _ => Ok(datum.clone()),
        }
    }

    fn spells_missing(&self, input: &Input) -> bool {
        let is_text = matches!(self.kind.base, Base::String { .. });
        match input {
            Input::Null => true,
            Input::Text(text) if !is_text && self.choice_named(text).is_none() => {
                !self.missing.is_empty() && matches!(text.as_str(), "null" | "missing")
            }
            _ => false,
        }
    }

    fn choice_named(&self, text: &str) -> Option<&Choice> {
        let choices = self.kind.choices();
        let exact = choices.iter().find(|choice| choice.name == text);
        let mut alike = choices.iter().filter(|c| c.name.eq_ignore_ascii_case(text));
        exact.or_else(|| alike.next().filter(|_| alike.next().is_none()))
    }

    fn without_unit<'t>(&self, text: &'t str) -> &'t str {
        let unit = self.kind.unit.as_deref();
        // The unit may end like a number, as `A` does in `0x1A`.
        let unit = unit.filter(|_| text.parse::<Exact>().is_err());
        let number = unit.and_then(|unit| text.strip_suffix(unit));
        number.map_or(text, str::trim_end)
    }

    fn parse_integer(&self, text: &str) -> Result<Datum, String> {
        if let Some(choice) = self.choice_named(text) {
            return Ok(Datum::Integer(choice.raw));
        }
        if let Shape::Version(layout) = &self.kind.shape {
            let raw = layout.parse(text).map(|raw| Datum::Integer(raw.into()));
            let example = self.digits(&Datum::Integer(1));
            return raw.ok_or_else(|| {
                Input::from(text).instead_of(&format!("a version such as {example}"))
            });
        }
        let value = self.parse_exact(text)?;
        if self.kind.scaled_by_register {
            return self.decimal(value);
        }
        let raw = self.step(self.kind.scale, value)?;
        // A measured value must not turn into a code by way of the scale.
        match self.choice_of(&Datum::Integer(raw)) {
            Some(choice) if value != Exact::integer(raw) => Err(format!(
                "{} would be stored as {raw}, which means `{}`; give that name if it is meant",
                self.with_unit(value),
                choice.name
            )),
            _ => Ok(Datum::Integer(raw)),
        }
    }

    fn parse_exact(&self, text: &str) -> Result<Exact, String> {
        let names = self.kind.choices().iter().map(|c| c.name.as_str());
        let parsed = self.without_unit(text).parse();
        parsed.map_err(|error| match (error, &self.kind.shape) {
            (ParseExactError::TooManyDigits, _) => too_many_digits(text),
            (_, Shape::Enum(_)) => unknown("value", text, names),
            (_, Shape::Special(_)) => {
                Input::from(text).instead_of(&format!("a number or {}", super::listed(names)))
            }
            _ => self.not_a_number(text),
        })
    }

    fn not_a_number(&self, text: &str) -> String {
        Input::from(text).instead_of(&match &self.kind.unit {
            Some(unit) => format!("a number in {}", printable(unit)),
            None => "a number".to_owned(),
        })
    }

    fn decimal(&self, value: Exact) -> Result<Datum, String> {
        if let ScaleContent::Free = self.scale_content {
            let exponent = free_exponent(value).ok_or_else(|| too_many_digits(value))?;
            let raw = self.step(power_of_ten(exponent)?, value)?;
            return Ok(Datum::Decimal { raw, exponent });
        }
        let (step, scale) = self.resolution()?;
        Ok(decimal_of(self.step(scale, value)?, step))
    }

    pub(super) fn step(&self, scale: Scale, value: Exact) -> Result<i128, String> {
        scale.raw(value).map_err(|error| match error {
            StepError::TooManyDigits => too_many_digits(value),
            StepError::Between(below, above) => format!(
                "{} lies between two steps; the nearest are {} and {}",
                self.with_unit(value),
                super::present::fixed(scale, below),
                super::present::fixed(scale, above),
            ),
        })
    }

    fn parse_float(&self, text: &str) -> Result<Datum, String> {
        if let Some(choice) = self.choice_named(text) {
            return Ok(self.choice_datum(choice.raw));
        }
        let number = self.without_unit(text);
        let exact = || number.parse().ok().map(Exact::to_f64);
        let value = number.parse::<f64>().ok().or_else(exact);
        let value = value.ok_or_else(|| match self.kind.choices() {
            [] => self.not_a_number(text),
            choices => unknown("value", text, choices.iter().map(|choice| &*choice.name)),
        })?;
        let raw = match number.parse::<f32>() {
            // Going by way of an f64 would round twice.
            Ok(single) if self.kind.base == Base::F32 && self.kind.scale.is_one() => single.into(),
            _ => self.raw_float(value),
        };
        if value.is_finite()
            && (raw.is_infinite() || (raw == 0.0 && self.kind.scale.undo(value) != 0.0))
        {
            return Err(format!(
                "{number} does not fit the type {}",
                self.kind.base.name()
            ));
        }
        Ok(Datum::Float(raw))
    }

    pub(super) fn raw_float(&self, value: f64) -> f64 {
        self.format.nearest_float(self.kind.scale.undo(value))
    }

    fn parse_row(&self, text: &str) -> Result<Vec<u8>, String> {
        let expected = |what: &str| Input::from(text).instead_of(what);
        let row = match self.kind.base {
            Base::String { .. } => return self.parse_string(text),
            Base::Ipv4 => {
                let address = text.trim().parse::<Ipv4Addr>();
                let address = address.map_err(|_| expected("an address such as 192.0.2.1"))?;
                address.octets().to_vec()
            }
            _ => parse_hex(text)?,
        };
        if !self.takes_row(row.len()) {
            let most = if self.length.is_some() {
                "at most "
            } else {
                ""
            };
            return Err(expected(&format!("{most}{} bytes in hex", self.len)));
        }
        Ok(row)
    }

    fn parse_string(&self, text: &str) -> Result<Vec<u8>, String> {
        if text.contains('\0') {
            return Err("a string ends at a NUL, so it cannot hold one".to_owned());
        }
        if text.len() > self.row_len() {
            let (len, most) = (text.len(), self.row_len());
            return Err(format!(
                "the text takes {len} bytes, and at most {most} fit"
            ));
        }
        let mut row = text.as_bytes().to_vec();
        if self.length.is_none() {
            row.resize(self.row_len(), 0);
        }
        Ok(row)
    }
}

/// Manuals print floats with fewer digits than they have: 230.2 for 230.20001.
pub fn is_near(printed: f64, read: f64) -> bool {
    read.is_finite() && (printed - read).abs() <= read.abs() * 1e-6
}

/// The exponent that leaves `value` the fewest digits.
fn free_exponent(value: Exact) -> Option<i16> {
    match value.to_integer() {
        Some(0) => Some(0),
        Some(whole) => (0..=18).rfind(|&zeros| whole % 10_i128.pow(zeros as u32) == 0),
        None => value.decimals().filter(|&n| n <= 18).map(|n| -(n as i16)),
    }
}

fn too_many_digits(number: impl std::fmt::Display) -> String {
    format!("{} has too many digits", printable(&number.to_string()))
}

fn parse_time(layout: TimeLayout, text: &str) -> Result<Datum, String> {
    let expected = match layout.kind() {
        TimeKind::DateTime if layout == TimeLayout::Unix => {
            "a time in UTC such as 2026-12-21T14:30:45Z"
        }
        TimeKind::DateTime => "a date and a time such as 2026-12-21T14:30:00",
        TimeKind::Date => "a date such as 2026-12-21",
        TimeKind::Time => "a time of day such as 21:30",
    };
    (layout.parse(text).map(Datum::Time)).ok_or_else(|| Input::from(text).instead_of(expected))
}

pub(super) fn parse_bool(input: &Input) -> Result<bool, String> {
    match input.scalar()?.trim().to_ascii_lowercase().as_str() {
        "true" | "on" | "1" => Ok(true),
        "false" | "off" | "0" => Ok(false),
        _ => Err(input.instead_of("true or false (or on, off, 1, 0)")),
    }
}
