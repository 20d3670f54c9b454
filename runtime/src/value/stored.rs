use core::fmt::Debug;
use core::hash::Hash;

use super::{Kind, Problem, ValueError};
use crate::codec::Format;

/// The bytes of one value as a device sent them.
#[derive(Clone, Copy, Debug)]
pub struct Stored<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) format: Format,
    /// The content of its scale register.
    pub(crate) exponent: i16,
    pub(crate) missing: bool,
    pub(crate) absent: bool,
}

impl<'a> Stored<'a> {
    #[inline]
    pub(crate) const fn new(bytes: &'a [u8], format: Format) -> Self {
        Self {
            bytes,
            format,
            exponent: 0,
            missing: false,
            absent: false,
        }
    }

    /// Bad BCD gives zero here, so whoever may meet BCD calls [`Stored::validate`] first.
    #[inline]
    pub(crate) fn raw(&self) -> i128 {
        self.format.raw(self.format.load(self.bytes)).unwrap_or(0)
    }

    #[inline]
    pub(crate) fn validate(&self, kind: &'static Kind) -> Result<(), ValueError> {
        if self.format.encoding != crate::codec::Encoding::Bcd || self.missing {
            return Ok(());
        }
        let pattern = self.format.load(self.bytes);
        self.format
            .raw(pattern)
            .map(drop)
            .ok_or(kind.error(Problem::BadBcd(pattern)))
    }
}

/// A type that a point or an operand can have. Only the runtime and generated code implement it.
pub trait Value: Copy {
    #[doc(hidden)]
    const VALUE_KIND: &'static Kind;

    #[doc(hidden)]
    fn decode(stored: &Stored<'_>) -> Self;

    /// Checks the value and fills `out`. `exponent` is the content of its scale register.
    #[doc(hidden)]
    fn encode(self, format: Format, exponent: i16, out: &mut [u8]) -> Result<(), ValueError>;
}

/// A Rust integer that holds a raw number.
pub trait Primitive: Copy + Debug + Hash + Ord + Into<i128> {
    /// No bit set.
    const ZERO: Self;

    /// `raw`, which the caller knows to fit.
    fn narrow(raw: i128) -> Self;
}

macro_rules! primitives {
    ($($integer:ty)*) => {$(
        impl Primitive for $integer {
            const ZERO: Self = 0;

            #[inline]
            fn narrow(raw: i128) -> Self {
                raw as Self
            }
        }
    )*};
}

primitives!(u8 i8 u16 i16 u32 i32 u64 i64);

/// A value that is one raw integer.
pub trait Coded: Copy {
    /// The integer.
    type Raw: Primitive;

    /// What it means.
    const KIND: &'static Kind;

    /// Believes the device.
    fn from_device(raw: Self::Raw) -> Self;

    /// The integer, unchecked.
    fn to_raw(self) -> Self::Raw;

    /// The integer to write, if it may be written.
    #[inline]
    fn to_device(self) -> Result<i128, ValueError> {
        let raw = self.to_raw().into();
        Self::KIND.check(raw).map(|()| raw)
    }

    /// Takes a checked integer that a user chose.
    fn from_user(raw: Self::Raw) -> Self {
        Self::from_device(raw)
    }
}

#[inline]
pub(super) fn store_raw(
    kind: &'static Kind,
    raw: i128,
    format: Format,
    out: &mut [u8],
) -> Result<(), ValueError> {
    format.store(
        format.pattern(raw).ok_or(kind.error(Problem::DoesNotFit))?,
        out,
    );
    Ok(())
}

impl<C: Coded> Value for C {
    const VALUE_KIND: &'static Kind = C::KIND;

    #[inline]
    fn decode(stored: &Stored<'_>) -> Self {
        C::from_device(C::Raw::narrow(stored.raw()))
    }

    #[inline]
    fn encode(self, format: Format, _: i16, out: &mut [u8]) -> Result<(), ValueError> {
        store_raw(C::KIND, self.to_device()?, format, out)
    }
}

impl Coded for bool {
    type Raw = u16;

    const KIND: &'static Kind = &Kind::BOOL;

    #[inline]
    fn from_device(raw: u16) -> Self {
        raw != 0
    }

    #[inline]
    fn to_raw(self) -> u16 {
        self.into()
    }
}
