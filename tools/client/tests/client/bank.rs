//! A bank of registers that knows no description, so that it shares no mistake with the client.

use std::collections::{HashMap, VecDeque};
use std::io;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use modbind_client::{Bus, Description, Device};
use modbind_model::wire::{hex, parse_hex};
use modbind_runtime::{Framing, Transport};

type Hook = Box<dyn FnMut(&mut State, u16, u16) + Send>;

#[derive(Default)]
pub struct State {
    /// Holding and input registers are the same here.
    pub registers: HashMap<u16, u16>,
    /// The unit id that is answered; none if it is zero.
    pub unit: u8,
    coils: HashMap<u16, bool>,
    requests: Vec<String>,
    /// Replies that take the place of the usual ones, by the start of their request.
    scripted: Vec<(String, String)>,
    on_write: Option<Hook>,
    outgoing: VecDeque<u8>,
    now: Duration,
}

#[derive(Clone)]
pub struct Bank(Arc<Mutex<State>>);

/// A description from the sections that follow its name.
#[track_caller]
pub fn describe(sections: &str) -> Description {
    Description::from_yaml(&format!("format: 1\nname: test\n{sections}")).unwrap()
}

/// That device as unit 1, and the bank behind it.
#[track_caller]
pub fn device(sections: &str) -> (Device, Bank) {
    let bank = Bank(Arc::default());
    bank.state().unit = 1;
    let bus = Bus::custom(bank.clone());
    (Device::new(&bus, 1, &describe(sections)), bank)
}

fn words(bytes: &[u8]) -> Vec<u16> {
    let pairs = bytes.as_chunks().0.iter();
    pairs.map(|pair| u16::from_be_bytes(*pair)).collect()
}

impl Bank {
    pub fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap()
    }

    /// Fills registers from `address` on.
    pub fn set(&self, address: u16, content: &str) -> &Self {
        let words = words(&parse_hex(content).unwrap());
        self.state().registers.extend((address..).zip(words));
        self
    }

    /// Answers the next request that starts with `request` by `reply`, or not at all if that is empty.
    pub fn answer(&self, request: &str, reply: &str) -> &Self {
        self.state().scripted.push((request.into(), reply.into()));
        self
    }

    /// Runs `hook` after each register that is written, with its address and content.
    pub fn on_write(&self, hook: impl FnMut(&mut State, u16, u16) + Send + 'static) {
        self.state().on_write = Some(Box::new(hook));
    }

    /// The PDUs since the last call. One for another unit than 1 has that unit's id before it.
    pub fn requests(&self) -> Vec<String> {
        std::mem::take(&mut self.state().requests)
    }

    /// As [`requests`](Self::requests), less the reads.
    pub fn writes(&self) -> Vec<String> {
        let is_read = |pdu: &str| pdu.rsplit(": ").next().unwrap() < "05";
        (self.requests().into_iter().filter(|pdu| !is_read(pdu))).collect()
    }

    pub fn elapsed(&self) -> Duration {
        self.state().now
    }
}

impl State {
    fn store(&mut self, address: u16, word: u16) {
        self.registers.insert(address, word);
        if let Some(mut hook) = self.on_write.take() {
            hook(self, address, word);
            self.on_write = Some(hook);
        }
    }

    fn reply(&mut self, pdu: &[u8]) -> Vec<u8> {
        let mut scripted = self.scripted.iter();
        if let Some(index) = scripted.position(|(start, _)| hex(pdu).starts_with(start)) {
            return parse_hex(&self.scripted.remove(index).1).unwrap();
        }
        match (pdu[0], &words(&pdu[1..])[..]) {
            (0x01, &[address, 1]) => vec![1, 1, (self.coils.get(&address) == Some(&true)).into()],
            (0x03 | 0x04, &[first, count]) => {
                let word = |address| self.registers.get(&address).copied().unwrap_or(0);
                let data = (first..first + count).flat_map(|at| word(at).to_be_bytes());
                [pdu[0], 2 * count as u8].into_iter().chain(data).collect()
            }
            (0x05, &[address, state]) => {
                self.coils.insert(address, state == 0xFF00);
                pdu.to_vec()
            }
            (0x06, &[address, word]) => {
                self.store(address, word);
                pdu.to_vec()
            }
            (0x10, &[first, ..]) => {
                for (address, word) in (first..).zip(words(&pdu[6..])) {
                    self.store(address, word);
                }
                pdu[..5].to_vec()
            }
            _ => pdu.to_vec(),
        }
    }
}

impl Transport for Bank {
    fn framing(&self) -> Framing {
        Framing::Tcp
    }

    fn send(&mut self, frame: &[u8], _: Duration) -> io::Result<()> {
        let (mut state, unit, pdu) = (self.state(), frame[6], &frame[7..]);
        let prefix = if unit == 1 {
            String::new()
        } else {
            format!("{unit}: ")
        };
        state.requests.push(prefix + &hex(pdu));
        let reply = if unit == state.unit {
            state.reply(pdu)
        } else {
            Vec::new()
        };
        if !reply.is_empty() {
            let head = [frame[0], frame[1], 0, 0, 0, reply.len() as u8 + 1, unit];
            state.outgoing.extend(head.into_iter().chain(reply));
        }
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let mut state = self.state();
        if state.outgoing.is_empty() {
            state.now += timeout;
            return Err(io::ErrorKind::TimedOut.into());
        }
        io::Read::read(&mut state.outgoing, buffer)
    }

    fn virtual_now(&self) -> Option<Duration> {
        Some(self.elapsed())
    }

    fn advance(&mut self, by: Duration) {
        self.state().now += by;
    }
}
