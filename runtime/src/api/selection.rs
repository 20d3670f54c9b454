use super::access::{Readable, Replies};
use super::group::read_wanted;
use super::point::reading;
use super::{Client, Point, Unicast};
use crate::error::Error;
use crate::link::{AsyncBus, AsyncLink, Bus, Failure, Link};
use crate::spec::{AnyRoom, Room};
use crate::value::{Presence, Reading};

/// Points of one device, chosen at run time and read together in the least bus time.
///
/// It needs no heap, and has room for `N` numbers. A longer value takes a place for every 8 bytes,
/// and a scale register that is read apart from its value takes one more.
#[derive(Debug)]
pub struct Selection<'a, const N: usize, B = Bus, T = Unicast> {
    client: &'a Client<B, T>,
    room: Room<N>,
}

impl<'a, const N: usize, B, T> Selection<'a, N, B, T> {
    pub(super) fn new(client: &'a Client<B, T>) -> Self {
        Self {
            client,
            room: Room::empty(),
        }
    }

    fn check_owner<V, A>(&self, point: Point<'_, V, A, B, T>) -> Result<(), Error> {
        if core::ptr::eq(point.scope.client, self.client) {
            return Ok(());
        }
        Err(point.error(Failure::invalid("the selection belongs to another device")))
    }

    /// Adds a point.
    ///
    /// # Errors
    /// If the selection is full, or the point has a bad index or is another device's.
    pub fn add<V, A: Readable>(
        &mut self,
        point: Point<'_, V, A, B, T>,
    ) -> Result<&mut Self, Error> {
        self.check_owner(point)?;
        self.room
            .open()
            .0
            .add(point.spec, point.scope.at)
            .map_err(|failure| point.error(failure))?;
        Ok(self)
    }

    /// The value that the last `read` gave for a point.
    ///
    /// # Errors
    /// If the point was not added, the last `read` did not reach it, or the device lacks it.
    pub fn get<V: Reading, A>(&self, point: Point<'_, V, A, B, T>) -> Result<V, Error> {
        self.get_optional(point)?
            .present()
            .ok_or_else(|| point.error(Failure::invalid("the device lacks this optional point")))
    }

    /// As `get`, for a point that the device may lack.
    ///
    /// # Errors
    /// If the point was not added, or the last `read` did not reach it.
    pub fn get_optional<V: Reading, A>(
        &self,
        point: Point<'_, V, A, B, T>,
    ) -> Result<Presence<V>, Error> {
        self.check_owner(point)?;
        match self.room.results().get(point.spec, point.scope.at) {
            Some(stored) if stored.absent => Ok(Presence::Absent),
            Some(stored) => reading(&stored).map(Presence::Present),
            None => Err(Failure::invalid("the selection has not read this point")),
        }
        .map_err(|failure| point.error(failure))
    }
}

macro_rules! calls {
    ($Bus:ident, $Link:ident, $manner:ident $(, $async:tt)?) => {
        impl<const N: usize, L: $Link, T> Selection<'_, N, $Bus<L>, T> {
            /// Reads every point, and forgets the values of the last time.
            ///
            /// # Errors
            /// If the link fails, or the device refuses a point that is not optional.
            pub $($async)? fn read(&mut self) -> Result<(), Error>
            where
                T: Replies,
            {
                let (mut wanted, scratch) = self.room.open();
                finish!($manner, read_wanted(self.client, &mut wanted, scratch))
                    .map_err(|failure| self.client.scope().error("a selection", failure))
            }
        }
    };
}

for_both_buses!(calls);
