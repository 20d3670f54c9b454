use core::fmt;

use super::{Field, Problem, ValueError};
use crate::codec::{Exact, Scale, StepError};

/// Ties a number type to its unit, scale and limits.
pub trait Quantity: 'static {
    /// What the number means.
    const KIND: &'static Kind;
}

/// What the raw numbers of one type mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Kind {
    pub(crate) name: &'static str,
    pub(crate) unit: &'static str,
    pub(crate) scale: Scale,
    pub(crate) limits: Limits,
    pub(crate) shape: Shape,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Limits {
    Raw(i128, i128),
    /// For floats and for numbers whose scale is in a register.
    Value(f64, f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    Bool,
    /// A number, but for these special values.
    Number(&'static [(i128, &'static str)]),
    Enum(&'static [(i128, &'static str)]),
    Flags(&'static [Field]),
    Fields(&'static [Field]),
}

/// How generated code states a kind.
#[allow(
    missing_docs,
    reason = "each method is named after a key of the description"
)]
impl Kind {
    pub const fn new(name: &'static str) -> Self {
        let limits = Limits::Value(f64::NEG_INFINITY, f64::INFINITY);
        Self {
            name,
            unit: "",
            scale: Scale::ONE,
            limits,
            shape: Shape::Number(&[]),
        }
    }

    pub const fn raw(self, least: i128, greatest: i128) -> Self {
        Self {
            limits: Limits::Raw(least, greatest),
            ..self
        }
    }

    pub const fn min(self, min: f64) -> Self {
        Self {
            limits: Limits::Value(min, self.value_range().1),
            ..self
        }
    }

    pub const fn max(self, max: f64) -> Self {
        Self {
            limits: Limits::Value(self.value_range().0, max),
            ..self
        }
    }

    pub const fn unit(self, unit: &'static str) -> Self {
        Self { unit, ..self }
    }

    pub const fn scale(self, times: i64, plus: i64, per: i64) -> Self {
        Self {
            scale: Scale::from_parts(times, plus, per),
            ..self
        }
    }

    pub const fn special(self, values: &'static [(i128, &'static str)]) -> Self {
        Self {
            shape: Shape::Number(values),
            ..self
        }
    }

    pub const fn choices(self, values: &'static [(i128, &'static str)]) -> Self {
        Self {
            shape: Shape::Enum(values),
            ..self
        }
    }

    pub const fn flags(self, flags: &'static [Field]) -> Self {
        Self {
            shape: Shape::Flags(flags),
            ..self
        }
    }

    pub const fn fields(self, fields: &'static [Field]) -> Self {
        Self {
            shape: Shape::Fields(fields),
            ..self
        }
    }
}

impl Kind {
    pub(crate) const BOOL: Self = Self {
        shape: Shape::Bool,
        ..Self::new("bool").raw(0, 1)
    };

    pub(crate) const fn raw_range(&self) -> (i128, i128) {
        match self.limits {
            Limits::Raw(least, greatest) => (least, greatest),
            Limits::Value(..) => (i128::MIN, i128::MAX),
        }
    }

    pub(crate) const fn value_range(&self) -> (f64, f64) {
        match self.limits {
            Limits::Value(min, max) => (min, max),
            Limits::Raw(..) => (f64::NEG_INFINITY, f64::INFINITY),
        }
    }

    /// A negative scale turns the raw limits round.
    pub(crate) const fn raw_of_least_and_greatest(&self) -> (i128, i128) {
        let (least, greatest) = self.raw_range();
        if self.scale.parts().0 < 0 {
            (greatest, least)
        } else {
            (least, greatest)
        }
    }

    pub(crate) const fn error(&'static self, problem: Problem) -> ValueError {
        ValueError::new(self, problem)
    }

