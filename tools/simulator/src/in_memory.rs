//! A line with no socket, on which waiting moves a virtual clock.

use std::io;
use std::time::Duration;

use modbind_runtime::{Bus, Framing, Transport};

use crate::Simulator;

impl Simulator {
    /// A bus to these devices in memory, with RTU frames and each device's own line speed.
    ///
    /// Its gaps, rests and timeouts pass at once and add to [`Simulator::elapsed`]. Each call makes
    /// a new client, so clone the bus to share one.
    #[must_use]
    pub fn bus(&self) -> Bus {
        self.bus_with(Framing::RtuOverTcp)
    }

    /// As [`Simulator::bus`], with Modbus TCP or ASCII frames, or a line of one speed.
    #[must_use]
    pub fn bus_with(&self, framing: Framing) -> Bus {
        Bus::custom(InMemory::new(self, framing))
    }
}

pub(crate) struct InMemory {
    pub simulator: Simulator,
    framing: Framing,
    /// Bytes on their way to the client, by the time at which they arrive.
    coming: Vec<(Duration, Vec<u8>)>,
}

impl InMemory {
    pub fn new(simulator: &Simulator, framing: Framing) -> Self {
        Self {
            simulator: simulator.clone(),
            framing,
            coming: Vec::new(),
        }
    }

    /// Carries out a request. Its reply comes after `latency` and any injected delay.
    pub fn deliver(&mut self, frame: &[u8], latency: Duration) {
        let now = self.simulator.elapsed();
        // The bus hands over one whole frame at a time, so there is none to search for.
        let answer = self.simulator.answer(self.framing, frame, now);
        let due = now.saturating_add(latency).saturating_add(answer.delay);
        self.coming.extend(answer.echo.map(|echo| (now, echo)));
        self.coming.extend(answer.reply.map(|reply| (due, reply)));
        self.coming.sort_by_key(|(time, _)| *time);
    }

    /// How long it is until the next bytes arrive, if any are on their way.
    #[cfg(feature = "tokio")]
    pub fn next_arrival(&self) -> Option<Duration> {
        let (time, _) = self.coming.first()?;
        Some(time.saturating_sub(self.simulator.elapsed()))
    }
}

impl Transport for InMemory {
    fn framing(&self) -> Framing {
        self.framing
    }

    fn send(&mut self, frame: &[u8], _timeout: Duration) -> io::Result<()> {
        self.deliver(frame, Duration::ZERO);
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let deadline = self.simulator.elapsed().saturating_add(timeout);
        let Some((time, bytes)) = self
            .coming
            .first_mut()
            .filter(|(time, _)| *time <= deadline)
        else {
            self.simulator.clock().advance_to(deadline);
            return Err(io::ErrorKind::TimedOut.into());
        };
        self.simulator.clock().advance_to(*time);
        let len = bytes.len().min(buffer.len());
        buffer[..len].copy_from_slice(bytes.drain(..len).as_slice());
        if bytes.is_empty() {
            self.coming.remove(0);
        }
        Ok(len)
    }

    fn reconnect(&mut self, _timeout: Duration) -> io::Result<()> {
        self.coming.clear();
        Ok(())
    }

    fn virtual_now(&self) -> Option<Duration> {
        Some(self.simulator.elapsed())
    }

    fn advance(&mut self, by: Duration) {
        let mut clock = self.simulator.clock();
        let then = clock.now().saturating_add(by);
        clock.advance_to(then);
    }
}
