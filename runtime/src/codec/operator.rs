//! The arithmetic of derived values.

use super::exact::Exact;
use super::number::{Number, decimal_f64};

/// What a formula does with its operands. A truth is 1 or 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is named after what a formula spells")]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Min,
    Max,
    /// This and the next two take one operand, and those before them two.
    Negate,
    Abs,
    Pow10,
    /// Takes a condition and two branches, of which only the chosen one needs a value.
    If,
}

impl Operator {
    /// The result for finite operands, of which the second is ignored where one is enough. `None`
    /// after a division by zero, or if the result is too large to be held.
    pub(crate) fn apply(self, left: Number, right: Number) -> Option<Number> {
        let order = || left.compare(right);
        let truth = |holds: bool| Number::Exact(Exact::integer(holds.into()));
        let either = |exact: fn(Exact, Exact) -> Option<Exact>, float: fn(f64, f64) -> f64| match (
            left, right,
        ) {
            (Number::Exact(left), Number::Exact(right)) => exact(left, right).map(Number::Exact),
            _ => finite(float(left.to_f64(), right.to_f64())),
        };
        match self {
            Self::Add => either(Exact::checked_add, |a, b| a + b),
            Self::Subtract => either(Exact::checked_sub, |a, b| a - b),
            Self::Multiply => either(Exact::checked_mul, |a, b| a * b),
            Self::Divide => either(Exact::checked_div, |a, b| a / b),
            Self::Equal => Some(truth(order()?.is_eq())),
            Self::NotEqual => Some(truth(order()?.is_ne())),
            Self::Less => Some(truth(order()?.is_lt())),
            Self::LessOrEqual => Some(truth(order()?.is_le())),
            Self::Greater => Some(truth(order()?.is_gt())),
            Self::GreaterOrEqual => Some(truth(order()?.is_ge())),
            Self::Min => Some(if order()?.is_le() { left } else { right }),
            Self::Max => Some(if order()?.is_ge() { left } else { right }),
            Self::Abs if left.to_f64() >= 0.0 => Some(left),
            Self::Negate | Self::Abs => Self::Subtract.apply(truth(false), left),
            Self::Pow10 => power_of_ten(left),
            Self::If => None,
        }
    }
}

/// Rounding each result keeps 0.1 + 0.2 equal to 0.3, as whoever wrote the formula expects.
fn finite(value: f64) -> Option<Number> {
    value.is_finite().then(|| Number::calculated(value))
}

/// Only for a whole `exponent`.
fn power_of_ten(exponent: Number) -> Option<Number> {
    let whole = exponent.to_f64() as i16;
    exponent
        .compare(Number::Exact(Exact::integer(whole.into())))
        .filter(|order| order.is_eq())?;
    match exponent {
        Number::Exact(_) => Exact::decimal(1, whole.into()).map(Number::Exact),
        Number::Float(_) => finite(decimal_f64(1, whole)),
    }
}
