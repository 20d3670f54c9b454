//! A line with no socket, on which waiting only moves a virtual clock.

use std::io;
use std::time::Duration;

use modbind_runtime::{self as runtime, Bus, Transport};

use crate::Simulator;
use crate::framing::Framing;

impl Simulator {
    /// A bus to these devices in memory, with RTU frames and each device's own line speed.
    ///
    /// Its gaps, rests and timeouts pass at once and add to [`Simulator::elapsed`]. Each call makes
    /// a new client, so clone the bus to share one.
    #[must_use]
    pub fn bus(&self) -> Bus {
        self.bus_with(runtime::Framing::RtuOverTcp)
    }

    /// As [`Simulator::bus`], with Modbus TCP frames or a line of one speed.
    #[must_use]
    pub fn bus_with(&self, framing: runtime::Framing) -> Bus {
        Bus::custom(InMemory::new(self, framing))
    }

    /// As [`Simulator::bus`], for async code. It needs the feature `tokio`.
    #[cfg(feature = "tokio")]
    #[must_use]
    pub fn async_bus(&self) -> runtime::AsyncBus {
        self.async_bus_with(runtime::Framing::RtuOverTcp)
    }

    /// As [`Simulator::bus_with`], for async code. It needs the feature `tokio`.
    #[cfg(feature = "tokio")]
    #[must_use]
    pub fn async_bus_with(&self, framing: runtime::Framing) -> runtime::AsyncBus {
        runtime::AsyncBus::custom(InMemory::new(self, framing))
    }
}

struct InMemory {
    simulator: Simulator,
    framing: runtime::Framing,
    /// Bytes on their way to the client, by the time at which they arrive.
    coming: Vec<(Duration, Vec<u8>)>,
}

impl InMemory {
    fn new(simulator: &Simulator, framing: runtime::Framing) -> Self {
        Self {
            simulator: simulator.clone(),
            framing,
            coming: Vec::new(),
        }
    }
}

impl Transport for InMemory {
    fn framing(&self) -> runtime::Framing {
        self.framing
    }

    fn send(&mut self, frame: &[u8], _timeout: Duration) -> io::Result<()> {
        let framing = match self.framing {
            runtime::Framing::Tcp => Framing::Tcp,
            _ => Framing::Rtu,
        };
        let now = self.simulator.elapsed();
        // The bus hands over one whole frame at a time, so there is none to search for.
        let answer = self.simulator.answer(framing, frame.to_vec(), now);
        self.coming.extend(answer.echo.map(|echo| (now, echo)));
        self.coming.extend(
            answer
                .reply
                .map(|reply| (now.saturating_add(answer.delay), reply)),
        );
        self.coming.sort_by_key(|(time, _)| *time);
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let deadline = self.simulator.elapsed().saturating_add(timeout);
        let Some((time, bytes)) = self
            .coming
            .first_mut()
            .filter(|(time, _)| *time <= deadline)
        else {
            self.simulator.advance_to(deadline);
            return Err(io::ErrorKind::TimedOut.into());
        };
        self.simulator.advance_to(*time);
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
        self.simulator
            .advance_to(self.simulator.elapsed().saturating_add(by));
    }
}

#[cfg(feature = "tokio")]
impl runtime::AsyncTransport for InMemory {
    fn framing(&self) -> runtime::Framing {
        self.framing
    }

    async fn send(&mut self, frame: &[u8], timeout: Duration) -> io::Result<()> {
        Transport::send(self, frame, timeout)
    }

    async fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        Transport::receive(self, buffer, timeout)
    }

    async fn reconnect(&mut self, timeout: Duration) -> io::Result<()> {
        Transport::reconnect(self, timeout)
    }

    fn virtual_now(&self) -> Option<Duration> {
        Transport::virtual_now(self)
    }

    fn advance(&mut self, by: Duration) {
        Transport::advance(self, by);
    }
}
