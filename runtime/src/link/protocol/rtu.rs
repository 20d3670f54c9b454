//! Finds the reply among the bytes of an RTU line, by length and CRC rather than by silence.

use core::ops::Range;

use super::reply::Awaited;
use crate::link::frame::check_rtu;
use crate::link::{ErrorKind, Excerpt, Expect, Failure, Request};

/// The unit id and the CRC.
pub const OVERHEAD: usize = 3;

/// Why a frame with the right unit, function and CRC may yet not be the reply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// It lies inside what may be an unfinished frame. A pause shows that to be noise.
    Enclosed,
    /// It is also the beginning of the request. Only silence until the deadline rules out an echo.
    Echo,
}

/// What a search found.
#[derive(Debug, Default)]
pub struct Findings {
    /// Where the next search may begin.
    pub decided: usize,
    pub reply: Option<Range<usize>>,
    pub doubt: Option<Doubt>,
}

/// A search for the reply to one request.
pub struct Search<'a> {
    awaited: &'a Awaited,
    /// The request's frame, if it may come back and can be told from a reply.
    echo: Option<&'a [u8]>,
    /// No reply begins before this offset, though another frame may.
    stale: usize,
}

impl<'a> Search<'a> {
    /// `request` is `None` when its echo has been removed already.
    #[inline]
    pub fn new(awaited: &'a Awaited, request: Option<&'a [u8]>, stale: usize) -> Self {
        let echo = request.filter(|request| {
            matches!(awaited.expect, Expect::Counted(_))
                || awaited.pdu_len(&request[1..]) != Some(request.len() - OVERHEAD)
        });
        Self {
            awaited,
            echo,
            stale,
        }
    }

    /// Walks `bytes` from `at`, over whole frames where it can and over single bytes where not.
    #[inline]
    pub fn run(&self, bytes: &[u8], mut at: usize) -> Findings {
        let mut unfinished = None;
        let (mut reply, mut doubt) = (None, None);
        while at < bytes.len() {
            let rest = &bytes[at..];
            let fresh = at >= self.stale;
            let echo = self.echo.filter(|_| fresh).unwrap_or_default();
            let echoed = rest.iter().zip(echo).take_while(|(a, b)| a == b).count();
            let len = self.frame_len(rest);
            let whole = len.and_then(|len| rest.get(..len));
            let valid = whole.filter(|frame| check_rtu(frame).is_some());
            let ours = fresh && self.is_ours(rest);
            match valid {
                _ if echoed > 0 && echoed == echo.len() => at += echoed,
                _ if echoed == rest.len() => {
                    if ours && valid.is_some_and(|frame| frame.len() == echoed) {
                        (reply, doubt) = (Some(at..bytes.len()), Some(Doubt::Echo));
                    }
                    break;
                }
                Some(frame) if ours && echoed < frame.len() => {
                    reply = Some(at..at + frame.len());
                    doubt = unfinished.map(|_| Doubt::Enclosed);
                    break;
                }
                Some(frame) => at += frame.len(),
                // The data of the reply itself is never searched while the reply is arriving.
                None if whole.is_none() && ours && self.has_expected_len(len) => break,
                None => {
                    if len.is_some() && whole.is_none() {
                        unfinished.get_or_insert(at);
                    }
                    at += 1;
                }
            }
        }
        let decided = unfinished.unwrap_or(at);
        Findings {
            decided,
            reply,
            doubt,
        }
    }

    /// Says what came instead of a reply.
    pub fn diagnose(&self, bytes: &[u8]) -> ErrorKind {
        let mut best = ErrorKind::Timeout;
        let mut at = self.stale;
        while at < bytes.len() {
            let rest = &bytes[at..];
            let len = self.frame_len(rest);
            let whole = len.and_then(|len| rest.get(..len));
            if let Some(echo) = self.echo.filter(|echo| rest.starts_with(echo)) {
                at += echo.len();
            } else if let Some(frame) = whole.filter(|frame| check_rtu(frame).is_some()) {
                let stranger = self.awaited.stranger(frame[0], frame[1]);
                best = stranger.unwrap_or(ErrorKind::Noise(Excerpt::of(&bytes[self.stale..])));
                at += frame.len();
            } else if self.is_ours(rest) {
                return match whole {
                    Some(frame) => ErrorKind::BadCrc(Excerpt::of(frame)),
                    None => ErrorKind::Incomplete(Excerpt::of(rest)),
                };
            } else {
                if best == ErrorKind::Timeout {
                    best = ErrorKind::Noise(Excerpt::of(rest));
                }
                at += 1;
            }
        }
        best
    }

    #[inline]
    fn frame_len(&self, head: &[u8]) -> Option<usize> {
        match head {
            // Unit 0 never answers, except that it may be given as a new unit id.
            [0, ..] if self.awaited.new_unit != 0 => None,
            _ => Some(self.awaited.pdu_len(head.get(1..)?)? + OVERHEAD),
        }
    }

    fn is_ours(&self, head: &[u8]) -> bool {
        matches!(*head, [unit, function, ..] if self.awaited.stranger(unit, function).is_none())
    }

    fn has_expected_len(&self, len: Option<usize>) -> bool {
        self.awaited.expect == Expect::AnyCounted && len.is_some()
            || len == Some(self.awaited.longest_pdu() + OVERHEAD)
    }
}

/// Finds and checks the reply to `request` in `bytes`, as a bus does when nothing more comes.
/// `sent` is the request's frame. Returns the reply's data.
pub fn check_rtu_reply<'b>(
    request: &Request,
    sent: &[u8],
    bytes: &'b [u8],
) -> Result<&'b [u8], Failure> {
    let awaited = Awaited::new(sent[0], request);
    let search = Search::new(&awaited, Some(sent), 0);
    let Some(reply) = search.run(bytes, 0).reply else {
        return Err(Failure::sent(search.diagnose(bytes)));
    };
    let pdu = &bytes[reply.start + 1..reply.end - 2];
    let data = awaited.judge(pdu, request.pdu(), &[]);
    Ok(&pdu[data.map_err(Failure::sent)?..])
}
