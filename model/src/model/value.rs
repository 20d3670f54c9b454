#![allow(
    missing_docs,
    reason = "fields that mirror a description's keys are documented there"
)]

use std::sync::Arc;

use super::{About, Encoding, Exact, Format, Moment, Scale, TimeLayout, VersionLayout};

/// A built-in type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    /// 8, 16, 32, 48 or 64 bits; in a field, the field's width.
    Integer {
        bits: u8,
        signed: bool,
    },
    F16,
    F32,
    F64,
    /// A coil, a discrete input, a one-bit field, or a register that is zero or not.
    Bool,
    String {
        words: u16,
    },
    Bytes {
        words: u16,
    },
    Ipv4,
    Mac,
    /// A date, a time of day, or both.
    Time(TimeLayout),
}

impl Base {
    /// How many addresses a point of this type takes.
    pub fn words(self) -> u16 {
        match self {
            Self::Integer { bits, .. } => u16::from(bits).div_ceil(16),
            Self::Bool | Self::F16 => 1,
            Self::Time(layout) => layout.words(),
            Self::F32 | Self::Ipv4 => 2,
            Self::Mac => 3,
            Self::F64 => 4,
            Self::String { words } | Self::Bytes { words } => words,
        }
    }

    /// Whether the value is a row of bytes, which word order never reverses.
    pub fn is_bytes(self) -> bool {
        matches!(
            self,
            Self::String { .. } | Self::Bytes { .. } | Self::Ipv4 | Self::Mac
        )
    }

    /// Whether it is `f16`, `f32` or `f64`.
    pub fn is_float(self) -> bool {
        matches!(self, Self::F16 | Self::F32 | Self::F64)
    }

    /// The type's name in a description.
    pub fn name(self) -> String {
        let name = match self {
            Self::Integer { bits, signed } => {
                return format!("{}{bits}", if signed { 'i' } else { 'u' });
            }
            Self::Time(layout) => layout.kind().name(),
            Self::F16 => "f16",
            Self::F32 => "f32",
            Self::F64 => "f64",
            Self::Bool => "bool",
            Self::String { .. } => "string",
            Self::Bytes { .. } => "bytes",
            Self::Ipv4 => "ipv4",
            Self::Mac => "mac",
        };
        name.to_owned()
    }
}

/// What a raw number means. Everything that has the same one has the same Rust type.
#[derive(Clone, Debug, PartialEq)]
pub struct ValueType {
    /// Its name under `types`; `None` if it belongs to one point, field or operand.
    pub name: Option<String>,
    /// Empty unless it has a name.
    pub about: About,
    pub base: Base,
    pub encoding: Encoding,
    pub scale: Scale,
    /// The scale comes from the point's scale register, and `scale` is one.
    pub scaled_by_register: bool,
    pub unit: Option<String>,
    /// As stated, in values; on a step unless the type is a float or scaled by a register.
    pub min: Option<Exact>,
    pub max: Option<Exact>,
    pub shape: Shape,
}

/// How the raw number is interpreted. All but `Plain` need an integer, unless they say so.
#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    Plain,
    /// A number, but for these raw numbers.
    Special(Vec<Choice>),
    /// Also on a float, whose choices then hold its bit patterns.
    Enum(Vec<Choice>),
    /// Fields that are all one `bool` bit, shown as the list of those that are set.
    Flags(Vec<Field>),
    Fields(Vec<Field>),
    /// Flags on `bytes`, which can have more than 64 bits. Each choice holds the number of a bit,
    /// counted as in one wide integer of the point's word order.
    WideFlags(Vec<Choice>),
    /// An unsigned number that is shown in parts, as `1.04`.
    Version(VersionLayout),
}

/// A raw number with a name.
#[derive(Clone, Debug, PartialEq)]
pub struct Choice {
    pub raw: i128,
    /// Further numbers that read as this name, and are never written.
    pub also: Vec<i128>,
    pub name: String,
    pub about: About,
}

/// Some bits of a register.
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub name: String,
    pub about: About,
    pub low_bit: u8,
    pub width: u8,
    /// `Bool`, or an integer of `width` bits that is plain, special or an enum.
    pub kind: Arc<ValueType>,
    pub on_write: OnWrite,
}

/// What writing a one to a field does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OnWrite {
    Keeps,
    /// It starts an action, and the device clears it.
    SelfClearing,
    /// It clears a bit that the device has set.
    OneClears,
}

impl Field {
    /// The field's bits within the register.
    pub fn mask(&self) -> u64 {
        Format::unsigned(self.width).mask() << self.low_bit
    }
}

impl ValueType {
    /// `base` with no meaning added.
    pub fn plain(base: Base) -> Self {
        Self {
            name: None,
            about: About::default(),
            base,
            encoding: Encoding::Binary,
            scale: Scale::ONE,
            scaled_by_register: false,
            unit: None,
            min: None,
            max: None,
            shape: Shape::Plain,
        }
    }

    /// How the number is stored, in the standard's order. Flags and fields are never negative.
    pub fn format(&self) -> Format {
        let (bits, signed) = match self.base {
            Base::Integer { bits, signed } => (bits, signed && self.fields().is_empty()),
            Base::F32 | Base::Time(TimeLayout::Unix) => (32, false),
            Base::F64 => (64, false),
            _ => (16, false),
        };
        Format {
            signed,
            encoding: self.encoding,
            ..Format::unsigned(bits)
        }
    }

    /// The least and greatest raw number inside `min` and `max`, for an integer with a fixed scale.
    pub fn raw_limits(&self) -> (i128, i128) {
        let raw = |limit: Option<Exact>| {
            self.scale
                .raw(limit.filter(|_| !self.scaled_by_register)?)
                .ok()
        };
        let (mut low, mut high) = (raw(self.min), raw(self.max));
        if self.scale.factor() < Exact::integer(0) {
            (low, high) = (high, low);
        }
        let (least, greatest) = self.format().range();
        (low.unwrap_or(least), high.unwrap_or(greatest))
    }

    /// Its enum or special values.
    pub fn choices(&self) -> &[Choice] {
        match &self.shape {
            Shape::Enum(choices) | Shape::Special(choices) => choices,
            _ => &[],
        }
    }

    /// Its flags or fields.
    pub fn fields(&self) -> &[Field] {
        match &self.shape {
            Shape::Flags(fields) | Shape::Fields(fields) => fields,
            _ => &[],
        }
    }
}

/// A value as a device holds it, before its type gives it a meaning.
#[derive(Clone, Debug, PartialEq)]
pub enum Datum {
    /// A raw integer; 0 or 1 for a `bool`; all the bits of flags or fields.
    Integer(i128),
    /// A raw float.
    Float(f64),
    /// `raw` × 10 ^ `exponent`, for a point with a scale register.
    Decimal { raw: i128, exponent: i16 },
    /// Every byte of a string, bytes or an address, in reading order.
    Bytes(Vec<u8>),
    /// A date, a time of day, or both. What the type lacks is zero.
    Time(Moment),
    /// One of the point's `missing` markers.
    Missing,
}
