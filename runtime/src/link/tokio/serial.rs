//! The blocking serial port, worked from tokio's blocking threads.

use core::time::Duration;
use std::io;
use std::sync::{Arc, Mutex, PoisonError};
use std::vec::Vec;

use tokio::task::JoinHandle;

use super::transport::AsyncTransport;
use crate::failure::is_silence;
use crate::link::blocking::serial::Serial;
use crate::link::blocking::transport::Transport;
use crate::link::frame::Framing;

/// A read cannot be cancelled, so this bounds how long a dropped one keeps the port.
const LONGEST_READ: Duration = Duration::from_millis(50);

pub struct Offloaded {
    port: Arc<Mutex<Serial>>,
    framing: Framing,
    /// The job under way, which gives the bytes that it read. It survives a dropped call.
    job: Option<JoinHandle<io::Result<Vec<u8>>>>,
}

impl Offloaded {
    pub fn new(port: Serial) -> Self {
        Self {
            framing: port.framing(),
            port: Arc::new(Mutex::new(port)),
            job: None,
        }
    }

    async fn run(
        &mut self,
        work: impl FnOnce(&mut Serial) -> io::Result<Vec<u8>> + Send + 'static,
    ) -> io::Result<Vec<u8>> {
        // A dropped call's job must end first; a failure of the port will show again.
        _ = self.finish().await;
        let port = Arc::clone(&self.port);
        let job = move || work(&mut port.lock().unwrap_or_else(PoisonError::into_inner));
        self.job = Some(tokio::task::spawn_blocking(job));
        self.finish().await
    }

    async fn finish(&mut self) -> io::Result<Vec<u8>> {
        let Some(job) = &mut self.job else {
            return Ok(Vec::new());
        };
        let result = job.await;
        self.job = None;
        result?
    }
}

impl AsyncTransport for Offloaded {
    fn framing(&self) -> Framing {
        self.framing
    }

    async fn send(&mut self, frame: &[u8], timeout: Duration) -> io::Result<()> {
        let frame = frame.to_vec();
        self.run(move |port| port.send(&frame, timeout).map(|()| Vec::new()))
            .await
            .map(drop)
    }

    async fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let read = move |port: &mut Serial| {
            let mut bytes = [0; 256];
            let count = port.receive(&mut bytes, timeout.min(LONGEST_READ))?;
            Ok(bytes[..count].to_vec())
        };
        let bytes = match self.finish().await {
            Ok(left_over) if !left_over.is_empty() => left_over,
            Err(error) if !is_silence(&error) => return Err(error),
            _ => self.run(read).await?,
        };
        io::Read::read(&mut bytes.as_slice(), buffer)
    }

    async fn reconnect(&mut self, timeout: Duration) -> io::Result<()> {
        self.run(move |port| port.reconnect(timeout).map(|()| Vec::new()))
            .await
            .map(drop)
    }
}
