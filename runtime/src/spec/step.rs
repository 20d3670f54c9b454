//! The tables of steps: around a point's access, in a command, and after an upload.

use core::time::Duration;

use super::{Command, Element, Function, Indices, Point};
use crate::codec::Format;
use crate::value::{Codec, Kind};

/// One step. The points that it names have no steps of their own: those stand beside it in the list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(
    unknown_lints,
    unpredictable_function_pointer_comparisons,
    reason = "only tables that are built in memory are compared, and they have no `Call`"
)]
pub enum Step {
    /// Runs a command, as crates of the first release state it.
    Call(fn() -> Command),
    /// Reads an element, and stops unless it holds this raw number.
    Expect(&'static Point, Indices, i128),
    /// Runs a command with this data.
    Send(&'static Function, &'static [u8]),
    /// Writes these checked bytes.
    Write(Element, &'static [u8]),
    /// Writes digits × 10 ^ exponent to a point that has a scale register.
    WriteDecimal(Element, i128, i16),
    /// Writes an argument of the command.
    WriteArgument(Element, Argument),
    /// Does the reading for the write that comes this many steps later, so that no read comes
    /// between that write and the steps that unlock it.
    Prepare(u16),
    /// Waits.
    Wait(Duration),
}

/// Where one argument lies in the [`Data`](super::Data) of a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Argument {
    /// How it is stored there.
    pub codec: Codec,
    /// Its first byte.
    pub offset: u8,
    /// How many bytes it takes.
    pub len: u8,
}

impl Argument {
    /// From its fields.
    pub const fn new(kind: &'static Kind, format: Format, offset: u8, len: u8) -> Self {
        Self {
            codec: Codec::new(kind, format),
            offset,
            len,
        }
    }
}

/// The steps before or after a point's access.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Steps {
    /// From 1, and the same for equal lists of one device.
    pub id: u16,
    /// Each step, after the number that it has in the description, from 1.
    pub list: &'static [(u16, Step)],
}

impl Steps {
    /// From its fields.
    pub const fn new(id: u16, list: &'static [(u16, Step)]) -> Self {
        Self { id, list }
    }

    /// The id of `steps`; 0 for none.
    pub(crate) fn id_of(steps: Option<&Self>) -> u16 {
        steps.map_or(0, |steps| steps.id)
    }
}

/// A command of several steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sequence {
    /// Its name.
    pub name: &'static str,
    /// As [`Steps::list`].
    pub list: &'static [(u16, Step)],
}

impl Sequence {
    /// From its fields.
    pub const fn new(name: &'static str, list: &'static [(u16, Step)]) -> Self {
        Self { name, list }
    }
}
