use core::marker::PhantomData;
use core::time::Duration;

use super::source::ZEROS;
use super::{Indices, Point};
use crate::codec::Format;
use crate::link::frame::MAX_PDU;
use crate::link::{Expect, Failure};
use crate::plan::Span;
use crate::program_rules::{LineFacts, ProgramRules};
use crate::value::{Coded, Stored, Value, ValueError};

/// The data of a vendor function or of an instruction, built operand by operand.
#[derive(Clone, Debug)]
pub struct Data {
    bytes: [u8; MAX_PDU],
    len: usize,
    error: Option<ValueError>,
    jumps: Option<(i128, i128)>,
    is_end: bool,
}

impl Data {
    /// No operand yet.
    pub const EMPTY: Self = Self {
        bytes: [0; MAX_PDU],
        len: 0,
        error: None,
        jumps: None,
        is_end: false,
    };

    /// The start of an instruction.
    pub fn opcode(opcode: u16) -> Self {
        Self::EMPTY.fixed(&opcode.to_be_bytes())
    }

    /// Adds bytes that never change.
    pub fn fixed(mut self, bytes: &[u8]) -> Self {
        self.bytes[self.len..][..bytes.len()].copy_from_slice(bytes);
        self.len += bytes.len();
        self
    }

    /// Checks `value` and adds it in `len` bytes.
    pub fn put<V: Value>(mut self, value: V, format: Format, len: usize) -> Self {
        let encoded = value.encode(format, 0, &mut self.bytes[self.len..][..len]);
        self.error = self.error.or(encoded.err());
        self.len += len;
        self
    }

    /// Adds a value that is the number of a line.
    pub fn jump<V: Coded>(mut self, line: V, format: Format, len: usize) -> Self {
        let target = line.to_raw().into();
        let (least, greatest) = self.jumps.unwrap_or((target, target));
        self.jumps = Some((least.min(target), greatest.max(target)));
        self.put(line, format, len)
    }

    /// Marks the instruction that closes a program.
    pub fn end(self) -> Self {
        Self {
            is_end: true,
            ..self
        }
    }

    pub(crate) fn checked(&self) -> Result<&[u8], Failure> {
        self.error
            .map_or(Ok(&self.bytes[..self.len]), |error| Err(error.into()))
    }

    pub(crate) fn facts(&self) -> LineFacts {
        LineFacts {
            words: (self.len / 2) as u16,
            jumps: self.jumps,
            is_end: self.is_end,
        }
    }
}

/// A command with its arguments, whose reply gives an `A`.
#[derive(Clone, Debug)]
pub struct Command<A = ()> {
    pub(crate) name: &'static str,
    pub(crate) action: Action,
    pub(crate) data: Data,
    pub(crate) busy_for: Duration,
    answer: PhantomData<fn() -> A>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Action {
    Function {
        code: u8,
        expect: Expect,
    },
    Write {
        span: Span,
        multiple: bool,
        new_unit: Option<u8>,
    },
}

impl<A> Command<A> {
    const fn new(name: &'static str, action: Action, data: Data) -> Self {
        Self {
            name,
            action,
            data,
            busy_for: Duration::ZERO,
            answer: PhantomData,
        }
    }

    /// A vendor function whose request comes back.
    pub const fn echoed(name: &'static str, code: u8, data: Data) -> Self {
        Self::new(
            name,
            Action::Function {
                code,
                expect: Expect::Echo(data.len as u8),
            },
            data,
        )
    }

    /// A vendor function that is answered with `len` bytes.
    pub const fn answered(name: &'static str, code: u8, data: Data, len: u8) -> Self {
        Self::new(
            name,
            Action::Function {
                code,
                expect: Expect::Fixed(len),
            },
            data,
        )
    }

    /// A vendor function that is not answered.
    pub const fn unanswered(name: &'static str, code: u8, data: Data) -> Self {
        Self::new(
            name,
            Action::Function {
                code,
                expect: Expect::Nothing,
            },
            data,
        )
    }

