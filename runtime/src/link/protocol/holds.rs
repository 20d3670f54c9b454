//! Which units are to be left alone, and until when.

use super::timing::{Nanos, ZERO};

/// Remembers a hold on each of `UNITS` units. One more is never forgotten: the hold that ends
/// first is widened to every unit to make room.
#[derive(Debug)]
pub struct Holds<const UNITS: usize> {
    units: [u8; UNITS],
    ends: [Nanos; UNITS],
    everyone: Nanos,
    last_end: Nanos,
}

impl<const UNITS: usize> Holds<UNITS> {
    pub const fn new() -> Self {
        Self {
            units: [0; UNITS],
            ends: [ZERO; UNITS],
            everyone: ZERO,
            last_end: ZERO,
        }
    }

    pub fn hold(&mut self, unit: u8, until: Nanos) {
        let slot = self.slot(unit).unwrap_or_else(|| {
            let slot = (0..UNITS).min_by_key(|&slot| self.ends[slot]).unwrap_or(0);
            self.hold_everyone(self.ends[slot]);
            self.units[slot] = unit;
            slot
        });
        self.ends[slot] = self.ends[slot].max(until);
        self.last_end = self.last_end.max(until);
    }

    pub fn hold_everyone(&mut self, until: Nanos) {
        self.everyone = self.everyone.max(until);
        self.last_end = self.last_end.max(until);
    }

    /// How long `unit` must still be left alone.
    #[inline]
    pub fn remaining(&mut self, unit: u8, now: Nanos) -> Nanos {
        if now >= self.last_end {
            self.last_end = ZERO;
            return ZERO;
        }
        let own = self.slot(unit).map_or(ZERO, |slot| self.ends[slot]);
        own.max(self.everyone) - now
    }

    /// Whether every hold has been seen to end.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.last_end == ZERO
    }

    fn slot(&self, unit: u8) -> Option<usize> {
        self.units.iter().position(|&held| held == unit)
    }
}

#[cfg(test)]
mod tests {
    use super::super::timing::from_nanos as at;
    use super::*;

    #[test]
    fn a_full_table_holds_everyone_rather_than_forget() {
        let mut holds = Holds::<2>::new();
        holds.hold(1, at(30));
        holds.hold(2, at(10));
        assert_eq!(holds.remaining(9, at(0)), at(0));
        holds.hold(3, at(20));
        let remaining = [1, 2, 3, 9].map(|unit| holds.remaining(unit, at(0)).0);
        assert_eq!(remaining, [30, 10, 20, 10]);
    }

    #[test]
    fn a_shorter_hold_does_not_end_a_longer_one() {
        let mut holds = Holds::<2>::new();
        holds.hold(1, at(30));
        holds.hold(1, at(10));
        assert_eq!(holds.remaining(1, at(5)), at(25));
    }
}
