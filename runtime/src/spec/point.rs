//! The table of a point.

use core::time::Duration;

use super::{Calculation, Dimension, Steps};
use crate::codec::{Format, Resolution};
use crate::plan::{Span, Table};
use crate::value::{Codec, Kind, Problem, State, Stored, Value, ValueError};

/// The greatest power of ten that a scale register may hold, either way.
const MAX_EXPONENT: i32 = 18;

/// Where a point is and how it is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(
    missing_docs,
    reason = "the others are named after keys of the description"
)]
pub struct Point {
    /// With `[]` in the place of each index.
    pub name: &'static str,
    /// Crates of the first release do not state it, and use nothing that needs it.
    pub kind: &'static Kind,
    pub table: Table,
    pub address: u16,
    pub write_address: u16,
    pub words: u16,
    pub format: Format,
    pub content: Content,
    pub dimensions: &'static [Dimension],
    /// How far each register lies from `address`, in the value's order. Empty if they are consecutive.
    pub offsets: &'static [u16],
    /// No one request reaches all of `offsets`.
    pub is_read_apart: bool,
    pub missing: &'static [u64],
    pub scale_register: Option<&'static Point>,
    /// The scale register never changes, and takes a request of its own.
    pub scale_is_separate: bool,
    pub scales: &'static [(i32, Resolution)],
    pub write_multiple: bool,
    pub write_single: bool,
    /// It lies in one of the device's `write_whole` ranges.
    pub write_whole: bool,
    pub busy_for: Duration,
    pub optional: bool,
    pub read_clears: bool,
    pub is_unit_id: bool,
    pub before_read: Option<&'static Steps>,
    /// It is read after steps, though a step's own copy of it does not list them.
    pub is_paged: bool,
    pub before_write: Option<&'static Steps>,
    pub after_write: Option<&'static Steps>,
    /// A derived value has this, and no address.
    pub calculation: Option<&'static Calculation>,
}

/// How a point's markers for "no value" are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Content {
    /// With all its bits.
    Integer,
    /// Likewise, but a NaN stands for every NaN.
    Float,
    /// With each of its registers.
    Bytes,
}

/// Defines builders that set one field.
macro_rules! builders {
    ($($name:ident($($argument:ident: $kind:ty)?) $field:ident = $value:expr;)*) => {$(
        pub const fn $name(mut self $(, $argument: $kind)?) -> Self {
            self.$field = $value;
            self
        }
    )*};
}

/// How generated code states a point.
#[allow(
    missing_docs,
    reason = "each method is named after a key of the description"
)]
impl Point {
    pub const fn new(name: &'static str, table: Table, address: u16, format: Format) -> Self {
        Self {
            name,
            kind: &const { Kind::new("") },
            table,
            address,
            write_address: address,
            words: (format.bits as u16).div_ceil(16),
            format,
            content: Content::Integer,
            dimensions: &[],
            offsets: &[],
            is_read_apart: false,
            missing: &[],
            scale_register: None,
            scale_is_separate: false,
            scales: &[],
            write_multiple: false,
            write_single: false,
            write_whole: false,
            busy_for: Duration::ZERO,
            optional: false,
            read_clears: false,
            is_unit_id: false,
            before_read: None,
            is_paged: false,
            before_write: None,
            after_write: None,
            calculation: None,
        }
    }

    pub const fn derived(name: &'static str, calculation: &'static Calculation) -> Self {
        let mut point = Self::new(name, Table::Input, 0, Format::unsigned(16));
        point.calculation = Some(calculation);
        point
    }

    /// Its kind is that of the Rust type `V`, which is no date or time.
    pub const fn holds<V: Value>(self) -> Self {
        self.kind(V::VALUE_KIND)
    }

    pub const fn row_of_bytes(mut self, words: u16) -> Self {
        (self.content, self.words) = (Content::Bytes, words);
        self
    }

    pub const fn separate_scale_register(mut self, point: &'static Self) -> Self {
        self.scale_is_separate = true;
        self.scale_register(point)
    }

