//! The virtual clock of the buses in memory.

use std::time::Duration;

/// It moves when a bus waits, and along with tokio's clock while that is paused.
#[derive(Default)]
pub struct Clock {
    now: Duration,
    /// Where tokio's paused clock stood when it was last looked at.
    #[cfg(feature = "tokio")]
    followed: Option<tokio::time::Instant>,
}

impl Clock {
    pub fn now(&mut self) -> Duration {
        #[cfg(feature = "tokio")]
        if self.followed.is_some() {
            self.follow_tokio();
        }
        self.now
    }

    pub fn advance_to(&mut self, time: Duration) {
        self.now = time.max(self.now());
    }

    /// Catches up with tokio's clock if that is paused, and says whether it is.
    #[cfg(feature = "tokio")]
    pub fn follow_tokio(&mut self) -> bool {
        let Some(now) = paused_instant() else {
            return false;
        };
        let before = self.followed.replace(now).unwrap_or(now);
        self.now = self.now.saturating_add(now - before);
        true
    }
}

/// Tokio has no call for this, so we see whether its clock stands still while the real one moves.
#[cfg(feature = "tokio")]
fn paused_instant() -> Option<tokio::time::Instant> {
    let before = tokio::time::Instant::now();
    let real = std::time::Instant::now();
    while std::time::Instant::now() == real {
        std::hint::spin_loop();
    }
    (tokio::time::Instant::now() == before).then_some(before)
}
