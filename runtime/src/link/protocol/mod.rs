//! The protocol core. It does no I/O: it is told of bytes and time, and says what to do next.
//!
//! A driver locks the line, calls [`Protocol::start`], and then carries out each [`Step`] and
//! hands its result to [`Protocol::advance`]. It may stop at any step, as a dropped future does.

mod call;
mod express;
mod holds;
mod inbox;
mod receiving;
mod reply;
mod rtu;
mod sending;
mod tcp;
mod timing;

use core::time::Duration;

pub use call::Call;
use call::Flight;
use holds::Holds;
use inbox::Inbox;
pub use rtu::check_rtu_reply;
use timing::{Nanos, ZERO, nanos};

use super::frame::MAX_FRAME;
use super::{ErrorKind, Excerpt, Failure, Framing, IoError, LinkSettings, Outcome, Traffic};

/// What the core asks of its surroundings.
pub trait Host {
    /// The time since any fixed moment. It is asked for only when it matters.
    fn now(&self) -> Duration;

    /// Shows bytes to whoever watches the line.
    fn observe(&self, _traffic: Traffic, _bytes: &[u8]) {}
}

#[inline]
fn report(host: &impl Host, traffic: Traffic, bytes: &[u8]) {
    #[cfg(feature = "log")]
    log::debug!(target: "modbind", "{traffic:?} {}", super::frame::Hex(bytes));
    host.observe(traffic, bytes);
}

/// What a driver does next. Each duration is the longest that the step may take.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    /// Close the connection and make it again.
    Connect(Duration),
    /// Send [`Protocol::frame`].
    Send(Duration),
    /// Read into [`Protocol::space`]. Zero asks for what has come already.
    Receive(Duration),
    /// Let others use the line for this long, then call [`Protocol::start`] again.
    Rest(Duration),
    /// Take [`Protocol::result`].
    Done,
}

/// The step whose result is due.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Idle,
    Connecting,
    Clearing,
    Sending,
    Receiving,
}

/// Every unit can be held on a host; a microcontroller has less room.
const HELD_UNITS: usize = if cfg!(feature = "std") { 256 } else { 8 };

/// The state of one line.
#[derive(Debug)]
pub struct Protocol {
    framing: Framing,
    /// Whether the adapter echoes what is sent.
    pub echo: bool,
    /// Whether sending ends only when the last bit has left, rather than when the bytes are queued.
    pub sends_to_the_end: bool,
    phase: Phase,
    /// `None` while the connection is broken.
    connected_at: Option<Nanos>,
    /// Timeouts in a row in which not one byte came.
    silent_timeouts: u8,
    /// When the last byte was sent or received. Only RTU keeps it up.
    quiet_since: Nanos,
    /// When the last byte came after a request. Only RTU keeps it up.
    heard_at: Nanos,
    /// The frame gap of the device last spoken to.
    last_gap: Nanos,
    holds: Holds<HELD_UNITS>,
    /// When the last busy device can hear a broadcast again.
    busy_until: Nanos,
    transaction: u16,
    /// The first bytes since the request that were no Modbus TCP frame.
    noise: Option<Excerpt>,
    flight: Flight,
    outbox: [u8; MAX_FRAME],
    outbox_len: usize,
    inbox: Inbox,
}

impl Protocol {
    /// A line that was opened at `now`.
    pub fn new(framing: Framing, now: Duration) -> Self {
        Self {
            framing,
            echo: false,
            sends_to_the_end: false,
            phase: Phase::Idle,
            connected_at: Some(nanos(now)),
            silent_timeouts: 0,
            quiet_since: nanos(now),
            heard_at: ZERO,
            last_gap: ZERO,
            holds: Holds::new(),
            busy_until: ZERO,
            transaction: 0,
            noise: None,
            flight: Flight::NONE,
            outbox: [0; MAX_FRAME],
            outbox_len: 0,
            inbox: Inbox::new(),
        }
    }

    /// Begins a call, or goes on with it after a rest.
    #[inline]
    pub fn start(&mut self, call: &mut Call<'_>, host: &impl Host) -> Step {
        if let Some(reason) = call.objection(self.framing) {
            call.result = Err(Failure::invalid(reason));
            return Step::Done;
        }
        match self.phase {
            Phase::Sending | Phase::Receiving => self.take_over(call, host),
            _ => self.prepare(call, host, false),
        }
    }

    /// Takes the result of a step: the number of bytes read, or else 0.
    #[inline]
    pub fn advance(
        &mut self,
        call: &mut Call<'_>,
        result: Result<usize, IoError>,
        host: &impl Host,
    ) -> Step {
        match (self.phase, result) {
            (Phase::Sending, Ok(_)) => self.sent(call, host),
            (Phase::Receiving, Ok(count)) => self.received(call, count, host),
            (Phase::Clearing, Ok(count)) => self.cleared(call, count, host),
            (Phase::Connecting | Phase::Idle, Ok(_)) => self.connected(call, host),
            (_, Err(error)) => self.broken(call, error, host),
        }
    }

    /// The bytes to send.
    #[inline]
    pub fn frame(&self) -> &[u8] {
        &self.outbox[..self.outbox_len]
    }

    /// Where to put the bytes that come. It has room for a whole frame.
    #[inline]
    pub fn space(&mut self) -> &mut [u8] {
        self.inbox.space()
    }

    /// The data of the reply to a call that is done.
    #[inline]
    pub fn result(&self, call: &Call<'_>) -> Result<&[u8], Failure> {
        match &call.result {
            Ok(data) => Ok(self.inbox.taken(data.clone())),
            Err(failure) => Err(*failure),
        }
    }

