//! The scripted line as a tokio transport, a UART and a microcontroller's clock.

use std::future::poll_fn;
use std::io;
use std::task::Poll;
use std::time::Duration;

use embedded_io::{ErrorKind, ErrorType};
use modbind_runtime::embedded::{AsyncClock, Clock};
use modbind_runtime::{AsyncTransport, Framing, Transport};
use tokio::task::yield_now;
use tokio::time::{Instant, sleep};

use crate::world::{World, ms};

#[derive(Clone)]
pub struct Fake {
    pub world: World,
    /// Set when the time is tokio's paused clock, on which tasks can wait side by side. The fake
    /// then also gives way around everything that it does, so that a call can be dropped there.
    start: Option<Instant>,
}

impl Fake {
    pub fn new(world: &World) -> Self {
        Self {
            world: world.clone(),
            start: None,
        }
    }

    pub fn on_tokio_time(world: &World) -> Self {
        Self {
            start: Some(Instant::now()),
            ..Self::new(world)
        }
    }

    fn world(&self) -> &World {
        if let Some(start) = self.start {
            self.world.state().now = start.elapsed();
        }
        &self.world
    }

    async fn give_way(&self) {
        if self.start.is_some() {
            yield_now().await;
        }
    }

    async fn write_slowly(&self, frame: &[u8]) -> io::Result<()> {
        self.give_way().await;
        self.world().write(frame)?;
        self.give_way().await;
        Ok(())
    }

    async fn input(&self) {
        while !self.world().has_input() {
            match self.start {
                Some(_) => sleep(ms(1)).await,
                // The clock moves when the bus polls its timer.
                None => yield_now().await,
            }
        }
    }
}

impl AsyncTransport for Fake {
    fn framing(&self) -> Framing {
        self.world.framing
    }

    async fn send(&mut self, frame: &[u8], _timeout: Duration) -> io::Result<()> {
        self.write_slowly(frame).await
    }

    async fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        if self.start.is_none() {
            return self.world.receive(buffer, timeout);
        }
        self.give_way().await;
        tokio::time::timeout(timeout, self.input()).await?;
        self.world.read(buffer)
    }

    async fn reconnect(&mut self, timeout: Duration) -> io::Result<()> {
        self.give_way().await;
        self.world.reconnect(timeout)
    }

    fn virtual_now(&self) -> Option<Duration> {
        self.start.is_none().then(|| self.world.now())
    }

    fn advance(&mut self, by: Duration) {
        self.world.pass(by);
    }
}

impl Clock for Fake {
    fn now(&self) -> Duration {
        self.world().now()
    }

    fn idle(&self, at_most: Duration) {
        self.world.wait_until(self.now() + at_most);
    }
}

impl AsyncClock for Fake {
    async fn sleep(&self, duration: Duration) {
        if self.start.is_some() {
            return sleep(duration).await;
        }
        let end = self.now() + duration;
        poll_fn(|_| {
            self.world.wait_until(end);
            if self.now() >= end {
                Poll::Ready(())
            } else {
                Poll::Pending
            }
        })
        .await;
    }
}

impl ErrorType for Fake {
    type Error = ErrorKind;
}

impl embedded_io::ReadReady for Fake {
    fn read_ready(&mut self) -> Result<bool, ErrorKind> {
        Ok(self.world.has_input())
    }
}

impl embedded_io::Read for Fake {
    /// A piece without bytes stands for a framing error.
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        let count = self.world.read(buffer).ok().filter(|&count| count > 0);
        count.ok_or(ErrorKind::InvalidData)
    }
}

impl embedded_io::Write for Fake {
    fn write(&mut self, frame: &[u8]) -> Result<usize, ErrorKind> {
        self.world.write(frame).or(Err(ErrorKind::BrokenPipe))?;
        Ok(frame.len())
    }

    /// Returns too soon, as many do.
    fn flush(&mut self) -> Result<(), ErrorKind> {
        Ok(())
    }
}

impl embedded_io_async::Read for Fake {
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        self.input().await;
        embedded_io::Read::read(self, buffer)
    }
}

impl embedded_io_async::Write for Fake {
    async fn write(&mut self, frame: &[u8]) -> Result<usize, ErrorKind> {
        self.write_slowly(frame)
            .await
            .or(Err(ErrorKind::BrokenPipe))?;
        Ok(frame.len())
    }

    async fn flush(&mut self) -> Result<(), ErrorKind> {
        Ok(())
    }
}
