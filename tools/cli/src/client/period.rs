//! The times at which a repeated read or command is due.

use std::time::{Duration, Instant};

use super::interrupt;

/// Gives the number of each round when it is due, until Ctrl-C.
pub struct Rounds {
    period: Duration,
    numbers: std::ops::Range<u64>,
    due: Instant,
}

impl Rounds {
    /// One round, unless there is a period or a count.
    pub fn new(every: Option<Duration>, count: Option<u64>) -> Self {
        let endless = every.map(|_| u64::MAX);
        Self {
            period: every.unwrap_or_default(),
            numbers: 0..count.or(endless).unwrap_or(1),
            due: Instant::now(),
        }
    }

    pub fn are_several(&self) -> bool {
        self.numbers.end > 1
    }
}

impl Iterator for Rounds {
    type Item = u64;

    fn next(&mut self) -> Option<u64> {
        let number = self.numbers.next()?;
        if number > 0 {
            self.due = next_due(self.due, self.period, Instant::now());
        }
        interrupt::sleep_until(self.due);
        (!interrupt::happened()).then_some(number)
    }
}

/// A round's own time does not stretch the period, and rounds that were missed are not made up for.
fn next_due(last_due: Instant, period: Duration, now: Instant) -> Instant {
    (last_due + period).max(now)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_period_runs_from_one_start_to_the_next() {
        let start = Instant::now();
        let at = |millis| start + Duration::from_millis(millis);
        let period = Duration::from_millis(500);
        assert_eq!(next_due(at(0), period, at(120)), at(500));
        assert_eq!(next_due(at(500), period, at(2300)), at(2300));
        assert_eq!(next_due(at(2300), period, at(2310)), at(2800));
    }
}
