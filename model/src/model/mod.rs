//! The checked model: all that emitters and tools see of a description.

mod command;
mod device;
mod example;
mod find;
mod formula;
mod functions;
mod name_error;
mod point;
mod reach;
mod rebase;
mod selection;
mod value;

pub use command::{Action, Command, Instruction, Length, Operand, Program, Reply, Step};
pub use device::{
    Addressing, Description, Device, ExceptionCode, Group, Identifier, Link, Member, Mirror, Note,
    NoteKind, Protocol, Variant,
};
pub use example::{Example, Frames, Line, Operation};
pub use find::Target;
pub(crate) use find::{Lookup, Named};
pub use formula::{Derived, Formula, FormulaInput};
pub use modbind_runtime::internal::{
    Encoding, Format, Moment, Operator, Order, Resolution, Scale, Span, TimeByte, TimeKind,
    TimeLayout, VersionLayout,
};
pub use modbind_runtime::{Exact, Framing, Table};
pub use name_error::{NameError, NameKind, Unlisted, position};
pub use point::{Access, Block, Dimension, Element, ElementId, Point, ScaleRegister};
pub use reach::Obstacle;
pub(crate) use reach::first_overlap;
pub use selection::Selection;
pub use value::{Base, Choice, Datum, Field, OnWrite, Shape, ValueType};

/// A user's words about something. They are plain text in every output.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct About {
    /// The manual's own name for it, in any language.
    pub label: Option<String>,
    /// What it is for.
    pub doc: Option<String>,
}
