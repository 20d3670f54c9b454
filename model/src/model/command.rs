#![allow(
    missing_docs,
    reason = "fields that mirror a description's keys are documented there"
)]

use std::sync::Arc;
use std::time::Duration;

use super::{About, Base, Datum, ElementId, Format, Order, Span, Table, ValueType};

/// A value in a vendor function's request or reply, or in an instruction.
#[derive(Clone, Debug, PartialEq)]
pub struct Operand {
    pub name: String,
    pub about: About,
    /// Never scaled by a register.
    pub kind: Arc<ValueType>,
    pub word_order: Order,
    pub byte_order: Order,
    pub default: Option<Datum>,
    /// It always has this value, and the caller gives none.
    pub fixed: Option<Datum>,
    /// It is the number of a line of the same program, counted from 0. Only a plain integer.
    pub jump: bool,
    /// Its size varies, up to the words of its type. Only the last operand, `bytes` or a `string`.
    pub length: Option<Length>,
}

/// How the end of an operand of open length is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Length {
    /// One byte comes first, which counts the others.
    Counted,
    /// It runs to the end of the frame.
    Rest,
}

impl Operand {
    /// How its number is stored.
    pub fn format(&self) -> Format {
        Format {
            word_order: self.word_order,
            byte_order: self.byte_order,
            ..self.kind.format()
        }
    }

    /// Its size in a vendor function. In an instruction it takes whole registers.
    pub fn bytes_in_function(&self) -> usize {
        match self.kind.base {
            Base::Bool | Base::Integer { bits: 8, .. } => 1,
            base => 2 * usize::from(base.words()),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Command {
    pub name: String,
    pub about: About,
    pub busy_for: Duration,
    pub action: Action,
}

impl Command {
    /// The operands of its request. A fixed write has none.
    pub fn request(&self) -> &[Operand] {
        match &self.action {
            Action::Function { request, .. } | Action::Steps { request, .. } => request,
            Action::Write { .. } => &[],
        }
    }

    /// The addresses that it writes, unless it is a function of its own.
    pub fn written_span(&self) -> Option<Span> {
        let Action::Write {
            table,
            address,
            data,
            ..
        } = &self.action
        else {
            return None;
        };
        let count = data.len() / if table.holds_bits() { 1 } else { 2 };
        Span::counted(*table, *address, count.try_into().ok()?)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Function {
        code: u8,
        request: Vec<Operand>,
        reply: Reply,
    },
    /// A fixed write, already encoded.
    Write {
        table: Table,
        address: u16,
        /// The registers' bytes, or one byte of 0 or 1 for a coil.
        data: Vec<u8>,
        multiple: bool,
        /// The point and value that the description named, if it gave no bare address.
        source: Option<(ElementId, Datum)>,
    },
    /// Several steps, of which the first that fails ends the command.
    Steps {
        request: Vec<Operand>,
        steps: Vec<Step>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Reply {
    /// The request comes back.
    Echo,
    /// The device does not answer.
    None,
    /// These values, perhaps none, follow the function code.
    Values(Vec<Operand>),
}

/// A list of instructions that is written to holding registers, one request each.
#[derive(Clone, Debug, PartialEq)]
pub struct Program {
    pub name: String,
    pub about: About,
    pub address: u16,
    pub words: u16,
    pub max_instructions: u16,
    pub instructions: Vec<Instruction>,
    /// An index into `instructions`: the one that must come last.
    pub end: Option<usize>,
    /// What follows a complete upload.
    pub finish: Vec<Step>,
}

/// One register of opcode, then the operands.
#[derive(Clone, Debug, PartialEq)]
pub struct Instruction {
    pub name: String,
    pub about: About,
    /// As it goes on the wire, high byte first.
    pub opcode: u16,
    pub operands: Vec<Operand>,
}

/// Steps never lead back to themselves, through a point's own steps or a command's.
#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    /// An index into [`Device::commands`](super::Device::commands): one that takes no argument.
    Call(usize),
    /// Reads an integer, a `bool` or a float's bit pattern, with no scale register, and stops unless
    /// it holds this raw number or one that is `also` that choice.
    Expect {
        element: ElementId,
        raw: i128,
    },
    /// Writes a value that may be written, with the point's own steps around it.
    Write {
        element: ElementId,
        value: Datum,
    },
    /// Likewise for an operand of the command's request, by its index. A plain number goes to any
    /// number by its value; anything else has the same type as the point.
    WriteArgument {
        element: ElementId,
        operand: usize,
    },
    Wait(Duration),
}
