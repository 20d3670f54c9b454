//! From a value to its bytes on the wire, and back.

use super::{Kind, Problem, Shape, ValueError};
use crate::codec::{Exact, Format, Moment, Number, Resolution, Row, decimal_f64};

/// A value as a device holds it, for a client that has no Rust type for it.
#[derive(Clone, Copy, Debug)]
pub enum RawValue<'a> {
    /// A raw integer; 0 or 1 for a `bool`; all the bits of flags or fields.
    Integer(i128),
    /// A raw float, also of an enum.
    Float(f64),
    /// The value of a number that has a scale register.
    Decimal {
        /// Its digits.
        digits: i128,
        /// Its power of ten.
        exponent: i16,
    },
    /// A date, a time of day, or both.
    Time(Moment),
    /// A string, bytes, an address or wide flags.
    Row(Row<'a>),
}

/// All that is needed to store one value, or to read it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Codec {
    /// What it means.
    pub kind: &'static Kind,
    /// Its width, orders and encoding.
    pub format: Format,
    /// What its scale register says, if it has one.
    pub resolution: Resolution,
}

impl Kind {
    /// Checks a raw integer that has no fields, and fills `out` with it.
    pub(super) fn encode_integer(
        &'static self,
        raw: i128,
        format: Format,
        out: &mut [u8],
    ) -> Result<(), ValueError> {
        self.check(raw)?;
        Codec::new(self, format).store_integer(raw, out)
    }
}

impl Codec {
    /// For a value with no scale register.
    #[inline]
    pub const fn new(kind: &'static Kind, format: Format) -> Self {
        Self {
            kind,
            format,
            resolution: Resolution::ONE,
        }
    }