    /// A fixed write.
    pub fn write(name: &'static str, span: Span, bytes: &[u8]) -> Self {
        Self::new(
            name,
            Action::Write {
                span,
                multiple: false,
                new_unit: None,
            },
            Data::EMPTY.fixed(bytes),
        )
    }

    /// The write uses function 0F or 10 even for one address.
    pub const fn write_multiple(mut self) -> Self {
        if let Action::Write { multiple, .. } = &mut self.action {
            *multiple = true;
        }
        self
    }

    /// The write gives the device this unit id.
    pub const fn unit_id(mut self, unit: u8) -> Self {
        if let Action::Write { new_unit, .. } = &mut self.action {
            *new_unit = Some(unit);
        }
        self
    }

    /// The same request, for a caller that has no use for the reply's values.
    pub fn ignoring_reply(self) -> Command {
        Command::new(self.name, self.action, self.data).busy_for(self.busy_for)
    }

    /// The device is left alone for this long afterwards.
    pub const fn busy_for(mut self, busy_for: Duration) -> Self {
        self.busy_for = busy_for;
        self
    }
}

/// The values in the reply to a vendor function.
pub trait Answer: Sized {
    /// Takes each in turn.
    fn take(reply: &mut Operands<'_>) -> Self;
}

impl Answer for () {
    fn take(_: &mut Operands<'_>) {}
}

/// The rest of a vendor function's reply.
#[derive(Debug)]
pub struct Operands<'a> {
    rest: &'a [u8],
    error: Option<ValueError>,
}

impl Operands<'_> {
    pub(crate) fn decode<A: Answer>(data: &[u8]) -> Result<A, ValueError> {
        let mut operands = Operands {
            rest: data,
            error: None,
        };
        let answer = A::take(&mut operands);
        operands.error.map_or(Ok(answer), Err)
    }

    /// The value in the next `len` bytes.
    pub fn take<V: Value>(&mut self, format: Format, len: usize) -> V {
        // The link has checked the reply's length.
        let (bytes, rest) = self
            .rest
            .split_at_checked(len)
            .unwrap_or((&ZEROS[..len], &[]));
        let stored = Stored::new(bytes, format);
        self.error = self.error.or(stored.validate(V::VALUE_KIND).err());
        self.rest = rest;
        V::decode(&stored)
    }

    /// Passes over `len` bytes.
    pub fn skip(&mut self, len: usize) -> &mut Self {
        self.rest = self.rest.get(len..).unwrap_or_default();
        self
    }
}

/// One line of a device's program. Only generated code implements it.
pub trait Instruction {
    #[doc(hidden)]
    const PROGRAM: &'static Program;

    #[doc(hidden)]
    fn encode(&self) -> Data;
}

/// Where a program goes, and what follows its upload.
#[derive(Clone, Copy, Debug)]
pub struct Program {
    pub(crate) name: &'static str,
    pub(crate) address: u16,
    pub(crate) rules: ProgramRules,
    pub(crate) finish: &'static [Step],
}

/// Something that follows an upload.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Step {
    /// Runs a command.
    Call(fn() -> Command),
    /// Reads an element, and stops unless it holds this raw number.
    Expect(&'static Point, Indices, i128),
}

#[allow(
    missing_docs,
    reason = "each method is named after a key of the description"
)]
impl Program {
    pub const fn new(name: &'static str, address: u16, words: u16, max_instructions: u16) -> Self {
        Self {
            name,
            address,
            rules: ProgramRules {
                words,
                max_instructions,
                needs_end: false,
            },
            finish: &[],
        }
    }

    pub const fn needs_end(mut self) -> Self {
        self.rules.needs_end = true;
        self
    }

    pub const fn finish(self, finish: &'static [Step]) -> Self {
        Self { finish, ..self }
    }
}
