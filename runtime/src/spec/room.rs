//! Storage for a read that takes several requests, sized while compiling so that no heap is needed.

use super::source::{Exponent, Reply, ZEROS};
use super::{Indices, Point, Source};
use crate::link::Failure;
use crate::plan::{Need, Span, Table};
use crate::value::Stored;

const PLACE_BYTES: usize = 8;

/// How many places of a [`Room`] one element takes.
pub const fn places(words: u16, has_separate_scale: bool) -> usize {
    (2 * words as usize).div_ceil(PLACE_BYTES) + has_separate_scale as usize
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Unread,
    Read,
    Absent,
}

/// One element that is wanted.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    span: Span,
    /// Its scale register, where both come in one reply.
    scale: Option<Span>,
    scale_bytes: [u8; 2],
    optional: bool,
    clears: bool,
    state: State,
    place: usize,
}

impl Entry {
    const UNUSED: Self = Self {
        span: Span::new(Table::Holding, 0, 0),
        scale: None,
        scale_bytes: [0; 2],
        optional: false,
        clears: false,
        state: State::Unread,
        place: 0,
    };

    fn of(point: &Point, at: Indices) -> Result<Self, Failure> {
        let Need {
            optional, clears, ..
        } = point.need(at)?;
        let scale = point
            .joined_scale()
            .map(|scale| scale.span(at))
            .transpose()?;
        Ok(Self {
            span: point.span(at)?,
            scale,
            optional,
            clears,
            ..Self::UNUSED
        })
    }

    fn is(&self, other: &Self) -> bool {
        (self.span, self.scale, self.optional) == (other.span, other.scale, other.optional)
    }

    fn need(&self) -> Need {
        let mut need = Need::new(self.scale.map_or(self.span, |scale| self.span.hull(scale)));
        (need.optional, need.clears) = (self.optional, self.clears);
        need
    }
}

/// Room for `N` numbers; a longer value takes a place for every 8 bytes.
#[derive(Clone, Debug)]
pub struct Room<const N: usize> {
    entries: [Entry; N],
    data: [[u8; PLACE_BYTES]; N],
    needs: [Need; N],
    used: Used,
}

#[derive(Clone, Copy, Debug, Default)]
struct Used {
    entries: usize,
    places: usize,
}

/// A [`Room`] of any size.
pub trait AnyRoom {
    /// With nothing wanted.
    fn empty() -> Self;

    /// What is wanted, and scratch space for the planner.
    fn open(&mut self) -> (Wanted<'_>, &mut [Need]);
}

impl<const N: usize> AnyRoom for Room<N> {
    fn empty() -> Self {
        let needs = [Need::new(Entry::UNUSED.span); N];
        Self {
            entries: [Entry::UNUSED; N],
            data: [[0; PLACE_BYTES]; N],
            needs,
            used: Used::default(),
        }
    }

    fn open(&mut self) -> (Wanted<'_>, &mut [Need]) {
        let data = self.data.as_flattened_mut();
        (
            Wanted {
                entries: &mut self.entries,
                data,
                used: &mut self.used,
            },
            &mut self.needs,
        )
    }
}

impl<const N: usize> Room<N> {
    pub(crate) fn results(&self) -> Results<'_> {
        Results {
            entries: &self.entries[..self.used.entries],
            data: self.data.as_flattened(),
            next: 0,
        }
    }
}

/// The elements in a [`Room`], while they are being listed and read.
pub struct Wanted<'r> {
    entries: &'r mut [Entry],
    data: &'r mut [u8],
    used: &'r mut Used,
}

