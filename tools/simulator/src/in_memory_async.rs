//! The line in memory for async code, where tokio's timers must see the time pass.

use std::io;
use std::time::Duration;

use modbind_runtime::{AsyncBus, AsyncTransport, Framing, Transport};

use crate::Simulator;
use crate::in_memory::InMemory;

/// What a reply takes on a paused clock: one tick of tokio's timer. A paused clock moves only while
/// every task waits, so a loop of replies that took no time would stop it for ever.
const LATENCY: Duration = Duration::from_millis(1);

/// The most real time that one request waits for a delayed reply. The rest is skipped.
const LONGEST_REAL_WAIT: Duration = Duration::from_secs(2);

impl Simulator {
    /// As [`Simulator::bus`], for async code. It needs the feature `tokio`.
    ///
    /// If tokio's clock is paused, all waiting is done on that clock. If it runs, waiting takes no
    /// real time, but for the first two seconds of a [`Fault::Delay`](crate::Fault::Delay).
    #[must_use]
    pub fn async_bus(&self) -> AsyncBus {
        self.async_bus_with(Framing::RtuOverTcp)
    }

    /// As [`Simulator::bus_with`], for async code. It needs the feature `tokio`.
    #[must_use]
    pub fn async_bus_with(&self, framing: Framing) -> AsyncBus {
        let on_tokio_clock = self.clock().follow_tokio();
        AsyncBus::custom(AsyncInMemory {
            line: InMemory::new(self, framing),
            on_tokio_clock,
            real_wait_left: LONGEST_REAL_WAIT,
        })
    }
}

struct AsyncInMemory {
    line: InMemory,
    /// The clock was paused from the start, so the bus times its own rests by it too.
    on_tokio_clock: bool,
    real_wait_left: Duration,
}

impl AsyncInMemory {
    fn is_paused(&self) -> bool {
        self.line.simulator.clock().follow_tokio()
    }
}

impl AsyncTransport for AsyncInMemory {
    fn framing(&self) -> Framing {
        self.line.framing()
    }

    async fn send(&mut self, frame: &[u8], _timeout: Duration) -> io::Result<()> {
        let latency = if self.is_paused() {
            LATENCY
        } else {
            Duration::ZERO
        };
        self.real_wait_left = LONGEST_REAL_WAIT;
        self.line.deliver(frame, latency);
        Ok(())
    }

    async fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let is_paused = self.is_paused();
        let arrival = self.line.next_arrival();
        let wait = arrival.map_or(timeout, |arrival| arrival.min(timeout));
        let end = self.line.simulator.elapsed().saturating_add(wait);
        if wait.is_zero() {
            return self.line.receive(buffer, wait);
        } else if is_paused || self.on_tokio_clock {
            tokio::time::sleep(wait).await;
        } else if arrival.is_some() {
            let real = wait.min(self.real_wait_left);
            self.real_wait_left -= real;
            sleep_in_real_time(real).await;
        }
        self.line.simulator.clock().advance_to(end);
        self.line.receive(buffer, Duration::ZERO)
    }

    async fn reconnect(&mut self, timeout: Duration) -> io::Result<()> {
        self.line.reconnect(timeout)
    }

    fn virtual_now(&self) -> Option<Duration> {
        self.line.virtual_now().filter(|_| !self.on_tokio_clock)
    }

    fn advance(&mut self, by: Duration) {
        self.line.advance(by);
    }
}

/// On a thread, because this bus also works on a runtime that has no timer.
async fn sleep_in_real_time(time: Duration) {
    let (sender, done) = tokio::sync::oneshot::channel();
    // If no thread starts, the sender is dropped and the wait is skipped.
    let _ = std::thread::Builder::new().spawn(move || {
        std::thread::sleep(time);
        let _ = sender.send(());
    });
    let _ = done.await;
}