    #[inline]
    fn is_tcp(&self) -> bool {
        matches!(self.framing, Framing::Tcp)
    }

    /// Deals with the request of a call that was dropped.
    #[cold]
    fn take_over(&mut self, call: &mut Call<'_>, host: &impl Host) -> Step {
        self.flight.abandoned = true;
        if !self.is_tcp() {
            self.flight.unconfirmed |= self.phase == Phase::Sending;
            // The reply may be on its way, and nothing may be sent across it.
            self.phase = Phase::Receiving;
            return Step::Receive(Duration::ZERO);
        }
        if self.phase == Phase::Sending {
            // Half a frame may have gone out.
            self.disconnect(host);
        }
        self.fail(call, ErrorKind::Timeout, host)
    }

    fn disconnect(&mut self, host: &impl Host) {
        self.connected_at = None;
        self.inbox.clear(host);
    }

    #[cold]
    fn connected(&mut self, call: &mut Call<'_>, host: &impl Host) -> Step {
        let now = nanos(host.now());
        self.connected_at = Some(now);
        self.quiet_since = self.quiet_since.max(now);
        self.silent_timeouts = 0;
        self.prepare(call, host, false)
    }

    #[cold]
    fn broken(&mut self, call: &mut Call<'_>, error: IoError, host: &impl Host) -> Step {
        self.disconnect(host);
        let kind = ErrorKind::Io(error);
        // A connection that died while idle is no failure of this call's.
        let was_stale = !call.connected;
        match self.phase {
            Phase::Sending | Phase::Receiving => {
                if was_stale && !self.flight.abandoned && core::mem::take(&mut call.spare_retry) {
                    call.retries = call.retries.saturating_add(1);
                }
                self.fail(call, kind, host)
            }
            Phase::Clearing if was_stale => self.prepare(call, host, false),
            _ => self.retry_or_end(call, Failure::not_sent(kind)),
        }
    }

    /// Ends the flight with data, which lies at `data` in the inbox.
    #[inline]
    fn succeed(
        &mut self,
        call: &mut Call<'_>,
        data: core::ops::Range<usize>,
        host: &impl Host,
    ) -> Step {
        self.phase = Phase::Idle;
        if self.flight.busy_for > ZERO || self.flight.turnaround > ZERO {
            let mut end = nanos(host.now()).max(self.quiet_since);
            if self.flight.abandoned {
                // The reply may have lain unread for hours.
                end = end.min(self.flight.deadline);
            }
            self.leave_alone(end + self.flight.busy_for, end + self.flight.turnaround);
        }
        if self.flight.abandoned {
            return self.prepare_again(call, host);
        }
        call.result = Ok(data);
        Step::Done
    }

    /// Ends the flight without data.
    #[cold]
    fn fail(&mut self, call: &mut Call<'_>, kind: ErrorKind, host: &impl Host) -> Step {
        let (flight, failure) = (self.flight, Failure::sent(kind));
        let now = nanos(host.now());
        let turned_around = now + flight.turnaround;
        if failure.outcome == Outcome::Refused {
            self.leave_alone(ZERO, turned_around);
        } else if failure.is_last_word() {
            self.leave_alone(now.min(flight.deadline) + flight.busy_for, turned_around);
        } else {
            // The device may have had the request until the deadline, and may answer later still.
            let settled = if flight.settle > ZERO {
                flight.deadline + flight.settle
            } else {
                ZERO
            };
            self.leave_alone(
                flight.deadline + flight.busy_for,
                settled.max(turned_around),
            );
        }
        if flight.abandoned {
            return self.prepare_again(call, host);
        }
        call.sent = true;
        self.retry_or_end(call, failure)
    }

    /// Holds back requests to the flight's device, and broadcasts too while it is busy.
    fn leave_alone(&mut self, busy_until: Nanos, until: Nanos) {
        let flight = &self.flight;
        let busy_until = if flight.busy_for > ZERO {
            busy_until
        } else {
            ZERO
        };
        self.busy_until = self.busy_until.max(busy_until);
        let until = until.max(busy_until);
        if flight.broadcast {
            self.holds.hold_everyone(until);
        } else if flight.settle > ZERO || flight.turnaround > ZERO || busy_until > ZERO {
            self.holds.hold(flight.awaited.unit, until);
            self.holds.hold(flight.awaited.new_unit, until);
        }
    }

    fn retry_or_end(&mut self, call: &mut Call<'_>, mut failure: Failure) -> Step {
        if call.request.repeatable && call.retries > 0 && !failure.is_last_word() {
            call.retries -= 1;
            (call.connected, call.give_up) = (false, None);
            (call.held_until, call.overtaken) = (ZERO, 0);
            self.phase = Phase::Idle;
            // Others get their turn between attempts.
            return Step::Rest(Duration::ZERO);
        }
        if call.sent && failure.outcome == Outcome::NotSent {
            failure.outcome = Outcome::Unknown;
        }
        self.phase = Phase::Idle;
        call.result = Err(failure);
        Step::Done
    }
}

/// The planner's cost of one more request to a device on such a line.
pub fn request_cost(framing: Framing, settings: &LinkSettings) -> u32 {
    match framing {
        Framing::Rtu(serial) => settings.with_serial(serial).serial_request_cost(),
        Framing::Ascii(serial) => settings.with_serial(serial).serial_request_cost(),
        Framing::RtuOverTcp | Framing::AsciiOverTcp => settings.serial_request_cost(),
        Framing::Tcp => LinkSettings::NETWORK_REQUEST_COST,
    }
}