    builders! {
        kind(kind: &'static Kind) kind = kind;
        float() content = Content::Float;
        write_address(address: u16) write_address = address;
        repeats(dimensions: &'static [Dimension]) dimensions = dimensions;
        offsets(offsets: &'static [u16]) offsets = offsets;
        read_apart() is_read_apart = true;
        missing(markers: &'static [u64]) missing = markers;
        scale_register(point: &'static Self) scale_register = Some(point);
        scales(scales: &'static [(i32, Resolution)]) scales = scales;
        write_multiple() write_multiple = true;
        write_single() write_single = true;
        write_whole() write_whole = true;
        busy_for(time: Duration) busy_for = time;
        optional() optional = true;
        read_clears() read_clears = true;
        paged() is_paged = true;
        unit_id() is_unit_id = true;
        before_read(steps: &'static Steps) before_read = Some(steps);
        before_write(steps: &'static Steps) before_write = Some(steps);
        after_write(steps: &'static Steps) after_write = Some(steps);
    }
}

impl Point {
    /// Whether one read request is all that it takes. For a constant this is known while
    /// compiling, so that a firmware links the rest of reading only if a point needs it.
    #[inline(always)]
    pub const fn is_plain_read(&self) -> bool {
        self.scale_register.is_none()
            && self.offsets.is_empty()
            && self.before_read.is_none()
            && self.calculation.is_none()
    }

    /// The same for writing.
    #[inline(always)]
    pub const fn is_plain_write(&self) -> bool {
        self.scale_register.is_none()
            && self.offsets.is_empty()
            && self.before_write.is_none()
            && self.after_write.is_none()
            && !(self.write_whole || self.is_unit_id)
    }

    /// How many places of a [`Room`](super::Room) one element takes.
    pub const fn places(&self) -> usize {
        let Some(calculation) = self.calculation else {
            return super::places(self.words, self.scale_is_separate);
        };
        calculation.inputs.len()
    }

    /// From `first` to the last address of an element that starts there.
    #[inline]
    pub(crate) fn span_from(&self, first: u16) -> Span {
        let reach = self
            .offsets
            .iter()
            .fold(self.words - 1, |reach, &offset| reach.max(offset));
        Span::new(self.table, first, first.wrapping_add(reach))
    }

    /// How far register number `index` of the value lies from its first address.
    #[inline]
    pub fn register_offset(&self, index: u16) -> u16 {
        self.offsets
            .get(usize::from(index))
            .map_or(index, |&offset| offset)
    }

    /// The size of one element. A bit takes one byte.
    #[inline(always)]
    pub const fn bytes(&self) -> usize {
        if self.table.holds_bits() {
            1
        } else {
            2 * self.words as usize
        }
    }

    /// How its values are stored, while it has no scale register.
    #[inline(always)]
    pub const fn codec(&self) -> Codec {
        Codec::new(self.kind, self.format)
    }

    /// Whether `bytes` are a marker for "no value". For a point that has none, this compiles to nothing.
    #[inline(always)]
    pub fn is_missing(&self, bytes: &[u8]) -> bool {
        !self.missing.is_empty() && self.is_marker(bytes)
    }

    fn is_marker(&self, bytes: &[u8]) -> bool {
        let format = self.format;
        self.missing.iter().any(|&marker| match self.content {
            Content::Bytes => bytes
                .chunks(2)
                .all(|register| format.load(register) == marker),
            Content::Float if format.is_nan(marker) => format.is_nan(format.load(bytes)),
            Content::Integer | Content::Float => format.load(bytes) == marker,
        })
    }

    /// Refuses to write `bytes` if the device would take them for "no value".
    pub fn check_not_missing(&self, bytes: &[u8], kind: &'static Kind) -> Result<(), ValueError> {
        if self.is_missing(bytes) {
            Err(kind.error(Problem::MeansMissing))
        } else {
            Ok(())
        }
    }

    /// The step of its values while its scale register holds `scale`, or why they have none.
    pub fn resolution(&self, scale: &[u8]) -> Result<Resolution, State> {
        let Some(register) = self.scale_register else {
            return Ok(Resolution::ONE);
        };
        if register.is_missing(scale) {
            return Err(State::Missing);
        }
        let pattern = register.format.load(scale);
        let raw = register
            .format
            .raw(pattern)
            .ok_or(State::BadScale(pattern as i32))? as i32;
        let listed = self
            .scales
            .iter()
            .find(|(key, _)| i128::from(*key) == register.kind.canonical(raw.into()));
        match listed {
            Some(&(_, resolution)) => Ok(resolution),
            None if self.scales.is_empty() && raw.abs() <= MAX_EXPONENT => {
                Ok(Resolution::new(1, raw as i16))
            }
            None => Err(State::BadScale(raw)),
        }
    }

    /// An element's `bytes`, for a point with no scale register.
    #[inline(always)]
    pub fn stored<'a>(&self, bytes: &'a [u8]) -> Stored<'a> {
        let state = if self.is_missing(bytes) {
            State::Missing
        } else {
            State::Present
        };
        Stored {
            bytes,
            codec: self.codec(),
            state,
        }
    }

    /// An element's `bytes`, with the two of its scale register if it has one.
    #[inline(always)]
    pub fn stored_at_scale<'a>(&self, bytes: &'a [u8], scale: &[u8]) -> Stored<'a> {
        match self.scale_register {
            Some(_) => self.stored_with_resolution(bytes, scale),
            None => self.stored(bytes),
        }
    }

    fn stored_with_resolution<'a>(&self, bytes: &'a [u8], scale: &[u8]) -> Stored<'a> {
        let mut stored = self.stored(bytes);
        match self.resolution(scale) {
            Ok(resolution) => stored.codec.resolution = resolution,
            Err(state) if stored.state == State::Present => stored.state = state,
            Err(_) => {}
        }
        stored
    }

    /// The unit id that writing `bytes` gives the device, if this point is its unit id.
    pub fn new_unit(&self, bytes: &[u8]) -> Option<u8> {
        let pattern = self
            .format
            .load(bytes.get(..self.bytes()).filter(|_| self.is_unit_id)?);
        match self.content {
            Content::Float => {
                let id = self.format.float(pattern);
                Some(id as u8).filter(|&whole| id == f64::from(whole))
            }
            _ => self.format.raw(pattern)?.try_into().ok(),
        }
    }
}
