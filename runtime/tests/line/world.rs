//! A scripted line on a virtual clock.

use std::collections::VecDeque;
use std::io;
use std::pin::pin;
use std::sync::{Arc, Mutex, MutexGuard};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use modbind_runtime::internal::{Failure, Request, Session, Target};
use modbind_runtime::{Bus, Framing, Link, Transport};

pub const fn ms(milliseconds: u64) -> Duration {
    Duration::from_millis(milliseconds)
}

/// Adds a CRC, worked out bit by bit as the standard describes, apart from the runtime's tables.
pub fn with_crc(bytes: &[u8]) -> Vec<u8> {
    let shift = |crc: u16, _| (crc >> 1) ^ ((crc & 1) * 0xA001);
    let crc = bytes.iter().fold(0xFFFF, |crc, &byte| {
        (0..8).fold(crc ^ u16::from(byte), shift)
    });
    [bytes, &crc.to_le_bytes()].concat()
}

/// The ASCII frame of a unit id and a PDU, worked out apart from the runtime.
pub fn in_ascii(bytes: &[u8]) -> Vec<u8> {
    let sum: u32 = bytes.iter().map(|&byte| u32::from(byte)).sum();
    let lrc = (0x100 - sum % 0x100) as u8;
    let digits: String = bytes
        .iter()
        .chain([&lrc])
        .map(|byte| format!("{byte:02X}"))
        .collect();
    format!(":{digits}\r\n").into_bytes()
}

/// The frame of a unit id and a PDU.
pub fn frame(framing: Framing, transaction: u16, body: &[u8]) -> Vec<u8> {
    let header = [transaction, 0, body.len() as u16].map(u16::to_be_bytes);
    match framing {
        Framing::Tcp => [header.as_flattened(), body].concat(),
        Framing::Ascii(_) | Framing::AsciiOverTcp => in_ascii(body),
        _ => with_crc(body),
    }
}

/// Bytes that come so long after the end of a request. No bytes at all close the connection.
pub type Answer = Vec<(Duration, Vec<u8>)>;

type Device = Box<dyn FnMut(&[u8]) -> Answer + Send>;

#[derive(Default)]
pub struct State {
    pub now: Duration,
    /// What is on its way, by time of arrival.
    pub coming: VecDeque<(Duration, Vec<u8>)>,
    /// The answers to the next requests. When they run out, `device` answers.
    pub script: VecDeque<Answer>,
    pub device: Option<Device>,
    /// Each request and when it began.
    pub sent: Vec<(Duration, Vec<u8>)>,
    /// What has been read since the last request.
    pub heard: Vec<u8>,
    pub reconnects: usize,
    pub unplugged: bool,
}

#[derive(Clone)]
pub struct World {
    pub framing: Framing,
    state: Arc<Mutex<State>>,
}

impl World {
    pub fn new(framing: Framing) -> Self {
        let state = Arc::default();
        Self { framing, state }
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    pub fn now(&self) -> Duration {
        self.state().now
    }

    pub fn pass(&self, time: Duration) {
        self.state().now += time;
    }

    /// How long bytes of 11 bits take to send.
    pub fn wire_time(&self, bytes: usize) -> Duration {
        match self.framing {
            Framing::Rtu(serial) | Framing::Ascii(serial) => {
                Duration::from_secs(11 * bytes as u64) / serial.baud
            }
            _ => Duration::ZERO,
        }
    }

    pub fn schedule(&self, answer: Answer, after: Duration) {
        let mut state = self.state();
        for (delay, bytes) in answer {
            let at = state.now + after + delay;
            let place = state.coming.partition_point(|other| other.0 <= at);
            state.coming.insert(place, (at, bytes));
        }
    }

    /// Moves the clock on to `end`, or to the next arrival if that is sooner.
    pub fn wait_until(&self, end: Duration) {
        let mut state = self.state();
        let mut arrivals = state.coming.iter().map(|arrival| arrival.0);
        let next = arrivals.find(|&at| at > state.now);
        state.now = next.map_or(end, |at| at.min(end)).max(state.now);
    }

    pub fn has_input(&self) -> bool {
        let state = self.state();
        state.coming.front().is_some_and(|next| next.0 <= state.now)
    }

    pub fn write(&self, frame: &[u8]) -> io::Result<()> {
        let mut state = self.state();
        if state.unplugged {
            return Err(io::ErrorKind::BrokenPipe.into());
        }
        let now = state.now;
        state.sent.push((now, frame.to_vec()));
        state.heard.clear();
        let scripted = state.script.pop_front();
        let answer = scripted.or_else(|| Some(state.device.as_mut()?(frame)));
        drop(state);
        self.schedule(answer.unwrap_or_default(), self.wire_time(frame.len()));
        Ok(())
    }

    /// Reads one piece that has come.
    pub fn read(&self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.has_input() {
            return Err(io::ErrorKind::TimedOut.into());
        }
        let State { coming, heard, .. } = &mut *self.state();
        let piece = &mut coming[0].1;
        let count = piece.len().min(buffer.len());
        buffer[..count].copy_from_slice(piece.drain(..count).as_slice());
        heard.extend(&buffer[..count]);
        if piece.is_empty() {
            coming.pop_front();
        }
        Ok(count)
    }
}

impl Transport for World {
    fn framing(&self) -> Framing {
        self.framing
    }

    fn send(&mut self, frame: &[u8], _timeout: Duration) -> io::Result<()> {
        self.write(frame)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        if !self.has_input() {
            self.wait_until(self.now() + timeout);
        }
        self.read(buffer)
    }

    fn reconnect(&mut self, _timeout: Duration) -> io::Result<()> {
        let mut state = self.state();
        if state.unplugged {
            return Err(io::ErrorKind::NotFound.into());
        }
        state.reconnects += 1;
        if self.framing == Framing::Tcp {
            state.coming.clear();
        }
        Ok(())
    }

    fn virtual_now(&self) -> Option<Duration> {
        Some(self.now())
    }

    fn advance(&mut self, by: Duration) {
        self.pass(by);
    }
}

/// The data of a reply, or why there is none.
pub type Reply = Result<Vec<u8>, Failure>;

/// Sends some requests in one session.
pub async fn series(mut session: impl Session, requests: Vec<Request>) -> Vec<Reply> {
    let mut replies = Vec::new();
    for request in &requests {
        replies.push(session.send(request).await.map(<[u8]>::to_vec));
    }
    replies
}

/// On the virtual clock, polling is all that it takes for time to pass.
pub fn finish<T>(future: impl Future<Output = T>) -> T {
    let mut future = pin!(future);
    loop {
        if let Poll::Ready(result) = future
            .as_mut()
            .poll(&mut Context::from_waker(Waker::noop()))
        {
            return result;
        }
    }
}

/// One request on a blocking bus.
pub fn call(bus: &Bus<impl Link>, target: &Target, request: Request) -> Reply {
    finish(series(bus.link().session(target), vec![request])).remove(0)
}
