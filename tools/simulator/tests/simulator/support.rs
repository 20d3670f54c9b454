use std::io::Read;
use std::sync::{Arc, LazyLock, Mutex};
use std::time::Duration;

use modbind_model::wire::{hex, parse_hex};
use modbind_runtime::{Framing, LinkSettings, Raw, ReplyShape};
use modbind_simulator::{Device, Model, Request, Simulator};

/// A read of `setpoint` from unit 1, and its reply. The CRCs are those of pymodbus.
pub const RTU_READ: &str = "01 03 00 00 00 01 84 0A";
pub const RTU_REPLY: &str = "01 03 02 00 D2 38 19";

/// Only a failing test waits this long.
pub const LONG_WAIT: Duration = Duration::from_secs(60);

pub fn model() -> Model {
    static MODEL: LazyLock<Model> =
        LazyLock::new(|| Model::from_yaml(include_str!("rig.yaml")).unwrap());
    MODEL.clone()
}

pub fn odd_model() -> Model {
    static MODEL: LazyLock<Model> =
        LazyLock::new(|| Model::from_yaml(include_str!("odd.yaml")).unwrap());
    MODEL.clone()
}

pub fn bytes(text: &str) -> Vec<u8> {
    parse_hex(text).unwrap()
}

/// Asserts that `expected` comes next on `stream`.
#[track_caller]
pub fn expect(stream: &mut impl Read, expected: &str) {
    let mut received = vec![0; bytes(expected).len()];
    stream.read_exact(&mut received).unwrap();
    assert_eq!(hex(&received), hex(&bytes(expected)));
}

/// A device at unit 1: by default, that of `rig.yaml`.
pub struct Rig {
    pub simulator: Simulator,
    pub device: Device,
    last: Arc<Mutex<Option<Request>>>,
}

impl Rig {
    pub fn new() -> Self {
        Self::with(model())
    }

    pub fn odd() -> Self {
        Self::with(odd_model())
    }

    pub fn of(description: &str) -> Self {
        Self::with(Model::from_yaml(description).unwrap())
    }

    fn with(model: Model) -> Self {
        let simulator = Simulator::new();
        let device = simulator.add(model, 1).unwrap();
        let last = Arc::new(Mutex::new(None));
        let kept = Arc::clone(&last);
        simulator.on_request(move |request| *kept.lock().unwrap() = Some(request.clone()));
        Self {
            simulator,
            device,
            last,
        }
    }

    /// Sends any PDU, and says what came of it.
    pub fn send(&self, framing: Framing, unit: u8, pdu: &[u8]) -> Request {
        let (bus, link) = (self.simulator.bus_with(framing), LinkSettings::DEFAULT);
        // The client has no say in what the reply should be, so its verdict means nothing.
        if unit == 0 && framing != Framing::Tcp {
            let _ = Raw::broadcast(&bus, link).call(pdu[0], &pdu[1..], ReplyShape::None, &mut []);
        } else {
            let _ = Raw::new(&bus, unit, link).call(pdu[0], &pdu[1..], ReplyShape::None, &mut []);
        }
        self.last.lock().unwrap().take().unwrap()
    }

    /// The PDU that answers `pdu` over TCP; empty if none does.
    pub fn ask_unit(&self, unit: u8, pdu: &str) -> String {
        let request = self.send(Framing::Tcp, unit, &bytes(pdu));
        request
            .reply()
            .map(|frame| hex(&frame[7..]))
            .unwrap_or_default()
    }

    #[track_caller]
    pub fn answers(&self, pdu: &str, reply: &str) {
        assert_eq!(self.ask_unit(1, pdu), hex(&bytes(reply)), "for {pdu}");
    }

    /// Asserts that a write is acknowledged.
    #[track_caller]
    pub fn accepts(&self, pdu: &str) {
        self.answers(pdu, &hex(&bytes(pdu)[..5]));
    }

    /// Why the last request to the device was refused.
    pub fn reason(&self) -> String {
        self.device
            .requests()
            .pop()
            .unwrap()
            .refusal()
            .unwrap()
            .to_string()
    }
}
