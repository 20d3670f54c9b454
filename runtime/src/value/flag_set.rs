//! Flags that take more than 64 bits.

use core::fmt;
use core::marker::PhantomData;

use super::{Codec, Coded, Kind, Primitive, Problem, Stored, Value, ValueError, padded};
use crate::codec::Row;

/// The flags `F` that are set in `BYTES` bytes. A bit that has no name is `F::Unknown(bit)`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FlagSet<F, const BYTES: usize> {
    /// The lowest bit first.
    bits: [u8; BYTES],
    flag: PhantomData<fn() -> F>,
}

impl<F: Coded, const BYTES: usize> FlagSet<F, BYTES> {
    /// Whether `flag` is set.
    #[must_use]
    pub fn contains(&self, flag: F) -> bool {
        self.has(flag.to_raw().into() as usize)
    }

    /// With `flag` set or cleared.
    ///
    /// # Errors
    /// If it is an unknown flag that lies past the last bit.
    pub fn with(self, flag: F, set: bool) -> Result<Self, ValueError> {
        self.with_bit(flag.to_raw().into() as usize, set)
    }

    pub(super) fn with_bit(mut self, bit: usize, set: bool) -> Result<Self, ValueError> {
        let byte = self
            .bits
            .get_mut(bit / 8)
            .ok_or(F::KIND.error(Problem::DoesNotFit))?;
        *byte = *byte & !(1 << (bit % 8)) | u8::from(set) << (bit % 8);
        Ok(self)
    }

    /// The flags that are set, the lowest bit first.
    pub fn iter(&self) -> impl Iterator<Item = F> {
        self.numbers()
            .map(|bit| F::from_device(F::Raw::narrow(bit as i128)))
    }

    /// Whether no flag is set.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.numbers().next().is_none()
    }

    fn has(&self, bit: usize) -> bool {
        self.bits
            .get(bit / 8)
            .is_some_and(|byte| byte >> (bit % 8) & 1 == 1)
    }

    pub(super) fn numbers(&self) -> impl Iterator<Item = usize> {
        (0..8 * BYTES).filter(|&bit| self.has(bit))
    }
}

impl<F, const BYTES: usize> Default for FlagSet<F, BYTES> {
    fn default() -> Self {
        Self {
            bits: [0; BYTES],
            flag: PhantomData,
        }
    }
}

impl<F: Coded, const BYTES: usize> Value for FlagSet<F, BYTES> {
    const VALUE_KIND: &'static Kind = &F::KIND.shape(super::Shape::WideFlags(F::KIND.names()));

    type Storage = [u8; BYTES];

    fn decode(stored: &Stored<'_>) -> Self {
        let mut set = Self::default();
        let row = Row::stored(stored.bytes, stored.codec.format);
        for bit in stored
            .codec
            .flags_in(row)
            .take_while(|&bit| bit < 8 * BYTES)
        {
            set.bits[bit / 8] |= 1 << (bit % 8);
        }
        set
    }

    fn encode(self, codec: Codec, out: &mut [u8]) -> Result<(), ValueError> {
        let mut row = [0; BYTES];
        for (index, mask) in self
            .numbers()
            .filter_map(|bit| codec.format.flag_position(bit, BYTES))
        {
            row[index] |= mask;
        }
        codec.store_row(Row::new(&row), out)
    }
}

impl<F: Coded, const BYTES: usize> fmt::Display for FlagSet<F, BYTES> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        padded(f, |f| F::KIND.show_wide_flags(self.numbers(), f))
    }
}

impl<F: Coded, const BYTES: usize> fmt::Debug for FlagSet<F, BYTES> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{self}]")
    }
}

crate::__defmt_by_display!([F: Coded, const BYTES: usize] FlagSet<F, BYTES>);
