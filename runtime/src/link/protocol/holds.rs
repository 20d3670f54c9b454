//! Which units are to be left alone, and until when.

use crate::link::time::Ticks;

/// Remembers a hold on each of `UNITS` units. One more is never forgotten: the hold that ends
/// first is widened to every unit to make room.
#[derive(Debug)]
pub struct Holds<const UNITS: usize> {
    units: [u8; UNITS],
    ends: [Ticks; UNITS],
    /// For each unit, how many calls in a row it has not answered.
    misses: [u8; UNITS],
    everyone: Ticks,
    /// When the last hold on one unit ends. It spares a host the search of its long table.
    last_end: Ticks,
    /// When the last busy device can hear a broadcast again.
    pub busy_until: Ticks,
    /// When no more late replies are reckoned with.
    pub settled_at: Ticks,
}

impl<const UNITS: usize> Holds<UNITS> {
    pub const fn new() -> Self {
        Self {
            units: [0; UNITS],
            ends: [0; UNITS],
            misses: [0; UNITS],
            everyone: 0,
            last_end: 0,
            busy_until: 0,
            settled_at: 0,
        }
    }

    pub fn hold(&mut self, unit: u8, until: Ticks) {
        let slot = self.slot(unit).unwrap_or_else(|| self.evict());
        if let Some(end) = self.ends.get_mut(slot) {
            (self.units[slot], *end) = (unit, until.max(*end));
        }
        self.last_end = self.last_end.max(until);
    }

    fn evict(&mut self) -> usize {
        let mut first = 0;
        for slot in 1..UNITS {
            if Some(&self.ends[slot]) < self.ends.get(first) {
                first = slot;
            }
        }
        let first = first % UNITS;
        self.hold_everyone(self.ends[first]);
        self.misses[first] = 0;
        first
    }

    pub fn hold_everyone(&mut self, until: Ticks) {
        self.everyone = self.everyone.max(until);
    }

    /// Counts from a zero that is `seconds` later.
    #[cfg(feature = "embedded")]
    pub fn shift(&mut self, seconds: u32) {
        use crate::link::time::shifted;
        for end in &mut self.ends {
            *end = shifted(*end, seconds);
        }
        self.everyone = shifted(self.everyone, seconds);
        self.last_end = shifted(self.last_end, seconds);
        self.busy_until = shifted(self.busy_until, seconds);
        self.settled_at = shifted(self.settled_at, seconds);
    }

    /// When `unit` may be asked again. Any moment up to `now` means at once.
    #[inline]
    pub fn end(&self, unit: u8, now: Ticks) -> Ticks {
        if now >= self.last_end {
            return self.everyone;
        }
        self.everyone.max(self.record(unit).0)
    }

    /// Whether every hold has ended.
    pub const fn are_over(&self, now: Ticks) -> bool {
        now >= self.last_end && now >= self.everyone
    }

    /// When the last hold on `unit` ends or ended, and how many calls in a row it has not answered.
    pub fn record(&self, unit: u8) -> (Ticks, u8) {
        self.slot(unit)
            .map_or((0, 0), |slot| (self.ends[slot], self.misses[slot]))
    }

    /// Counts a call that `unit` has `missed`, or starts again from zero.
    pub fn count_call(&mut self, unit: u8, missed: bool) {
        if let Some(slot) = self.slot(unit) {
            self.misses[slot] = if missed {
                self.misses[slot].saturating_add(1)
            } else {
                0
            };
        }
    }

    #[inline(always)] // So that the compiler knows that the slot is in range.
    fn slot(&self, unit: u8) -> Option<usize> {
        (0..UNITS).find(|&slot| self.units[slot] == unit)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_table_holds_everyone_rather_than_forget() {
        let mut holds = Holds::<2>::new();
        holds.hold(1, 30);
        holds.hold(2, 10);
        assert_eq!(holds.end(9, 0), 0);
        holds.hold(3, 20);
        assert_eq!(
            [1, 2, 3, 9].map(|unit| holds.end(unit, 0)),
            [30, 10, 20, 10]
        );
    }

    #[test]
    fn a_shorter_hold_does_not_end_a_longer_one() {
        let mut holds = Holds::<2>::new();
        holds.hold(1, 30);
        holds.hold(1, 10);
        assert_eq!(holds.end(1, 5), 30);
    }

    #[test]
    fn a_unit_does_not_inherit_the_misses_of_the_one_that_it_replaces() {
        let mut holds = Holds::<1>::new();
        holds.hold(1, 10);
        holds.count_call(1, true);
        assert_eq!(holds.record(1), (10, 1));
        holds.hold(2, 20);
        assert_eq!(holds.record(2), (20, 0));
    }
}
