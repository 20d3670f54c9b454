//! Reads any bytes as the script of a hostile line. The fuzz targets share it.

use std::time::Duration;

use modbind_runtime::internal::{Expect, Request, Span, Target};
use modbind_runtime::{Bus, Framing, LinkSettings, Table};

use crate::world::{Answer, World, call, frame, ms};

const CALLS: u16 = 4;

/// Gives zeros when the bytes run out.
struct Script<'a>(&'a [u8]);

impl Script<'_> {
    fn byte(&mut self) -> u8 {
        let (&first, rest) = self.0.split_first().unwrap_or((&0, &[]));
        self.0 = rest;
        first
    }

    fn bytes(&mut self, count: usize) -> Vec<u8> {
        (0..count).map(|_| self.byte()).collect()
    }

    fn request(&mut self) -> Request {
        let (kind, size) = (self.byte() % 10, self.byte());
        let size = if size < 0xF0 { size % 4 } else { 122 };
        let span = Span::new(Table::Holding, 0x0200, 0x0200 + u16::from(size));
        let custom = |expect| Request::custom(0x41, &vec![size; size.into()], expect);
        let request = match kind {
            0..3 => Request::read(span),
            3 => Request::write(span, &vec![size; span.bytes() as usize], false),
            4 => custom(Expect::Echo(size)),
            5 => custom(Expect::Fixed(size * 2)),
            6 => custom(Expect::AnyCounted),
            7 => custom(Expect::Nothing),
            8 => custom(Expect::CountedAfter(size % 4)),
            _ => custom(Expect::Open(size % 4)),
        };
        request.unwrap()
    }

    /// Noise, frames that are right or nearly so, and hang-ups, cut up and delayed.
    fn answer(&mut self, framing: Framing, transaction: u16, request: &Request) -> Answer {
        let (mut answer, mut time) = (Answer::new(), Duration::ZERO);
        for _ in 0..self.byte() % 6 {
            let (kind, len) = (self.byte() % 16, usize::from(self.byte()));
            let head = [1, request.pdu()[0]];
            let body = match (kind % 4, request.expect) {
                (0, Expect::Counted(count)) => {
                    [&head[..], &[count], &self.bytes(count.into())].concat()
                }
                (0, Expect::Fixed(count)) => [&head[..], &self.bytes(count.into())].concat(),
                (0 | 1, _) => [&[1], request.pdu()].concat(),
                (2, _) => [&head[..], &self.bytes(len % 8)].concat(),
                _ => self.bytes(len),
            };
            let bytes = match kind {
                0..10 => frame(framing, transaction, &body),
                10..15 => body,
                _ => vec![self.byte(); len * 4],
            };
            if bytes.is_empty() {
                answer.push((time, Vec::new()));
            }
            let (piece, pause) = (1 + usize::from(self.byte()), self.byte() % 64);
            for piece in bytes.chunks(piece) {
                time += ms(pause.into());
                answer.push((time, piece.to_vec()));
            }
        }
        answer
    }
}

/// Whether `stream` holds the reply to `sent` that has `data`.
fn holds_reply(
    framing: Framing,
    stream: &[u8],
    sent: &[u8],
    request: &Request,
    data: &[u8],
) -> bool {
    let pdu = request.pdu();
    let body = match request.expect {
        Expect::Counted(count) => [&[1, pdu[0], count], data].concat(),
        Expect::AnyCounted => [&[1, pdu[0], data.len() as u8], data].concat(),
        Expect::Echo(count) => [&[1], &pdu[..=count.into()]].concat(),
        Expect::Fixed(_) | Expect::CountedAfter(_) | Expect::Open(_) => {
            [&[1, pdu[0]], data].concat()
        }
        Expect::Nothing => return data.is_empty(),
    };
    if framing == Framing::Tcp {
        let mut windows = stream.windows(6 + body.len());
        return windows.any(|window| window[..4] == sent[..4] && window[6..] == body);
    }
    let frame = frame(framing, 0, &body);
    let is_text = frame.ends_with(b"\r\n");
    stream
        .windows(frame.len())
        .any(|window| window == frame || is_text && window.eq_ignore_ascii_case(&frame))
}

/// Makes some calls on the line that `script` describes, and returns how many succeeded.
///
/// # Panics
/// If a call outlasts its deadlines, repeats a write, or returns what the line never said.
pub fn endure(framing: Framing, script: &[u8]) -> usize {
    let mut script = Script(script);
    let options = script.byte();
    let world = World::new(framing);
    let bus = Bus::custom(world.clone()).with_echo(options % 8 == 7);
    let settings = LinkSettings::DEFAULT
        .with_timeout(ms(200))
        .with_long_mbap_length(options & 8 != 0);
    let target = Target {
        unit: 1,
        broadcast: false,
        settings,
    };
    let mut successes = 0;
    for _ in 0..CALLS {
        let request = script.request();
        let before = world.state().sent.len();
        let start = world.now();
        let answer = script.answer(framing, before as u16 + 1, &request);
        world.state().script = [answer].into();
        let reply = call(&bus, &target, request.clone());

        let state = world.state();
        assert!(
            state.now - start < ms(4000),
            "the call took {:?}",
            state.now - start
        );
        assert!(state.sent.len() - before <= 1 + usize::from(request.repeatable));
        if let Ok(data) = &reply {
            let (heard, sent) = (&state.heard, &state.sent.last().unwrap().1);
            assert!(
                holds_reply(framing, heard, sent, &request, data),
                "{data:02X?} from {heard:02X?}"
            );
            assert!(
                !matches!(request.expect, Expect::Counted(len) | Expect::Fixed(len) if data.len() != len.into())
            );
            successes += 1;
        }
    }
    successes
}
