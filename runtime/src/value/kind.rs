//! What the raw numbers of a type mean, and which of them may be written.

use super::{Field, Problem, ValueError};
use crate::codec::{Exact, Format, Scale, StepError, TimeLayout, VersionLayout};

/// Ties a number type to its unit, scale and limits.
pub trait Quantity: 'static {
    /// What the number means.
    const KIND: &'static Kind;
}

/// Raw numbers with their names.
pub type Names = &'static [(i128, &'static str)];

/// What the raw numbers of one type mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Kind {
    /// What errors call it.
    pub name: &'static str,
    /// Empty if there is none.
    pub unit: &'static str,
    /// From a raw number to its value.
    pub scale: Scale,
    /// What may be written.
    pub limits: Limits,
    /// How it is read.
    pub shape: Shape,
    /// Numbers that read as a choice and are never written, each with that choice's number.
    pub also: &'static [(i128, i128)],
}

/// The least and the greatest that may be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Limits {
    /// As raw integers.
    Raw(i128, i128),
    /// As the bits of two `f64` values: for floats, and numbers whose scale is in a register.
    Value(u64, u64),
}

/// How the stored bits of a [`Kind`] are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(
    missing_docs,
    reason = "the others are named after a description's types"
)]
pub enum Shape {
    Bool,
    /// An integer, but for these special values.
    Number(Names),
    Enum(Names),
    Flags(&'static [Field]),
    Fields(&'static [Field]),
    Version(VersionLayout),
    Float,
    /// The bit patterns of floats that have this many bits.
    FloatEnum(Names, u8),
    /// An integer whose scale is in another register.
    Decimal,
    Time(&'static TimeLayout),
    Text,
    Bytes,
    Ipv4,
    Mac,
    /// A row of bytes, with the names of its bits.
    WideFlags(Names),
}

/// How generated code states a kind.
#[allow(
    missing_docs,
    reason = "each method is named after a key of the description"
)]
impl Kind {
    pub const fn new(name: &'static str) -> Self {
        let limits = Limits::Value(f64::NEG_INFINITY.to_bits(), f64::INFINITY.to_bits());
        Self {
            name,
            unit: "",
            scale: Scale::ONE,
            limits,
            shape: Shape::Number(&[]),
            also: &[],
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
            limits: Limits::Value(min.to_bits(), self.value_range().1.to_bits()),
            ..self
        }
    }

    pub const fn max(self, max: f64) -> Self {
        Self {
            limits: Limits::Value(self.value_range().0.to_bits(), max.to_bits()),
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

    pub const fn also(self, also: &'static [(i128, i128)]) -> Self {
        Self { also, ..self }
    }

    pub const fn shape(self, shape: Shape) -> Self {
        Self { shape, ..self }
    }
}

impl Kind {
    /// That of every `bool`.
    pub const BOOL: Self = Self::new("bool").raw(0, 1).shape(Shape::Bool);

    /// The least and the greatest raw integer that may be written.
    pub const fn raw_range(&self) -> (i128, i128) {
        match self.limits {
            Limits::Raw(least, greatest) => (least, greatest),
            Limits::Value(..) => (i128::MIN, i128::MAX),
        }
    }

    /// The limits of a float, or of a number whose scale is in a register.
    pub const fn value_range(&self) -> (f64, f64) {
        match self.limits {
            Limits::Value(min, max) => (f64::from_bits(min), f64::from_bits(max)),
            Limits::Raw(..) => (f64::NEG_INFINITY, f64::INFINITY),
        }
    }

    /// A negative scale turns the raw limits round.
    pub const fn raw_of_least_and_greatest(&self) -> (i128, i128) {
        let (least, greatest) = self.raw_range();
        if self.scale.parts().0 < 0 {
            (greatest, least)
        } else {
            (least, greatest)
        }
    }

    /// An error about a value of this kind.
    pub const fn error(&'static self, problem: Problem) -> ValueError {
        ValueError::new(self, problem)
    }

    /// Its choices, special values or wide flags.
    pub const fn names(&self) -> Names {
        match self.shape {
            Shape::Number(names)
            | Shape::Enum(names)
            | Shape::FloatEnum(names, _)
            | Shape::WideFlags(names) => names,
            _ => &[],
        }
    }

    /// Its flags or fields.
    pub const fn all_fields(&self) -> &'static [Field] {
        match self.shape {
            Shape::Flags(fields) | Shape::Fields(fields) => fields,
            _ => &[],
        }
    }

    /// The bits that start an action or clear a latch when they are written as ones.
    pub fn acting_bits(&self) -> u64 {
        let acting = self.all_fields().iter().filter(|field| field.acts);
        acting.fold(0, |bits, field| bits | field.mask())
    }

    /// The number that is written for what `raw` reads as.
    pub const fn canonical(&self, raw: i128) -> i128 {
        if matches!(self.shape, Shape::Bool) {
            return (raw != 0) as i128;
        }
        let mut rest = self.also;
        while let [(other, key), tail @ ..] = rest {
            if *other == raw {
                return *key;
            }
            rest = tail;
        }
        raw
    }

    /// The name that `raw` reads as.
    pub const fn name_of(&self, raw: i128) -> Option<&'static str> {
        let (raw, mut rest) = (self.canonical(raw), self.names());
        while let [(value, name), tail @ ..] = rest {
            if *value == raw {
                return Some(name);
            }
            rest = tail;
        }
        None
    }

