//! Lets the tasks of one executor use a line in the order in which they ask.

use core::cell::{Cell, RefCell, RefMut};
use core::future::poll_fn;
use core::ops::{Deref, DerefMut};
use core::task::{Poll, Waker};
use core::time::Duration;

use super::clock::AsyncClock;

/// How many tasks can queue. Any more look for a place at intervals.
const PLACES: usize = 8;
const INTERVAL: Duration = Duration::from_millis(1);

pub struct Queue {
    next_ticket: Cell<u32>,
    places: RefCell<[Option<(u32, Waker)>; PLACES]>,
}

/// The use of a value. Dropping it wakes the next task.
pub struct Turn<'a, T> {
    // Dropped in this order.
    value: RefMut<'a, T>,
    _ticket: Ticket<'a>,
}

struct Ticket<'a> {
    queue: &'a Queue,
    number: u32,
}

impl Queue {
    pub const fn new() -> Self {
        Self {
            next_ticket: Cell::new(0),
            places: RefCell::new([const { None }; PLACES]),
        }
    }

    /// Takes `value` after all who asked before.
    pub async fn take<'a, T>(
        &'a self,
        value: &'a RefCell<T>,
        clock: &impl AsyncClock,
    ) -> Turn<'a, T> {
        let ticket = self.ticket();
        while self.places.borrow().iter().all(Option::is_some) {
            clock.sleep(INTERVAL).await;
        }
        let value = poll_fn(|context| {
            let age = self.age(ticket.number);
            let is_next = self.first().is_none_or(|(first, _)| age >= self.age(first));
            if let (true, Ok(value)) = (is_next, value.try_borrow_mut()) {
                return Poll::Ready(value);
            }
            ticket.wait(context.waker());
            Poll::Pending
        })
        .await;
        ticket.leave();
        Turn {
            value,
            _ticket: ticket,
        }
    }

    fn ticket(&self) -> Ticket<'_> {
        let number = self
            .next_ticket
            .replace(self.next_ticket.get().wrapping_add(1));
        Ticket {
            queue: self,
            number,
        }
    }

    /// How many tickets were given out since this one. The numbers wrap.
    fn age(&self, number: u32) -> u32 {
        self.next_ticket.get().wrapping_sub(number)
    }

    fn first(&self) -> Option<(u32, Waker)> {
        let places = self.places.borrow();
        places
            .iter()
            .flatten()
            .max_by_key(|place| self.age(place.0))
            .cloned()
    }
}

impl Ticket<'_> {
    /// There is a place: one was free when the wait began, and only its holder gives one up.
    fn wait(&self, waker: &Waker) {
        self.leave();
        let mut places = self.queue.places.borrow_mut();
        if let Some(place) = places.iter_mut().find(|place| place.is_none()) {
            *place = Some((self.number, waker.clone()));
        }
    }

    fn leave(&self) {
        for place in self.queue.places.borrow_mut().iter_mut() {
            place.take_if(|place| place.0 == self.number);
        }
    }
}

impl Drop for Ticket<'_> {
    fn drop(&mut self) {
        self.leave();
        if let Some((_, waker)) = self.queue.first() {
            waker.wake();
        }
    }
}

impl<T> Deref for Turn<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Turn<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}
