//! A stand-in device for the tests of a generated crate.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::vec::Vec;

use crate::link::frame::Hex;
use crate::link::{Bus, Framing, Transport};

/// Answers each request with the next reply of a script, and keeps what was sent.
#[derive(Clone, Debug)]
pub struct Replay {
    framing: Framing,
    state: Arc<Mutex<State>>,
}

#[derive(Debug, Default)]
struct State {
    script: Vec<(Vec<u8>, Vec<u8>)>,
    sent: Vec<Vec<u8>>,
    unread: Vec<u8>,
    now: Duration,
}

fn bytes(hex: &str) -> Vec<u8> {
    hex.split_whitespace()
        .map(|byte| u8::from_str_radix(byte, 16).expect("a script is spaced hex"))
        .collect()
}

impl Replay {
    /// RTU requests, each with its reply, in spaced hex. An empty reply is none.
    pub fn rtu(script: &[(&str, &str)]) -> Self {
        Self::new(Framing::RtuOverTcp, script)
    }

    /// The same for Modbus TCP. Transaction ids are the client's to choose, and are not compared.
    pub fn tcp(script: &[(&str, &str)]) -> Self {
        Self::new(Framing::Tcp, script)
    }

    fn new(framing: Framing, script: &[(&str, &str)]) -> Self {
        let script = script
            .iter()
            .map(|(request, reply)| (bytes(request), bytes(reply)))
            .collect();
        Self {
            framing,
            state: Arc::new(Mutex::new(State {
                script,
                ..State::default()
            })),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn transaction_id_len(&self) -> usize {
        if self.framing == Framing::Tcp { 2 } else { 0 }
    }

    /// A bus with this device on it, which never really waits.
    pub fn bus(&self) -> Bus {
        Bus::custom(self.clone())
    }

    /// Panics unless the script's requests were sent, and no others.
    #[track_caller]
    pub fn assert_sent(&self) {
        self.assert_sent_first();
        let state = self.state();
        assert_eq!(
            state.sent.len(),
            state.script.len(),
            "more requests were sent"
        );
    }

    /// Panics unless the script's requests were the first to be sent.
    #[track_caller]
    pub fn assert_sent_first(&self) {
        let state = self.state();
        let text = |frame: &Vec<u8>| std::format!("{}", Hex(&frame[self.transaction_id_len()..]));
        let sent: Vec<_> = state
            .sent
            .iter()
            .take(state.script.len())
            .map(text)
            .collect();
        let expected: Vec<_> = state
            .script
            .iter()
            .map(|(request, _)| text(request))
            .collect();
        assert_eq!(
            sent, expected,
            "the requests (left) are not the manual's (right)"
        );
    }
}

impl Transport for Replay {
    fn framing(&self) -> Framing {
        self.framing
    }

    fn send(&mut self, frame: &[u8], _: Duration) -> io::Result<()> {
        let mut state = self.state();
        let mut reply = state
            .script
            .get(state.sent.len())
            .map(|(_, reply)| reply.clone())
            .unwrap_or_default();
        reply
            .iter_mut()
            .zip(&frame[..self.transaction_id_len()])
            .for_each(|(byte, id)| *byte = *id);
        state.sent.push(frame.to_vec());
        state.unread = reply;
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let mut state = self.state();
        if state.unread.is_empty() {
            state.now = state.now.saturating_add(timeout);
            return Err(io::ErrorKind::TimedOut.into());
        }
        let len = io::Read::read(&mut state.unread.as_slice(), buffer)?;
        state.unread.drain(..len);
        Ok(len)
    }

    fn virtual_now(&self) -> Option<Duration> {
        Some(self.state().now)
    }

    fn advance(&mut self, by: Duration) {
        let mut state = self.state();
        state.now = state.now.saturating_add(by);
    }
}