    /// Checks `raw` as an ordinary number, which a special value is not.
    pub const fn check_number(&'static self, raw: i128) -> Result<(), ValueError> {
        let (least, greatest) = self.raw_range();
        if raw < least || raw > greatest {
            return Err(self.error(Problem::raw_out_of_range(raw)));
        }
        match self.name_of(raw) {
            Some(name) => Err(self.error(Problem::Special(name))),
            None => Ok(()),
        }
    }

    /// Checks the value of a number whose scale is in a register.
    pub const fn check_value(&'static self, value: f64) -> Result<(), ValueError> {
        let (min, max) = self.value_range();
        if !value.is_finite() {
            Err(self.error(Problem::NotFinite))
        } else if value < min || value > max {
            Err(self.error(Problem::OutOfRange(value)))
        } else {
            Ok(())
        }
    }

    /// Checks that the raw integer `raw` may be written.
    pub fn check(&'static self, raw: i128) -> Result<(), ValueError> {
        match (self.name_of(raw), self.shape) {
            (Some(name), _) if self.canonical(raw) != raw => {
                Err(self.error(Problem::OnlyRead(name)))
            }
            (Some(_), _) => Ok(()),
            (None, Shape::Enum(_) | Shape::FloatEnum(..)) => {
                Err(self.error(Problem::Undocumented(raw as i64)))
            }
            (None, _) => self.check_number(raw),
        }
    }

    /// The finite float of `format` that stores `value` best.
    pub const fn stored_float(&self, value: f64, format: Format) -> f64 {
        let greatest = format.float(format.infinity() - 1);
        format.nearest_float(self.scale.undo(value).clamp(-greatest, greatest))
    }

    /// Checks that the raw float `raw` may be written. Limits are compared as stored, or 0.1 would
    /// lie above a limit of 0.1.
    pub const fn check_float(&'static self, raw: f64, format: Format) -> Result<(), ValueError> {
        if !raw.is_finite() {
            return Err(self.error(Problem::NotFinite));
        }
        let (min, max) = self.value_range();
        // A limit that a program gives as an `f32` has been rounded once more than one in text.
        let single = Format::unsigned(if format.bits == 64 { 64 } else { 32 });
        let (a, b) = (
            self.stored_float(min, format),
            self.stored_float(max, format),
        );
        let (c, d) = (
            self.stored_float(single.nearest_float(min), format),
            self.stored_float(single.nearest_float(max), format),
        );
        if a.min(b).min(c.min(d)) <= raw && raw <= a.max(b).max(c.max(d)) {
            Ok(())
        } else {
            Err(self.error(Problem::OutOfRange(self.scale.apply(raw))))
        }
    }

    /// The raw integer of the step that is nearest to `value`, if it is an ordinary number.
    pub const fn nearest_step(&'static self, value: f64) -> Result<i128, ValueError> {
        let Some(raw) = self.scale.nearest(value) else {
            return Err(self.error(Problem::NotFinite));
        };
        let (least, greatest) = self.raw_range();
        if raw < least || raw > greatest {
            return Err(self.error(Problem::OutOfRange(value)));
        }
        match self.check_number(raw) {
            Ok(()) => Ok(raw),
            Err(error) => Err(error),
        }
    }

    /// The raw integer of `value`, which must be exactly on a step.
    pub fn raw_of(&'static self, value: Exact) -> Result<i128, ValueError> {
        if let Shape::FloatEnum(..) = self.shape {
            return self.float_choice(value.to_f64());
        }
        let (least, greatest) = self.raw_range();
        let inside = |raw| (least..=greatest).contains(&raw);
        match (self.scale.raw(value), self.shape) {
            (Ok(raw), Shape::Enum(_)) => self.check(raw).map(|()| raw),
            (Ok(raw), _) if inside(raw) => self.check_number(raw).map(|()| raw),
            (Err(StepError::Between(below, above)), _) if inside(below) && inside(above) => {
                Err(self.error(Problem::BetweenSteps(below as u64)))
            }
            _ => Err(self.error(Problem::OutOfRange(value.to_f64()))),
        }
    }

    /// The bit pattern of the choice that has the number `value`, in an enum on a float.
    pub(super) fn float_choice(&'static self, value: f64) -> Result<i128, ValueError> {
        let Shape::FloatEnum(_, bits) = self.shape else {
            return Err(self.error(Problem::WrongType));
        };
        // Adding zero turns -0 into 0.
        let raw = Format::unsigned(bits).float_pattern(value + 0.0).into();
        self.check(raw).map(|()| raw)
    }
}
