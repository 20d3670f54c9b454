#![allow(
    missing_docs,
    reason = "fields that mirror a description's keys are documented there"
)]

use super::{Datum, ElementId, Framing, Span};

/// Frames from a manual, which the description has been shown to reproduce.
#[derive(Clone, Debug, PartialEq)]
pub struct Example {
    pub doc: Option<String>,
    /// What the manual prints instead, and why that is wrong.
    pub erratum: Option<String>,
    /// `Tcp`, or `RtuOverTcp` for RTU frames, since an example names no line settings.
    pub framing: Framing,
    /// Taken from the first request. Zero on RTU is a broadcast.
    pub unit: u8,
    pub operation: Operation,
    pub frames: Vec<Frames>,
}

/// A whole request, and its reply if the example gives one. A CRC left as `XX XX` is filled in.
#[derive(Clone, Debug, PartialEq)]
pub struct Frames {
    pub request: Vec<u8>,
    pub reply: Option<Vec<u8>>,
    pub crc_from_manual: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Operation {
    /// One request. `values` has one for each element, or none if there is no reply.
    Read {
        elements: Vec<ElementId>,
        values: Vec<Datum>,
        mirrored: bool,
    },
    /// A derived value, by its index. `value` is its decimal text; `None` if it has none or there is
    /// no reply.
    ReadDerived {
        derived: usize,
        value: Option<String>,
    },
    /// One element, consecutive elements of one array, or the members of a group or a block.
    Write {
        elements: Vec<ElementId>,
        values: Vec<Datum>,
    },
    /// Values are in the order of the operands that are not fixed.
    Call {
        command: usize,
        arguments: Vec<Datum>,
        results: Vec<Datum>,
    },
    /// The frames are those of the first lines of an upload, which need not be a whole program.
    Upload { program: usize, lines: Vec<Line> },
    /// By address. Bits are 0 or 1. `values` is empty if there is no reply.
    RawRead { span: Span, values: Vec<u16> },
    /// By address, with function 0F or 10 if there are several values or `multiple`.
    RawWrite {
        span: Span,
        values: Vec<u16>,
        multiple: bool,
    },
}

/// An instruction with values for its operands that are not fixed.
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    pub instruction: usize,
    pub arguments: Vec<Datum>,
}
