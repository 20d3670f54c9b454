//! Values that are worked out from points.

use super::{About, Device, ElementId, Exact, Operator};

/// A read-only number that a formula gives.
#[derive(Clone, Debug, PartialEq)]
pub struct Derived {
    /// It shares the names at the top with points, groups and commands.
    pub name: String,
    /// The user's words.
    pub about: About,
    /// The unit of the result.
    pub unit: Option<String>,
    /// The formula as it was written.
    pub text: String,
    /// The formula, checked.
    pub formula: Formula,
}

/// A number or a truth, which counts as 1 or 0. With other derived values written out, it is within
/// the limits of size and depth.
#[derive(Clone, Debug, PartialEq)]
pub enum Formula {
    /// A constant.
    Number(Exact),
    /// `none`.
    None,
    /// The value of a number or a `bool`, or an enum's number. A special value gives no value.
    Input(FormulaInput),
    /// Whether an input holds the choice with this raw number, or one that is `also` that choice.
    Is(FormulaInput, i128),
    /// An index into [`Device::derived`](super::Device::derived).
    Derived(usize),
    /// An operator with as many operands as it takes.
    Apply(Operator, Vec<Formula>),
}

/// A point that is polled, or some bits of one.
#[derive(Clone, Debug, PartialEq)]
pub struct FormulaInput {
    /// The point.
    pub element: ElementId,
    /// An index into its flags or fields.
    pub field: Option<usize>,
}

impl Device {
    /// The elements that a derived value is worked out from, each once, in the order of its formula.
    pub fn inputs_of(&self, derived: usize) -> Vec<ElementId> {
        let (mut inputs, mut open) = (Vec::new(), vec![&self.derived[derived].formula]);
        while let Some(formula) = open.pop() {
            match formula {
                Formula::Input(input) | Formula::Is(input, _)
                    if !inputs.contains(&input.element) =>
                {
                    inputs.push(input.element.clone());
                }
                Formula::Derived(id) => open.push(&self.derived[*id].formula),
                Formula::Apply(_, operands) => open.extend(operands.iter().rev()),
                _ => {}
            }
        }
        inputs
    }
}
