//! The operands of commands and instructions, as bytes.

use super::LineFacts;
use crate::codec::Format;
use crate::link::frame::MAX_PDU;
use crate::value::{Codec, Coded, Kind, OpenLength, Problem, Stored, Value, ValueError};

/// What errors about the data as a whole are said to concern.
const DATA: &Kind = &Kind::new("request");

/// The data of a vendor function or of an instruction, built operand by operand.
#[derive(Clone, Debug)]
pub struct Data {
    bytes: [u8; MAX_PDU - 1],
    len: u8,
    /// The first error, in two parts. That makes `EMPTY` all zeros, which takes no flash.
    refused: Option<&'static Kind>,
    problem: Problem,
    jumps: Option<(i32, i32)>,
    is_end: bool,
}

impl Data {
    /// No operand yet.
    pub const EMPTY: Self = Self {
        bytes: [0; MAX_PDU - 1],
        len: 0,
        refused: None,
        problem: Problem::OutOfRange(0.0),
        jumps: None,
        is_end: false,
    };

    /// The start of an instruction.
    pub fn opcode(opcode: u16) -> Self {
        let mut data = Self::EMPTY;
        data.push_bytes(&opcode.to_be_bytes());
        data
    }

    /// Adds `len` bytes, which `fill` sets. The first error is kept for [`checked`](Self::checked).
    pub fn push(&mut self, len: usize, fill: &dyn Fn(&mut [u8]) -> Result<(), ValueError>) {
        let filled = self.reserve(len).and_then(fill);
        self.keep_error(&filled);
    }

    fn reserve(&mut self, len: usize) -> Result<&mut [u8], ValueError> {
        let start = usize::from(self.len);
        let place = self.bytes.get_mut(start..start + len);
        let place = place.ok_or(DATA.error(Problem::TooLong { limit: MAX_PDU - 1 }))?;
        self.len += len as u8;
        Ok(place)
    }

    fn keep_error(&mut self, result: &Result<(), ValueError>) {
        if let (None, Err(error)) = (self.refused, result) {
            (self.refused, self.problem) = (Some(error.value_kind()), error.problem());
        }
    }

    /// Adds bytes as they are.
    pub fn push_bytes(&mut self, bytes: &[u8]) {
        let filled = self
            .reserve(bytes.len())
            .map(|place| place.copy_from_slice(bytes));
        self.keep_error(&filled);
    }

    /// Adds an operand of open length, after a count of its bytes if it is `counted`.
    pub fn push_open(&mut self, bytes: &[u8], counted: bool) {
        if counted {
            self.push_bytes(&[bytes.len() as u8]);
        }
        self.push_bytes(bytes);
    }

    /// Notes that an operand is the number of this line.
    pub fn note_jump(&mut self, line: i128) {
        let line = line.clamp(-1, i32::MAX.into()) as i32;
        let (least, greatest) = self.jumps.unwrap_or((line, line));
        self.jumps = Some((least.min(line), greatest.max(line)));
    }

    /// Adds bytes that never change.
    pub fn fixed(mut self, bytes: &[u8]) -> Self {
        self.push_bytes(bytes);
        self
    }

    /// Checks `value` and adds it in `len` bytes.
    #[inline(always)]
    pub fn put<V: Value>(self, value: V, format: Format, len: usize) -> Self {
        self.put_as(value, V::VALUE_KIND, format, len)
    }

    /// The same for a date or a time, whose `kind` has its layout.
    pub fn put_as<V: Value>(
        mut self,
        value: V,
        kind: &'static Kind,
        format: Format,
        len: usize,
    ) -> Self {
        let filled = self
            .reserve(len)
            .and_then(|place| value.encode(Codec::new(kind, format), place));
        self.keep_error(&filled);
        self
    }

    /// Adds a value of open length.
    pub fn put_open(mut self, value: impl OpenLength, counted: bool) -> Self {
        self.push_open(value.to_device(), counted);
        self
    }

    /// Adds a value that is the number of a line.
    pub fn jump<V: Coded>(mut self, line: V, format: Format, len: usize) -> Self {
        self.note_jump(line.to_raw().into());
        self.put(line, format, len)
    }

    /// Marks the instruction that closes a program.
    pub fn end(mut self) -> Self {
        self.is_end = true;
        self
    }

    /// The bytes, unless an operand was refused.
    pub fn checked(&self) -> Result<&[u8], ValueError> {
        match self.refused {
            Some(kind) => Err(kind.error(self.problem)),
            None => Ok(self.bytes.get(..self.len.into()).unwrap_or_default()),
        }
    }

    pub(crate) fn facts(&self) -> LineFacts {
        let jumps = self
            .jumps
            .map(|(least, greatest)| (least.into(), greatest.into()));
        LineFacts {
            words: u16::from(self.len / 2),
            jumps,
            is_end: self.is_end,
        }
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

/// The rest of a vendor function's reply, whose length the link has checked.
#[derive(Debug)]
pub struct Operands<'a> {
    rest: &'a [u8],
    error: Option<ValueError>,
}

impl<'a> Operands<'a> {
    /// All that follows the function code.
    pub const fn new(data: &'a [u8]) -> Self {
        Self {
            rest: data,
            error: None,
        }
    }

    pub(crate) fn decode<A: Answer>(mut self) -> Result<A, ValueError> {
        let answer = A::take(&mut self);
        self.error.map_or(Ok(answer), Err)
    }

    /// The next `len` bytes.
    pub fn bytes(&mut self, len: usize) -> &'a [u8] {
        let bytes;
        (bytes, self.rest) = self.rest.split_at_checked(len).unwrap_or_default();
        bytes
    }

    /// The bytes of the last operand, whose length is open, without their count if it is `counted`.
    pub fn open_bytes(&mut self, counted: bool) -> &'a [u8] {
        self.skip(counted.into());
        self.bytes(self.rest.len())
    }

    /// The value in the next `len` bytes.
    pub fn take<V: Value>(&mut self, format: Format, len: usize) -> V {
        self.take_as(V::VALUE_KIND, format, len)
    }

    /// The same for a date or a time, whose `kind` has its layout.
    pub fn take_as<V: Value>(&mut self, kind: &'static Kind, format: Format, len: usize) -> V {
        let stored = Stored::new(self.bytes(len), Codec::new(kind, format));
        V::validate(&stored, &mut self.error);
        V::decode(&stored)
    }

    /// The last value, whose length is open.
    pub fn take_open<V: OpenLength>(&mut self, counted: bool) -> V {
        V::from_device(self.open_bytes(counted)).unwrap_or_else(|error| {
            self.error.get_or_insert(error);
            V::EMPTY
        })
    }

    /// Passes over `len` bytes.
    pub fn skip(&mut self, len: usize) -> &mut Self {
        self.bytes(len);
        self
    }
}
