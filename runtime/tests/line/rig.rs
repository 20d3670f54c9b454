//! Runs one test on every kind of bus.

use std::ops::Deref;
use std::time::Duration;

use modbind_runtime::embedded::Line;
use modbind_runtime::internal::{Request, Span, Target};
use modbind_runtime::{AsyncBus, AsyncLink, Bus, Framing, LinkSettings, SerialSettings, Table};

use crate::fakes::Fake;
use crate::world::{Answer, Reply, World, frame, ms, series, with_crc};
pub use crate::world::{call, finish};

/// Reads register 0 of unit 1.
pub const Q: &str = "01 03 00 00 00 01 84 0A";
/// The reply to it: 42.
pub const A: &str = "01 03 02 00 2A 39 9B";

pub fn hex(text: &str) -> Vec<u8> {
    let bytes = text
        .split_whitespace()
        .map(|byte| u8::from_str_radix(byte, 16));
    bytes.collect::<Result<_, _>>().unwrap()
}

/// An RTU frame, given without its CRC.
pub fn framed(text: &str) -> Vec<u8> {
    with_crc(&hex(text))
}

pub fn data(text: &str) -> Reply {
    Ok(hex(text))
}

#[track_caller]
pub fn message(reply: Reply) -> String {
    reply.unwrap_err().to_string()
}

pub fn line(text: &str) -> SerialSettings {
    text.parse().unwrap()
}

pub fn rtu() -> Framing {
    Framing::Rtu(line("9600 8E1"))
}

pub fn ascii() -> Framing {
    Framing::Ascii(line("9600 7E1"))
}

pub fn read(address: u16, count: u16) -> Request {
    Request::read(Span::new(Table::Holding, address, address + (count - 1))).unwrap()
}

pub fn write(address: u16, value: u16) -> Request {
    Request::write(
        Span::new(Table::Holding, address, address),
        &value.to_be_bytes(),
        false,
    )
    .unwrap()
}

pub fn busy_for(time: Duration, mut request: Request) -> Request {
    request.busy_for = time;
    request
}

pub fn target(unit: u8, settings: LinkSettings) -> Target {
    Target {
        unit,
        broadcast: false,
        settings,
    }
}

pub fn unit(unit: u8) -> Target {
    target(unit, LinkSettings::DEFAULT)
}

pub fn everyone() -> Target {
    Target {
        broadcast: true,
        ..unit(0)
    }
}

pub fn soon(bytes: Vec<u8>) -> Answer {
    vec![(ms(5), bytes)]
}

/// Byte by byte, as far apart as a USB adapter's pieces.
pub fn trickled(bytes: &[u8]) -> Answer {
    (1..)
        .zip(bytes)
        .map(|(index, &byte)| (ms(16 * index), vec![byte]))
        .collect()
}

/// The reply of a device that confirms writes, and whose registers hold its unit id and the low
/// byte of their address.
pub fn honest_reply(framing: Framing, request: &[u8]) -> Vec<u8> {
    let body = &body_of(framing, request)[..];
    let reply = match *body {
        [unit, 0x03, _, address, _, count, ..] => {
            let values = (0..count).flat_map(|offset| [unit, address.wrapping_add(offset)]);
            [unit, 0x03, 2 * count].into_iter().chain(values).collect()
        }
        _ => body[..6].to_vec(),
    };
    reply_to(framing, request, &reply)
}

/// The unit id and the PDU of a frame.
pub fn body_of(framing: Framing, frame: &[u8]) -> Vec<u8> {
    match framing {
        Framing::Tcp => frame[6..].to_vec(),
        Framing::Ascii(_) | Framing::AsciiOverTcp => {
            let pairs = frame[1..frame.len() - 4].chunks(2);
            pairs
                .flat_map(|pair| hex(std::str::from_utf8(pair).unwrap()))
                .collect()
        }
        _ => frame[..frame.len() - 2].to_vec(),
    }
}

/// The frame that answers `request` with a unit id and a PDU.
pub fn reply_to(framing: Framing, request: &[u8], body: &[u8]) -> Vec<u8> {
    frame(framing, u16::from_be_bytes([request[0], request[1]]), body)
}

impl World {
    /// Has every unit answer honestly after 5 ms, but for 0 on RTU and the dead unit 9.
    pub fn honest(framing: Framing) -> Self {
        let world = Self::new(framing);
        world.state().device = Some(Box::new(move |request| {
            match (framing, body_of(framing, request)[0]) {
                (Framing::Tcp, 0) => soon(honest_reply(framing, request)),
                (_, 0 | 9) => vec![],
                _ => soon(honest_reply(framing, request)),
            }
        }));
        world
    }

    /// Sets the answer to the next request that has none yet.
    pub fn answer(&self, answer: Answer) {
        self.state().script.push_back(answer);
    }

