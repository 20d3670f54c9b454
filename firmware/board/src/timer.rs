//! A count of microseconds from SysTick, with no interrupt.

use core::cell::Cell;

use cortex_m::peripheral::{SYST, syst::SystClkSource};

const COUNTER_MASK: u32 = 0x00FF_FFFF;
const NANOS_PER_CYCLE: u32 = 1_000_000_000 / crate::CYCLES_PER_SECOND;

/// Extends SysTick's 24 bits to 64. Left unread for over a second it falls behind, which can only
/// make a wait longer.
pub struct Timer {
    last_counter: Cell<u32>,
    micros: Cell<u64>,
    spare_nanos: Cell<u32>,
}

impl Timer {
    /// Starts counting from zero.
    pub fn start(mut systick: SYST) -> Self {
        systick.set_clock_source(SystClkSource::Core);
        systick.set_reload(COUNTER_MASK);
        systick.clear_current();
        systick.enable_counter();
        Self {
            last_counter: Cell::new(0),
            micros: Cell::new(0),
            spare_nanos: Cell::new(0),
        }
    }

    /// The time since the start.
    pub fn micros(&self) -> u64 {
        let counter = SYST::get_current();
        let cycles = self.last_counter.replace(counter).wrapping_sub(counter) & COUNTER_MASK;
        let nanos = cycles * NANOS_PER_CYCLE + self.spare_nanos.get();
        self.spare_nanos.set(nanos % 1000);
        self.micros.set(self.micros.get() + u64::from(nanos / 1000));
        self.micros.get()
    }
}
