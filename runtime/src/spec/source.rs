use super::{Indices, Point};
use crate::plan::Span;
use crate::value::{Reading, Stored};

/// Stands in for data that was not read. No point is longer.
pub(crate) static ZEROS: [u8; 250] = [0; 250];

/// A struct of values that are read together.
pub trait Record: Sized {
    /// Its name, with `[]` in the place of each index.
    const NAME: &'static str;

    /// The one request that reads it best on every line, if there is one. It is planned, and so
    /// covers any block that must be read whole.
    const ONE_REQUEST: Option<Span> = None;

    /// A [`Room`](super::Room) for all its values.
    type Room: super::AnyRoom;

    /// Takes each member from `source`. It also serves to list them, with a source of zeros.
    fn take(source: &mut impl Source, at: Indices) -> Self;
}

/// Where the members of a [`Record`] come from.
pub trait Source: Sized {
    /// The stored form of one element.
    fn stored(&mut self, point: &'static Point, at: Indices) -> Stored<'_>;

    /// One element.
    #[inline(always)]
    fn point<R: Reading>(&mut self, point: &'static Point, at: Indices) -> R {
        R::take(&self.stored(point, at))
    }

    /// A whole array, numbered from `first`.
    #[inline]
    fn array<R: Reading, const N: usize>(
        &mut self,
        point: &'static Point,
        at: Indices,
        first: u16,
    ) -> [R; N] {
        core::array::from_fn(|position| self.point(point, at.and(first + position as u16)))
    }

    /// One block.
    #[inline]
    fn block<R: Record>(&mut self, at: Indices) -> R {
        R::take(self, at)
    }

    /// Every repeat of a block, numbered from `first`.
    #[inline]
    fn blocks<R: Record, const N: usize>(&mut self, at: Indices, first: u16) -> [R; N] {
        core::array::from_fn(|position| R::take(self, at.and(first + position as u16)))
    }
}

/// The content of a scale register; `None` if it is missing.
pub(crate) type Exponent = Option<i16>;

impl Point {
    #[inline(always)]
    pub(crate) fn stored<'a>(&self, bytes: &'a [u8], exponent: Exponent) -> Stored<'a> {
        let missing = exponent.is_none() || self.is_missing(bytes);
        Stored {
            exponent: exponent.unwrap_or(0),
            missing,
            ..Stored::new(bytes, self.format)
        }
    }

    /// Reads this point as a scale register.
    pub(crate) fn exponent(&self, bytes: &[u8]) -> Exponent {
        let raw = self
            .format
            .raw(self.format.load(bytes))
            .filter(|_| !self.is_missing(bytes))?;
        Some(raw.min(i16::MAX.into()) as i16)
    }
}

/// The data of one checked reply.
#[derive(Clone, Copy)]
pub(crate) struct Reply<'a> {
    pub span: Span,
    pub data: &'a [u8],
}

impl<'a> Reply<'a> {
    /// The bytes of one element, which the request was planned to cover.
    #[inline(always)]
    pub fn bytes(&self, span: Span) -> &'a [u8] {
        let offset = usize::from(span.first - self.span.first);
        if span.table.holds_bits() {
            return if self.data[offset / 8] >> (offset % 8) & 1 == 1 {
                &[1]
            } else {
                &[0]
            };
        }
        &self.data[2 * offset..][..span.bytes() as usize]
    }

    #[inline(always)]
    fn bytes_of(&self, point: &Point, at: Indices) -> &'a [u8] {
        self.bytes(
            point
                .span(at)
                .expect("indices are checked before the request is sent"),
        )
    }

    /// The exponent of `point`: from this reply if its scale register is here, or else `separate`.
    #[inline(always)]
    pub fn exponent(&self, point: &Point, at: Indices, separate: Exponent) -> Exponent {
        match point.joined_scale() {
            Some(scale) => scale.exponent(self.bytes_of(scale, at)),
            None => separate,
        }
    }

    #[inline(always)]
    pub fn element(&self, point: &Point, at: Indices, separate: Exponent) -> Stored<'a> {
        point.stored(self.bytes_of(point, at), self.exponent(point, at, separate))
    }
}

impl Source for Reply<'_> {
    #[inline(always)]
    fn stored(&mut self, point: &'static Point, at: Indices) -> Stored<'_> {
        self.element(point, at, Some(0))
    }
}