    /// The value in `bytes`, however undocumented it is.
    pub fn decode<'a>(&self, bytes: &'a [u8]) -> Result<RawValue<'a>, ValueError> {
        let raw = || {
            let pattern = self.format.load(bytes);
            self.format
                .raw(pattern)
                .ok_or(self.kind.error(Problem::BadBcd(pattern)))
        };
        Ok(match self.kind.shape {
            Shape::Text | Shape::Bytes | Shape::Ipv4 | Shape::Mac | Shape::WideFlags(_) => {
                RawValue::Row(Row::stored(bytes, self.format))
            }
            Shape::Float | Shape::FloatEnum(..) => {
                RawValue::Float(self.format.float(self.format.load(bytes)))
            }
            Shape::Time(_) => RawValue::Time(self.decode_time(bytes)?),
            Shape::Decimal => {
                let (digits, exponent) = self.resolution.value(raw()?);
                RawValue::Decimal { digits, exponent }
            }
            Shape::Bool => RawValue::Integer(self.kind.canonical(raw()?)),
            _ => RawValue::Integer(raw()?),
        })
    }

    /// Checks that `value` may be written, and fills `out` with it.
    pub fn encode(&self, value: RawValue<'_>, out: &mut [u8]) -> Result<(), ValueError> {
        match (value, self.kind.shape) {
            (RawValue::Integer(raw), Shape::Flags(_) | Shape::Fields(_)) => {
                self.kind.bits_to_write(raw as u64, 0)?;
            }
            (RawValue::Integer(raw), _) => self.kind.check(raw)?,
            (RawValue::Float(raw), Shape::FloatEnum(..)) => {
                return self.store_integer(self.kind.float_choice(raw)?, out);
            }
            (RawValue::Float(raw), _) => self.kind.check_float(self.fitted(raw)?, self.format)?,
            (RawValue::Decimal { digits, exponent }, Shape::Decimal) => {
                return self.encode_decimal(digits, exponent, out);
            }
            (RawValue::Decimal { .. } | RawValue::Time(_) | RawValue::Row(_), _) => {}
        }
        self.store(value, out)
    }

    /// Fills `out` with `value`, which must fit but need not be within its limits.
    pub fn store(&self, value: RawValue<'_>, out: &mut [u8]) -> Result<(), ValueError> {
        use Shape as S;
        match (value, self.kind.shape) {
            (
                RawValue::Integer(raw),
                S::Bool | S::Number(_) | S::Enum(_) | S::Flags(_) | S::Fields(_) | S::Version(_),
            ) => self.store_integer(raw, out),
            (RawValue::Float(raw), S::Float | S::FloatEnum(..)) => {
                self.format
                    .store(self.format.float_pattern(self.fitted(raw)?), out);
                Ok(())
            }
            (RawValue::Decimal { digits, exponent }, S::Decimal) => {
                self.store_integer(self.whole_steps(digits, exponent)?, out)
            }
            (RawValue::Time(moment), _) => self.store_time(moment, out),
            (RawValue::Row(row), S::Text | S::Bytes | S::Ipv4 | S::Mac | S::WideFlags(_)) => {
                self.store_row(row, out)
            }
            _ => Err(self.kind.error(Problem::WrongType)),
        }
    }

    /// The value in its unit: 0 or 1 for a `bool`, an enum's number, the bits of flags or fields.
    /// `None` for a special value, and for what is no number.
    pub fn number(&self, value: RawValue<'_>) -> Option<Number> {
        let kind = self.kind;
        Some(match (value, kind.shape) {
            (RawValue::Integer(raw), Shape::Number(_)) if kind.name_of(raw).is_some() => {
                return None;
            }
            (RawValue::Integer(raw), _) => Number::Exact(kind.scale.value(kind.canonical(raw))),
            (RawValue::Decimal { digits, exponent }, _) => {
                Number::Exact(Exact::decimal(digits, exponent.into())?)
            }
            (RawValue::Float(_), Shape::FloatEnum(..)) => {
                let key = self.format.float(self.code(value)? as u64);
                Number::Float(Number::shortest(key, self.format))
            }
            (RawValue::Float(raw), _) => match Number::shortest(raw, self.format) {
                value if kind.scale.is_one() => Number::Float(value),
                value => Number::calculated(kind.scale.apply(value)),
            },
            (RawValue::Time(_) | RawValue::Row(_), _) => return None,
        })
    }

    /// The number by which a choice is known: a raw integer or a float's bits, with `also` applied.
    pub fn code(&self, value: RawValue<'_>) -> Option<i128> {
        match value {
            RawValue::Integer(raw) => Some(self.kind.canonical(raw)),
            RawValue::Float(raw) => Some(
                self.kind
                    .canonical(self.format.float_pattern(raw + 0.0).into()),
            ),
            _ => None,
        }
    }

    /// Checks a value in the unit of a number, and fills `out` with it. A float goes to the nearest
    /// step, and an exact number must be on one.
    pub fn encode_number(&self, number: Number, out: &mut [u8]) -> Result<(), ValueError> {
        let kind = self.kind;
        let value = match (kind.shape, number) {
            (Shape::Float | Shape::FloatEnum(..), _) => {
                RawValue::Float(kind.scale.undo(number.to_f64()))
            }
            (Shape::Decimal, _) => {
                let scale = self
                    .resolution
                    .scale()
                    .ok_or(kind.error(Problem::DoesNotFit))?;
                let steps = match number {
                    Number::Exact(value) => scale.raw(value).map_err(|_| self.off_step()),
                    Number::Float(value) => {
                        scale.nearest(value).ok_or(kind.error(Problem::NotFinite))
                    }
                };
                return self.encode_steps(steps?, out);
            }
            (_, Number::Exact(value)) => RawValue::Integer(kind.raw_of(value)?),
            (_, Number::Float(value)) => RawValue::Integer(kind.nearest_step(value)?),
        };
        self.encode(value, out)
    }

    /// The float of this width that is nearest to `raw`, unless that is a different size altogether.
    pub(super) const fn fitted(&self, raw: f64) -> Result<f64, ValueError> {
        let near = self.format.nearest_float(raw);
        if raw.is_finite() && !near.is_finite() {
            return Err(self.kind.error(Problem::DoesNotFit));
        }
        Ok(near)
    }

    pub(super) fn store_integer(&self, raw: i128, out: &mut [u8]) -> Result<(), ValueError> {
        let pattern = self
            .format
            .pattern(raw)
            .ok_or(self.kind.error(Problem::DoesNotFit))?;
        self.format.store(pattern, out);
        Ok(())
    }

    pub(super) fn store_row(&self, row: Row<'_>, out: &mut [u8]) -> Result<(), ValueError> {
        row.store(self.format, out)
            .map_err(|limit| self.kind.error(Problem::TooLong { limit }))
    }

    pub(super) fn store_time(&self, moment: Moment, out: &mut [u8]) -> Result<(), ValueError> {
        let Shape::Time(layout) = self.kind.shape else {
            return Err(self.kind.error(Problem::WrongType));
        };
        if !moment.exists(layout.kind()) {
            return Err(self.kind.error(Problem::NoSuchTime(moment, layout.kind())));
        }
        layout
            .store(moment, self.format, out)
            .ok_or(self.kind.error(Problem::TimeDoesNotFit(moment)))
    }

    pub(super) fn decode_time(&self, bytes: &[u8]) -> Result<Moment, ValueError> {
        let Shape::Time(layout) = self.kind.shape else {
            return Err(self.kind.error(Problem::WrongType));
        };
        layout
            .load(self.format, bytes)
            .ok_or(self.kind.error(Problem::bad_time(bytes)))
    }

    /// How many steps of the scale register's resolution make `digits` × 10 ^ `exponent`.
    pub(super) fn steps(&self, digits: i128, exponent: i16) -> Result<Exact, ValueError> {
        Exact::decimal(
            digits,
            i32::from(exponent) - i32::from(self.resolution.exponent),
        )
        .and_then(|value| value.checked_div(Exact::integer(self.resolution.digits.into())))
        .ok_or(self.kind.error(Problem::DoesNotFit))
    }

    /// Checks and stores `digits` × 10 ^ `exponent`, which must be on a step.
    pub(crate) fn encode_decimal(
        &self,
        digits: i128,
        exponent: i16,
        out: &mut [u8],
    ) -> Result<(), ValueError> {
        self.kind.check_value(decimal_f64(digits, exponent))?;
        self.store_integer(self.whole_steps(digits, exponent)?, out)
    }

    fn whole_steps(&self, digits: i128, exponent: i16) -> Result<i128, ValueError> {
        self.steps(digits, exponent)?
            .to_integer()
            .ok_or(self.off_step())
    }

    fn off_step(&self) -> ValueError {
        self.kind.error(Problem::OffStep(self.resolution))
    }

    /// Checks and stores a number of steps of the scale register's resolution.
    pub(super) fn encode_steps(&self, steps: i128, out: &mut [u8]) -> Result<(), ValueError> {
        let (digits, exponent) = self.resolution.value(steps);
        self.kind.check_value(decimal_f64(digits, exponent))?;
        self.store_integer(steps, out)
    }

    /// The numbers of the wide flags that are set in `row`, rising.
    pub fn flags_in(&self, row: Row<'_>) -> impl Iterator<Item = usize> {
        let (format, len) = (self.format, row.iter().len());
        (0..8 * len).filter(move |&bit| {
            let position = format.flag_position(bit, len);
            position.is_some_and(|(index, mask)| row.get(index) & mask != 0)
        })
    }
}