impl Wanted<'_> {
    pub(crate) fn add(&mut self, point: &Point, at: Indices) -> Result<(), Failure> {
        let entry = Entry::of(point, at)?;
        if self.used.places + places(point.words, point.scale_is_separate) > self.entries.len() {
            return Err(Failure::invalid("the selection is full"));
        }
        if let Some(scale) = point.separate_scale() {
            self.add(scale, at)?;
        }
        self.entries[self.used.entries] = Entry {
            place: self.used.places,
            ..entry
        };
        self.used.entries += 1;
        self.used.places += places(point.words, false);
        Ok(())
    }

    /// Forgets what was read, and lists in `scratch` what must be.
    pub(crate) fn restart<'n>(&mut self, scratch: &'n mut [Need]) -> &'n mut [Need] {
        let needs = &mut scratch[..self.used.entries];
        for (entry, need) in self.entries.iter_mut().zip(needs.iter_mut()) {
            entry.state = State::Unread;
            *need = entry.need();
        }
        needs
    }

    /// Keeps what `request` brought; `None` means that the device lacks those addresses.
    pub(crate) fn keep(&mut self, request: &Need, reply: Option<Reply<'_>>) {
        for entry in &mut self.entries[..self.used.entries] {
            let wanted = entry.need().span;
            match reply {
                _ if entry.state != State::Unread || !request.span.contains(wanted) => {}
                Some(reply) => {
                    let bytes = reply.bytes(entry.span);
                    self.data[entry.place * PLACE_BYTES..][..bytes.len()].copy_from_slice(bytes);
                    if let Some(scale) = entry.scale {
                        entry.scale_bytes.copy_from_slice(reply.bytes(scale));
                    }
                    entry.state = State::Read;
                }
                None if entry.optional && request.span == wanted => entry.state = State::Absent,
                None => {}
            }
        }
    }

    pub(crate) fn results(&self) -> Results<'_> {
        Results {
            entries: &self.entries[..self.used.entries],
            data: self.data,
            next: 0,
        }
    }
}

/// Lists the members of a record by pretending to be their source.
pub(crate) struct Lister<'w, 'r> {
    pub wanted: &'w mut Wanted<'r>,
    pub result: Result<(), Failure>,
}

impl Source for Lister<'_, '_> {
    fn stored(&mut self, point: &'static Point, at: Indices) -> Stored<'_> {
        self.result = self.result.and_then(|()| self.wanted.add(point, at));
        Stored::new(&ZEROS[..point.bytes()], point.format)
    }
}

/// The elements in a [`Room`], once they have been read.
pub(crate) struct Results<'r> {
    entries: &'r [Entry],
    data: &'r [u8],
    /// Records take their members in the order of listing, so each search starts here.
    next: usize,
}

impl<'r> Results<'r> {
    fn find(&mut self, point: &Point, at: Indices) -> Option<(Entry, &'r [u8])> {
        let wanted = Entry::of(point, at).ok()?;
        let mut order = (self.next..self.entries.len()).chain(0..self.next);
        self.next = order.find(|&index| self.entries[index].is(&wanted))?;
        let entry = self.entries[self.next];
        let bytes = &self.data[entry.place * PLACE_BYTES..][..point.bytes()];
        (entry.state != State::Unread).then_some((entry, bytes))
    }

    /// `None` if the element was not wanted, or has not been read.
    pub fn get(&mut self, point: &Point, at: Indices) -> Option<Stored<'r>> {
        let separate = match point.separate_scale() {
            Some(scale) => Some(self.find(scale, at)?),
            None => None,
        };
        let (entry, bytes) = self.find(point, at)?;
        let scale_bytes = separate.map_or(&entry.scale_bytes[..], |(_, bytes)| bytes);
        let exponent: Exponent = point
            .scale_register
            .map_or(Some(0), |scale| scale.exponent(scale_bytes));
        let absent = entry.state == State::Absent
            || separate.is_some_and(|(scale, _)| scale.state == State::Absent);
        Some(Stored {
            absent,
            ..point.stored(bytes, exponent)
        })
    }
}

impl Source for Results<'_> {
    fn stored(&mut self, point: &'static Point, at: Indices) -> Stored<'_> {
        self.get(point, at)
            .expect("a record takes the members that it listed")
    }
}
