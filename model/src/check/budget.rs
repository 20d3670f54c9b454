//! Keeps a description within its limit of elements.

use std::cell::Cell;

use crate::diagnostic::{Log, Place};
use crate::parse::limits;

/// Bounds the work that a few lines can ask for, through arrays, blocks and shared types.
pub(super) struct Budget<'a> {
    log: &'a Log,
    /// How many devices share the limit.
    variants: usize,
    spent: Cell<u64>,
}

impl<'a> Budget<'a> {
    pub fn new(log: &'a Log, variants: usize) -> Self {
        Self {
            log,
            variants,
            spent: Cell::new(0),
        }
    }

    pub fn is_spent(&self) -> bool {
        self.spent.get() > (limits::ELEMENTS / self.variants) as u64
    }

    pub fn spend(&self, place: Place, amount: u64) -> Option<()> {
        let was_spent = self.is_spent();
        self.spent.set(self.spent.get().saturating_add(amount));
        if self.is_spent() && !was_spent {
            let message = format!(
                "the description passes the limit of {} elements here",
                limits::ELEMENTS
            );
            let draft = self.log.error(place, message).note("every address counts, with arrays unrolled, as do group members and copied enum values");
            if self.variants > 1 {
                draft.note(format!(
                    "each of its {} variants may have {}",
                    self.variants,
                    limits::ELEMENTS / self.variants
                ));
            }
        }
        (!self.is_spent()).then_some(())
    }
}
