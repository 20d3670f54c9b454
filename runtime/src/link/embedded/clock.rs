//! The time on a microcontroller.

use core::time::Duration;

/// The time on a microcontroller.
pub trait Clock {
    /// The time since any fixed moment. It must not wrap, and should count in microseconds: a
    /// frame gap can come out short by one tick.
    fn now(&self) -> Duration;

    /// Called while a blocking bus has nothing to do. It may sleep for `at_most`, provided that no
    /// byte from the UART is lost meanwhile. By default it returns at once.
    fn idle(&self, _at_most: Duration) {
        core::hint::spin_loop();
    }
}

/// A clock that an async bus can wait on.
pub trait AsyncClock: Clock {
    /// Ends when `duration` has passed.
    fn sleep(&self, duration: Duration) -> impl Future<Output = ()>;
}
