use core::time::Duration;

use crate::codec::{Encoding, Format, Order};
use crate::link::{ErrorKind, Failure};
use crate::plan::{Need, Span, Table};

/// Four nested blocks and an array.
const MAX_DIMENSIONS: usize = 5;

/// The indices that pick one element of a point, outermost first, as the user counts them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Indices {
    values: [u16; MAX_DIMENSIONS],
    len: u8,
}

impl Indices {
    /// For a point that does not repeat.
    pub const NONE: Self = Self {
        values: [0; MAX_DIMENSIONS],
        len: 0,
    };

    /// These indices and one more.
    #[inline]
    pub const fn and(mut self, index: u16) -> Self {
        self.values[self.len as usize] = index;
        self.len += 1;
        self
    }

    #[inline]
    pub(crate) fn as_slice(&self) -> &[u16] {
        &self.values[..self.len.into()]
    }
}

/// How an array or a block repeats.
#[derive(Clone, Copy, Debug)]
pub struct Dimension {
    pub(crate) first: u16,
    pub(crate) count: u16,
    pub(crate) stride: u16,
}

impl Dimension {
    /// `count` of them, numbered from `first`, `stride` addresses apart.
    pub const fn new(first: u16, count: u16, stride: u16) -> Self {
        Self {
            first,
            count,
            stride,
        }
    }

    #[inline]
    fn offset(self, index: u16) -> Result<u16, Failure> {
        match index.checked_sub(self.first) {
            Some(position) if position < self.count => Ok(position * self.stride),
            _ => {
                let (first, last) = (self.first, self.first + (self.count - 1));
                Err(Failure::not_sent(ErrorKind::NoSuchIndex {
                    index,
                    first,
                    last,
                }))
            }
        }
    }
}

/// Where a point is and how it is stored.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub(crate) name: &'static str,
    pub(crate) table: Table,
    address: u16,
    write_address: u16,
    pub(crate) words: u16,
    pub(crate) format: Format,
    storage: Storage,
    pub(crate) dimensions: &'static [Dimension],
    missing: &'static [u64],
    pub(crate) scale_register: Option<&'static Point>,
    pub(crate) scale_is_separate: bool,
    pub(crate) write_multiple: bool,
    pub(crate) write_single: bool,
    pub(crate) busy_for: Duration,
    optional: bool,
    read_clears: bool,
    pub(crate) is_unit_id: bool,
}

#[derive(Clone, Copy, Debug)]
enum Storage {
    Integer,
    Float,
    Bytes,
}

/// How generated code states a point.
#[allow(
    missing_docs,
    reason = "each method is named after a key of the description"
)]
impl Point {
    /// `name` has `[]` in the place of each index.
    pub const fn new(name: &'static str, table: Table, address: u16, format: Format) -> Self {
        Self {
            name,
            table,
            address,
            write_address: address,
            words: (format.bits as u16).div_ceil(16),
            format,
            storage: Storage::Integer,
            dimensions: &[],
            missing: &[],
            scale_register: None,
            scale_is_separate: false,
            write_multiple: false,
            write_single: false,
            busy_for: Duration::ZERO,
            optional: false,
            read_clears: false,
            is_unit_id: false,
        }
    }

    pub const fn float(self) -> Self {
        Self {
            storage: Storage::Float,
            ..self
        }
    }

    pub const fn row_of_bytes(self, words: u16) -> Self {
        Self {
            storage: Storage::Bytes,
            words,
            ..self
        }
    }

    pub const fn write_address(self, write_address: u16) -> Self {
        Self {
            write_address,
            ..self
        }
    }

    pub const fn repeats(self, dimensions: &'static [Dimension]) -> Self {
        Self { dimensions, ..self }
    }

    pub const fn missing(self, missing: &'static [u64]) -> Self {
        Self { missing, ..self }
    }

    pub const fn scale_register(self, point: &'static Self) -> Self {
        Self {
            scale_register: Some(point),
            ..self
        }
    }

    pub const fn separate_scale_register(self, point: &'static Self) -> Self {
        Self {
            scale_is_separate: true,
            ..self.scale_register(point)
        }
    }