    /// Has the next requests answered with these unit ids and PDUs, whatever the framing.
    pub fn answer_with(&self, bodies: &[&str]) {
        let scripted = self.state().script.len();
        let sent = self.state().sent.len() + scripted;
        for (transaction, body) in (sent as u16 + 1..).zip(bodies) {
            self.answer(soon(frame(self.framing, transaction, &hex(body))));
        }
    }

    pub fn requests(&self) -> Vec<Vec<u8>> {
        self.state()
            .sent
            .iter()
            .map(|sent| sent.1.clone())
            .collect()
    }

    /// When the request of this index began.
    pub fn sent_at(&self, index: usize) -> Duration {
        self.state().sent[index].0
    }

    /// When the request of this index had left the wire.
    pub fn left_at(&self, index: usize) -> Duration {
        self.sent_at(index) + self.wire_time(self.requests()[index].len())
    }
}

/// One request on an async bus.
pub async fn call_async(
    bus: &AsyncBus<impl AsyncLink>,
    target: &Target,
    request: Request,
) -> Reply {
    series(bus.link().session(target), vec![request])
        .await
        .remove(0)
}

/// Any bus, as a function.
pub type Client = Box<dyn Fn(&Target, Request) -> Reply>;

/// A bus and the line behind it.
pub struct Rig {
    world: World,
    client: Client,
}

#[derive(Clone, Copy, Debug)]
pub enum Driver {
    Blocking,
    Tokio,
    Embedded,
    EmbeddedAsync,
}

impl Rig {
    pub fn new(driver: Driver, framing: Framing, echo: bool) -> Self {
        let world = World::honest(framing);
        let fake = Fake::new(&world);
        let client: Client = match (driver, framing) {
            (Driver::Blocking, _) => {
                let bus = Bus::custom(world.clone()).with_echo(echo);
                Box::new(move |target, request| call(&bus, target, request))
            }
            (Driver::Tokio, _) => {
                let bus = AsyncBus::custom(fake).with_echo(echo);
                Box::new(move |target, request| finish(call_async(&bus, target, request)))
            }
            (_, Framing::Rtu(serial)) => {
                let line = Line::new(fake.clone(), fake, serial).with_echo(echo);
                Box::new(move |target, request| match driver {
                    Driver::Embedded => call(&Bus::embedded(&line), target, request),
                    _ => finish(call_async(&AsyncBus::embedded(&line), target, request)),
                })
            }
            (_, Framing::Ascii(serial)) => {
                let line = Line::ascii(fake.clone(), fake, serial).with_echo(echo);
                Box::new(move |target, request| match driver {
                    Driver::Embedded => call(&Bus::embedded(&line), target, request),
                    _ => finish(call_async(&AsyncBus::embedded(&line), target, request)),
                })
            }
            _ => panic!("a UART is no network"),
        };
        Self { world, client }
    }

    pub fn call_on(&self, target: Target, request: Request) -> Reply {
        (self.client)(&target, request)
    }

    /// Sends `request` to unit 1.
    pub fn call(&self, request: Request) -> Reply {
        self.call_on(unit(1), request)
    }

    /// Checks that unit 1 is heard properly again.
    #[track_caller]
    pub fn assert_recovered(&self) {
        assert_eq!(self.call(read(0x77, 1)), data("01 77"));
    }
}

impl Deref for Rig {
    type Target = World;

    fn deref(&self) -> &World {
        &self.world
    }
}

/// Runs `test` on each driver that can carry `framing`.
pub fn on_each(framing: Framing, echo: bool, test: impl Fn(&Rig)) {
    let drivers = [
        Driver::Blocking,
        Driver::Tokio,
        Driver::Embedded,
        Driver::EmbeddedAsync,
    ];
    let count = if matches!(framing, Framing::Rtu(_) | Framing::Ascii(_)) {
        4
    } else {
        2
    };
    for &driver in &drivers[..count] {
        println!("{driver:?} on {framing:?}");
        test(&Rig::new(driver, framing, echo));
    }
}

/// At 9600 baud, and through a gateway.
pub fn on_rtu(test: impl Fn(&Rig)) {
    on_serial(&test);
    on_each(Framing::RtuOverTcp, false, &test);
}

pub fn on_serial(test: impl Fn(&Rig)) {
    on_each(rtu(), false, test);
}

pub fn on_ascii(test: impl Fn(&Rig)) {
    on_each(ascii(), false, &test);
    on_each(Framing::AsciiOverTcp, false, &test);
}

pub fn on_tcp(test: impl Fn(&Rig)) {
    on_each(Framing::Tcp, false, test);
}

pub fn on_all(test: impl Fn(&Rig)) {
    on_rtu(&test);
    on_tcp(&test);
    on_ascii(&test);
}

/// Checks that `time` is at least `least`, and over it by less than `slack`.
#[track_caller]
pub fn assert_about(time: Duration, least: Duration, slack: Duration) {
    assert!(
        least <= time && time < least + slack,
        "{time:?} is not {least:?}, or up to {slack:?} more"
    );
}