    pub(crate) const fn named_values(&self) -> &'static [(i128, &'static str)] {
        match self.shape {
            Shape::Number(values) | Shape::Enum(values) => values,
            _ => &[],
        }
    }

    pub(crate) const fn all_fields(&self) -> &'static [Field] {
        match self.shape {
            Shape::Flags(fields) | Shape::Fields(fields) => fields,
            _ => &[],
        }
    }

    pub(crate) const fn name_of(&self, raw: i128) -> Option<&'static str> {
        let mut rest = self.named_values();
        while let [(value, name), tail @ ..] = rest {
            if *value == raw {
                return Some(name);
            }
            rest = tail;
        }
        None
    }

    /// Checks `raw` as an ordinary number, which a special value is not.
    #[inline]
    pub(crate) const fn check_number(&'static self, raw: i128) -> Result<(), ValueError> {
        let (least, greatest) = self.raw_range();
        if raw < least || raw > greatest {
            return Err(self.error(Problem::OutOfRange(self.scale.value_f64(raw))));
        }
        match self.name_of(raw) {
            Some(name) => Err(self.error(Problem::Special(name))),
            None => Ok(()),
        }
    }

    pub(crate) const fn check_value(&'static self, value: f64) -> Result<(), ValueError> {
        let (min, max) = self.value_range();
        if !value.is_finite() {
            Err(self.error(Problem::NotFinite))
        } else if value < min || value > max {
            Err(self.error(Problem::OutOfRange(value)))
        } else {
            Ok(())
        }
    }

    /// Checks that `raw` may be written.
    #[inline]
    pub(crate) fn check(&'static self, raw: i128) -> Result<(), ValueError> {
        match self.shape {
            _ if self.name_of(raw).is_some() => Ok(()),
            Shape::Enum(_) => Err(self.error(Problem::Undocumented(raw as i64))),
            _ => self.check_number(raw),
        }
    }

    /// The raw number of a name, or of a decimal that is exactly on a step.
    pub fn parse(&'static self, text: &str) -> Result<i128, ValueError> {
        let text = text.trim();
        if let Some(&(raw, _)) = self.named_values().iter().find(|(_, name)| *name == text) {
            return Ok(raw);
        }
        let without_unit = text.strip_suffix(self.unit).unwrap_or(text);
        let number = if without_unit.ends_with(char::is_whitespace) {
            without_unit.parse()
        } else {
            // The unit may end like a number, as `A` does in `0x1A`.
            text.parse().or_else(|_| without_unit.parse())
        };
        self.raw_of(number.map_err(|_| self.error(Problem::Unreadable))?)
    }

    pub(crate) fn raw_of(&'static self, value: Exact) -> Result<i128, ValueError> {
        let (least, greatest) = self.raw_range();
        let inside = |raw| (least..=greatest).contains(&raw);
        match (self.scale.raw(value), self.shape) {
            (Ok(raw), Shape::Enum(_)) => self.check(raw).map(|()| raw),
            (Ok(raw), _) => self.check_number(raw).map(|()| raw),
            (Err(StepError::Between(below, above)), _) if inside(below) && inside(above) => {
                Err(self.error(Problem::BetweenSteps(below as u64)))
            }
            (Err(_), _) => Err(self.error(Problem::OutOfRange(value.to_f64()))),
        }
    }

    pub(crate) fn fmt_bare_number(&self, raw: i128, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimals = f.precision().unwrap_or(self.scale.decimals() as usize);
        write!(f, "{:.decimals$}", self.scale.value(raw))
    }

    pub(crate) fn fmt_unit(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.unit.is_empty() {
            Ok(())
        } else {
            write!(f, " {}", self.unit)
        }
    }

    /// Shows `raw` as its name, its value and unit, or its flags or fields.
    pub fn display(&self, raw: i128, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.shape, self.name_of(raw)) {
            (_, Some(name)) => f.write_str(name),
            (Shape::Bool, _) => write!(f, "{}", raw != 0),
            (Shape::Enum(_), _) => write!(f, "unknown ({raw})"),
            (Shape::Number(_), _) => self.fmt_bare_number(raw, f).and_then(|()| self.fmt_unit(f)),
            (Shape::Flags(flags), _) => super::bits::fmt_flags(flags, raw as u64, f),
            (Shape::Fields(fields), _) => super::bits::fmt_fields(fields, raw as u64, f),
        }
    }
}
