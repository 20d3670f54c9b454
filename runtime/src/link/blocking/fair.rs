//! A lock that serves threads in the order in which they ask.

use core::ops::{Deref, DerefMut};
use core::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};

/// With a plain `Mutex`, a thread that polls in a loop takes the lock back before a waiter wakes.
///
/// A panic does not poison it: the protocol core can be left at any step.
pub struct FairLock<T> {
    value: Mutex<T>,
    queue: Queue,
}

#[derive(Default)]
struct Queue {
    next: AtomicUsize,
    serving: AtomicUsize,
    /// The thread that runs its caller's code while it holds the lock, and its ticket.
    keeper: Mutex<Option<(ThreadId, usize)>>,
    moved: Condvar,
}

pub struct Guard<'a, T> {
    // Dropped in this order.
    value: MutexGuard<'a, T>,
    turn: Turn<'a, T>,
}

struct Turn<'a, T>(&'a FairLock<T>);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<T> FairLock<T> {
    pub fn new(value: T) -> Self {
        Self {
            value: Mutex::new(value),
            queue: Queue::default(),
        }
    }

    /// `None` if this thread [keeps](Guard::keep) the lock already, and would wait for itself.
    #[inline]
    pub fn lock(&self) -> Option<Guard<'_, T>> {
        let Queue { next, serving, .. } = &self.queue;
        let serving = serving.load(SeqCst);
        if next
            .compare_exchange(serving, serving.wrapping_add(1), SeqCst, SeqCst)
            .is_err()
        {
            if self.queue.is_kept_by_this_thread() {
                return None;
            }
            self.queue.wait();
        }
        Some(self.enter())
    }

    #[inline]
    fn enter(&self) -> Guard<'_, T> {
        Guard {
            turn: Turn(self),
            value: lock(&self.value),
        }
    }
}

impl Queue {
    fn this_turn(&self) -> Option<(ThreadId, usize)> {
        Some((thread::current().id(), self.serving.load(SeqCst)))
    }

    #[cold]
    fn is_kept_by_this_thread(&self) -> bool {
        *lock(&self.keeper) == self.this_turn()
    }

    fn wait(&self) {
        let ticket = self.next.fetch_add(1, SeqCst);
        drop(
            self.moved
                .wait_while(lock(&self.keeper), |_| self.serving.load(SeqCst) != ticket),
        );
    }

    #[cold]
    fn wake(&self) {
        // Taking the mutex lets a waiter that has just looked at `serving` fall asleep first.
        drop(lock(&self.keeper));
        self.moved.notify_all();
    }
}

impl<T> Guard<'_, T> {
    /// Notes that code which might ask for the lock again is about to run.
    #[inline]
    pub fn keep(&self) {
        let queue = &self.turn.0.queue;
        *lock(&queue.keeper) = queue.this_turn();
    }

    /// Lets go of the lock while `meanwhile` runs, and then queues for it again.
    pub fn unlocked(self, meanwhile: impl FnOnce()) -> Self {
        let fair = self.turn.0;
        drop(self);
        meanwhile();
        fair.queue.wait();
        fair.enter()
    }
}

impl<T> Drop for Turn<'_, T> {
    #[inline]
    fn drop(&mut self) {
        let queue = &self.0.queue;
        let serving = queue.serving.fetch_add(1, SeqCst).wrapping_add(1);
        if queue.next.load(SeqCst) != serving {
            queue.wake();
        }
    }
}

impl<T> Deref for Guard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Guard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;

    #[test]
    fn waiters_are_served_in_order_and_before_the_last_holder() {
        let order = &FairLock::new(Vec::new());
        thread::scope(|scope| {
            let held = order.lock().unwrap();
            for waiter in 1..=4 {
                scope.spawn(move || order.lock().unwrap().push(waiter));
                while order.queue.next.load(SeqCst) <= waiter {
                    thread::yield_now();
                }
            }
            drop(held);
            assert_eq!(*order.lock().unwrap(), [1, 2, 3, 4]);
        });
    }
}
