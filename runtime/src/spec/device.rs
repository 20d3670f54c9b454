//! The table of a device.

use crate::plan::{ReadRules, Span};

/// What holds for all the points of a device.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(
    missing_docs,
    reason = "the others are named after keys of the description"
)]
pub struct Device {
    pub name: &'static str,
    pub rules: ReadRules<'static>,
    pub max_write: u16,
    pub max_write_bits: u16,
    pub mirrors: &'static [(Span, Span)],
    pub base: u16,
    pub write_whole: &'static [Span],
    /// The write-only points in those ranges, which cannot be filled in from a read.
    pub write_only: &'static [Span],
    /// Whether it has function 0x16.
    pub mask_write: bool,
}

/// How generated code states a device.
#[allow(
    missing_docs,
    reason = "each method is named after a key of the description"
)]
impl Device {
    /// With the standard's limits.
    pub const fn new(name: &'static str) -> Self {
        Self {
            name,
            rules: ReadRules {
                max_registers: 125,
                max_bits: 2000,
                sweepable: &[],
                whole: &[],
            },
            max_write: 123,
            max_write_bits: 1968,
            mirrors: &[],
            base: 0,
            write_whole: &[],
            write_only: &[],
            mask_write: false,
        }
    }

    pub const fn max_read(mut self, registers: u16, bits: u16) -> Self {
        (self.rules.max_registers, self.rules.max_bits) = (registers, bits);
        self
    }

    pub const fn max_write(self, registers: u16, bits: u16) -> Self {
        Self {
            max_write: registers,
            max_write_bits: bits,
            ..self
        }
    }

    pub const fn sweepable(mut self, spans: &'static [Span]) -> Self {
        self.rules.sweepable = spans;
        self
    }

    pub const fn whole(mut self, spans: &'static [Span]) -> Self {
        self.rules.whole = spans;
        self
    }

    /// Each original with its copy.
    pub const fn mirrors(self, mirrors: &'static [(Span, Span)]) -> Self {
        Self { mirrors, ..self }
    }

    pub const fn base(self, base: u16) -> Self {
        Self { base, ..self }
    }

    pub const fn write_whole(self, write_whole: &'static [Span]) -> Self {
        Self {
            write_whole,
            ..self
        }
    }

    pub const fn write_only(self, write_only: &'static [Span]) -> Self {
        Self { write_only, ..self }
    }

    pub const fn mask_write(self) -> Self {
        Self {
            mask_write: true,
            ..self
        }
    }
}
