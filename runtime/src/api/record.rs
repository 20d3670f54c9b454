//! How a generated struct of values gets its members.

use super::reading::{Reading, undecodable};
use crate::link::Failure;
use crate::ops::{AnyRoom, Store};
use crate::plan::Span;
use crate::spec::{Element, Indices, Lookup, Point};
use crate::value::{State, Stored, ValueError};

/// A struct of values that are read together.
pub trait Record: Sized {
    /// Its name, with `[]` in the place of each index.
    const NAME: &'static str;

    /// The one request that reads it best on every line, if there is one, and if no member has
    /// `addresses`, steps, or a separate scale register. It covers any block that is read whole.
    const ONE_REQUEST: Option<Span> = None;

    /// Whether a member has steps before its read.
    const HAS_STEPS: bool = false;

    /// A [`Room`](crate::ops::Room) for all its values.
    type Room: AnyRoom;

    /// Takes each member from `source`. It also serves to list them.
    fn take(source: &mut impl Source, at: Indices) -> Self;
}

/// Where the members of a [`Record`] come from.
pub trait Source: Sized {
    /// One element.
    fn point<R: Reading>(&mut self, point: &'static Point, at: Indices) -> R;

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

/// Gives what was read, and remembers the first element that was no value of its type.
pub(super) struct Decoder<L> {
    read: L,
    error: Option<ValueError>,
}

impl<L: Lookup> Decoder<L> {
    /// What `take` makes of the values in `read`, if all that it took are valid.
    #[inline(always)]
    pub fn decode<R>(read: L, take: impl FnOnce(&mut Self) -> R) -> Result<R, Failure> {
        let mut decoder = Self { read, error: None };
        let values = take(&mut decoder);
        decoder
            .error
            .map_or(Ok(values), |error| Err(undecodable(error)))
    }
}

impl<L: Lookup> Source for Decoder<L> {
    #[inline(always)]
    fn point<R: Reading>(&mut self, point: &'static Point, at: Indices) -> R {
        let (value, error) = R::take(&mut self.read, Element::new(point, at));
        if error.is_some() && self.error.is_none() {
            self.error = error;
        }
        value
    }
}

/// Adds the members of `R` to `store`, by letting it take them from a source that has nothing.
pub(super) fn list_members<R: Record>(store: &mut Store<'_>, at: Indices) -> Result<(), Failure> {
    let mut members = MemberList {
        store,
        result: Ok(()),
    };
    R::take(&mut members, at);
    members.result
}

struct MemberList<'s, 'r> {
    store: &'s mut Store<'r>,
    result: Result<(), Failure>,
}

impl MemberList<'_, '_> {
    fn add(&mut self, element: Element) {
        if self.result.is_ok() {
            self.result = self.store.add(element);
        }
    }
}

impl Source for MemberList<'_, '_> {
    fn point<R: Reading>(&mut self, point: &'static Point, at: Indices) -> R {
        let element = Element::new(point, at);
        self.add(element);
        R::take(
            &mut Stored {
                bytes: &[],
                codec: point.codec(),
                state: State::Absent,
            },
            element,
        )
        .0
    }
}

/// Gives itself, whatever is asked for.
impl Lookup for Stored<'_> {
    #[inline(always)]
    fn stored(&mut self, _: Element, _: Option<Span>) -> Stored<'_> {
        *self
    }
}
