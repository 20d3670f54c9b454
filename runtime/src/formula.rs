//! The arithmetic of derived values.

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
