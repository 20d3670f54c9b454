//! The tables of derived values.

use super::{Element, Lookup};
use crate::codec::{Exact, Number, Operator};
use crate::plan::Span;
use crate::value::{Codec, RawValue};

/// A formula, with the points that it reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Calculation {
    /// Each point once.
    pub inputs: &'static [Input],
    /// With other derived values written out.
    pub formula: Formula,
}

/// A point that a formula reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Input {
    /// The point.
    pub element: Element,
    /// The addresses of all the inputs that one request brings with it.
    pub together: Option<Span>,
}

/// A number, or a truth that counts as 1 or 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Formula {
    /// A numerator and a denominator.
    Number(i128, i128),
    /// No value.
    None,
    /// The value of the input with this index, or of its field with that one.
    Input(u8, Option<u8>),
    /// Whether such an input holds the choice with this raw number.
    Is(u8, Option<u8>, i128),
    /// An operator and its operands.
    Apply(Operator, &'static [Formula]),
}

impl Input {
    /// From its fields.
    pub const fn new(element: Element, together: Option<Span>) -> Self {
        Self { element, together }
    }
}

impl Calculation {
    /// From its fields.
    pub const fn new(inputs: &'static [Input], formula: Formula) -> Self {
        Self { inputs, formula }
    }

    /// The result for what was `read`. `None` if an input that it needs is missing or is no number,
    /// after a division by zero, and if an exact result needs more than 37 digits.
    pub fn evaluate(&self, read: &mut dyn Lookup) -> Option<Number> {
        self.value_of(&self.formula, read)
    }

    fn value_of(&self, formula: &Formula, read: &mut dyn Lookup) -> Option<Number> {
        match *formula {
            Formula::Number(numerator, denominator) => {
                Exact::ratio(numerator, denominator).map(Number::Exact)
            }
            Formula::None => None,
            Formula::Input(input, field) => {
                let (codec, value) = self.input(input, field, read)?;
                codec
                    .number(value)
                    .filter(|number| number.to_f64().is_finite())
            }
            Formula::Is(input, field, choice) => {
                let (codec, value) = self.input(input, field, read)?;
                Some(Number::Exact(Exact::integer(
                    (codec.code(value) == Some(choice)).into(),
                )))
            }
            Formula::Apply(Operator::If, [condition, then, otherwise]) => {
                let holds = self.value_of(condition, read)?.to_f64() != 0.0;
                self.value_of(if holds { then } else { otherwise }, read)
            }
            Formula::Apply(operator, operands) => {
                let left = self.value_of(operands.first()?, read)?;
                let right = operands
                    .get(1)
                    .map_or(Some(left), |right| self.value_of(right, read))?;
                operator.apply(left, right)
            }
        }
    }

    fn input<'r>(
        &self,
        input: u8,
        field: Option<u8>,
        read: &'r mut dyn Lookup,
    ) -> Option<(Codec, RawValue<'r>)> {
        let Input { element, together } = *self.inputs.get(usize::from(input))?;
        let stored = read.stored(&element, together);
        let value = stored.value().ok()??;
        let Some(field) = field else {
            return Some((stored.codec, value));
        };
        let field = stored.codec.kind.all_fields().get(usize::from(field))?;
        let raw = field.raw_in(stored.pattern()).ok()?;
        Some((Codec::new(field.kind, field.format), RawValue::Integer(raw)))
    }
}
