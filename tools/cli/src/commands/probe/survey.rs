//! Reads a whole map, where it is described or one address away.

use std::time::{Duration, Instant};

use modbind_model::model::{Device, Element, Span};
use modbind_model::wire::Read;
use modbind_runtime::internal::Request;

use crate::client::reading::{self, ILLEGAL_ADDRESS, Reading};
use crate::client::{Caller, Fault, interrupt};
use crate::failure::Failure;
use crate::names::spans_of;
use crate::terminal;

/// This many requests in a row with no answer put the link in doubt.
const PATIENCE: usize = 3;

const PROGRESS_PERIOD: Duration = Duration::from_secs(1);

pub struct Surveyor<'s> {
    caller: &'s mut Caller,
    /// What a read at another address must not touch.
    off_limits: Vec<Span>,
    /// A request that the device is known to answer.
    answered: Option<Request>,
    unanswered: usize,
    /// Why no more is sent.
    dead: Option<Fault>,
}

impl<'s> Surveyor<'s> {
    pub fn new(caller: &'s mut Caller, device: &Device) -> Result<Self, Failure> {
        caller
            .open()
            .map_err(|fault| Failure::link(fault.message))?;
        let mut off_limits = spans_of(device, |point| !point.access.readable());
        // If the addresses are off by one, so are those that reading clears.
        let widen =
            |s: Span| Span::new(s.table, s.first.saturating_sub(1), s.last.saturating_add(1));
        off_limits.extend(
            spans_of(device, |point| point.read_clears)
                .into_iter()
                .map(widen),
        );
        Ok(Self {
            caller,
            off_limits,
            answered: None,
            unanswered: 0,
            dead: None,
        })
    }

    /// Whether `element` may be read `shift` addresses away.
    pub fn may_read(&self, element: &Element<'_>, shift: i16) -> bool {
        let rules = element.device.read_rules();
        let mut spans = element
            .needs()
            .into_iter()
            .map(|need| rules.widen(need.span));
        spans.all(|span| moved(span, shift).is_none_or(|span| !self.is_off_limits(span)))
    }

    fn is_off_limits(&self, span: Span) -> bool {
        self.off_limits.iter().any(|other| other.overlaps(span))
    }

    /// Reads `elements`, each `shift` addresses away from where it is described.
    pub fn read(&mut self, elements: &[Element<'_>], shift: i16) -> Result<Vec<Reading>, Failure> {
        let cost = self.caller.request_cost();
        let plan = reading::plan(elements, cost).map_err(Failure::refused)?;
        let mut progress = Progress::new(shift, plan.reads.len());
        let readings = reading::read_with(elements, cost, |read| {
            let request = self.request(read, shift)?;
            progress.advance();
            self.send(&request)
        });
        match &self.dead {
            _ if interrupt::happened() => Err(Failure::link("interrupted")),
            None if self.answered.is_some() => Ok(readings),
            Some(fault) if self.answered.is_some() => Err(Failure::link(format!(
                "giving up, because the device has stopped answering: {}",
                fault.message
            ))),
            _ => Err(Failure::link(format!(
                "giving up, because the device does not answer: {}\n\
                 Check the unit id, the line settings and the wiring.",
                readings.iter().find_map(Reading::error).unwrap_or_default()
            ))),
        }
    }

    /// What cannot be asked counts as refused, so that the rest of it is asked in parts.
    fn request(&self, read: &Read, shift: i16) -> Result<Request, Fault> {
        let allowed =
            moved(read.span, shift).filter(|&span| shift == 0 || !self.is_off_limits(span));
        let span = allowed.ok_or_else(|| Fault {
            exception: Some(ILLEGAL_ADDRESS),
            ..Fault::not_sent("no such address")
        })?;
        Ok(Request::read(span)?)
    }

    fn send(&mut self, request: &Request) -> Result<Vec<u8>, Fault> {
        if let Some(fault) = &self.dead {
            return Err(fault.clone());
        }
        let reply = self.caller.send(request);
        match silence(&reply) {
            None => (self.answered, self.unanswered) = (Some(request.clone()), 0),
            Some(_) if self.unanswered + 1 < PATIENCE => self.unanswered += 1,
            Some(fault) => {
                // Some devices ignore a request for an address that they lack.
                let known = self.answered.as_ref();
                let alive = known.is_some_and(|known| silence(&self.caller.send(known)).is_none());
                self.dead = (!alive).then(|| fault.clone());
                self.unanswered = 0;
            }
        }
        reply
    }
}

fn silence(reply: &Result<Vec<u8>, Fault>) -> Option<&Fault> {
    reply.as_ref().err().filter(|f| f.exception.is_none())
}

fn moved(span: Span, shift: i16) -> Option<Span> {
    let [first, last] = [span.first, span.last].map(|address| address.checked_add_signed(shift));
    Some(Span::new(span.table, first?, last?))
}

/// A line on stderr at the start, and then about once a second.
struct Progress {
    task: &'static str,
    planned: usize,
    sent: usize,
    shown: Option<Instant>,
}

impl Progress {
    fn new(shift: i16, planned: usize) -> Self {
        let task = match shift {
            0 => "reading",
            ..0 => "reading one address lower",
            1.. => "reading one address higher",
        };
        Self {
            task,
            planned,
            sent: 0,
            shown: None,
        }
    }

    fn advance(&mut self) {
        self.sent += 1;
        if self.shown.is_some_and(|at| at.elapsed() < PROGRESS_PERIOD) {
            return;
        }
        self.shown = Some(Instant::now());
        let (task, sent, planned) = (self.task, self.sent, self.planned);
        terminal::remark(if sent <= planned {
            format!("{task}: request {sent} of {planned}")
        } else {
            format!("{task}: request {sent}, taking refused requests apart")
        });
    }
}