    pub const fn write_multiple(self) -> Self {
        Self {
            write_multiple: true,
            ..self
        }
    }

    pub const fn write_single(self) -> Self {
        Self {
            write_single: true,
            ..self
        }
    }

    pub const fn busy_for(self, busy_for: Duration) -> Self {
        Self { busy_for, ..self }
    }

    pub const fn optional(self) -> Self {
        Self {
            optional: true,
            ..self
        }
    }

    pub const fn read_clears(self) -> Self {
        Self {
            read_clears: true,
            ..self
        }
    }

    pub const fn unit_id(self) -> Self {
        Self {
            is_unit_id: true,
            ..self
        }
    }
}

/// How generated code states a format.
#[allow(
    missing_docs,
    reason = "each method is named after a key of the description"
)]
impl Format {
    pub const fn low_word_first(self) -> Self {
        Self {
            word_order: Order::LowFirst,
            ..self
        }
    }

    pub const fn low_byte_first(self) -> Self {
        Self {
            byte_order: Order::LowFirst,
            ..self
        }
    }

    pub const fn bcd(self) -> Self {
        Self {
            encoding: Encoding::Bcd,
            ..self
        }
    }

    pub const fn sign_magnitude(self) -> Self {
        Self {
            encoding: Encoding::SignMagnitude,
            ..self
        }
    }
}

impl Point {
    /// Indices beyond the point's own dimensions are ignored, which suits a scale register.
    #[inline]
    fn span_from(&self, mut first: u16, indices: Indices) -> Result<Span, Failure> {
        for (dimension, &index) in self.dimensions.iter().zip(&indices.values) {
            first += dimension.offset(index)?;
        }
        Ok(Span::new(self.table, first, first + (self.words - 1)))
    }

    #[inline]
    pub(crate) fn span(&self, indices: Indices) -> Result<Span, Failure> {
        self.span_from(self.address, indices)
    }

    #[inline]
    pub(crate) fn write_span(&self, indices: Indices) -> Result<Span, Failure> {
        self.span_from(self.write_address, indices)
    }

    /// Its scale register, if the two are read in one request.
    #[inline]
    pub(crate) fn joined_scale(&self) -> Option<&'static Self> {
        self.scale_register.filter(|_| !self.scale_is_separate)
    }

    /// Its scale register, if that takes a request of its own.
    #[inline]
    pub(crate) fn separate_scale(&self) -> Option<&'static Self> {
        self.scale_register.filter(|_| self.scale_is_separate)
    }

    /// What must arrive in one reply.
    #[inline]
    pub(crate) fn need(&self, indices: Indices) -> Result<Need, Failure> {
        let mut need = Need::new(self.span(indices)?);
        (need.optional, need.clears) = (self.optional, self.read_clears);
        if let Some(scale) = self.joined_scale() {
            need.span = need.span.hull(scale.span(indices)?);
        }
        Ok(need)
    }

    /// The size of one element as [`Value`](crate::Value) sees it. A bit takes one byte.
    #[inline]
    pub(crate) const fn bytes(&self) -> usize {
        if self.table.holds_bits() {
            1
        } else {
            2 * self.words as usize
        }
    }

    /// For a point with no markers, this compiles to nothing.
    #[inline(always)]
    pub(crate) fn is_missing(&self, bytes: &[u8]) -> bool {
        !self.missing.is_empty() && self.is_marker(bytes)
    }

    fn is_marker(&self, bytes: &[u8]) -> bool {
        let is_nan = |pattern: u64| match self.format.bits {
            32 => f32::from_bits(pattern as u32).is_nan(),
            _ => f64::from_bits(pattern).is_nan(),
        };
        self.missing.iter().any(|&marker| match self.storage {
            Storage::Bytes => bytes
                .chunks(2)
                .all(|register| self.format.load(register) == marker),
            Storage::Float if is_nan(marker) => is_nan(self.format.load(bytes)),
            Storage::Integer | Storage::Float => self.format.load(bytes) == marker,
        })
    }
}
