//! From the start of a call until its request is on the line.

use super::reply::Awaited;
use super::timing::{Nanos, Pace, ZERO, from_nanos, nanos, wait};
use super::{Call, Flight, Host, Phase, Protocol, Step, report, rtu};
use crate::link::frame::{self, MAX_FRAME};
use crate::link::{ErrorKind, Expect, Failure, Framing, Traffic};

/// How much sooner a call returns to the line for each time that it was overtaken.
const HEAD_START: Nanos = from_nanos(5_000_000);
const MOST_HEAD_STARTS: u8 = 20;

impl Protocol {
    /// Finds what stands between `call` and the line. `clear` says that a read just found nothing.
    #[inline]
    pub(super) fn prepare(&mut self, call: &mut Call<'_>, host: &impl Host, clear: bool) -> Step {
        let settings = &call.target.settings;
        let now = nanos(host.now());
        let mut rest = self.holds.remaining(call.target.unit, now);
        if call.target.broadcast {
            rest = rest.max(self.busy_until - now);
        }
        if let Some(connected_at) = self.connected_at {
            rest = rest.max(connected_at + nanos(settings.connect_delay) - now);
        }
        if rest > ZERO {
            return self.rest(call, now, rest);
        }
        if self.connected_at.is_none() {
            (self.phase, call.connected) = (Phase::Connecting, true);
            return Step::Connect(wait(nanos(settings.timeout)));
        }
        if !self.is_tcp() {
            return self.prepare_rtu(call, host, now, clear);
        }
        // A read can be sent again if the peer has closed the socket. A write has to look first.
        if !clear && !call.request.repeatable {
            return self.listen(call, now, ZERO, ZERO);
        }
        self.frame_tcp(call);
        self.launch_tcp(call, now);
        report(host, Traffic::Sent, self.frame());
        Step::Send(wait(self.flight.allowance))
    }

    /// Waits out a hold. All who wait for it wake at once, and the same one could win every time.
    /// So a call that has lost comes back early, and keeps the line until the hold ends.
    #[cold]
    fn rest(&mut self, call: &mut Call<'_>, now: Nanos, rest: Nanos) -> Step {
        if call.held_until > ZERO && now + rest > call.held_until {
            call.overtaken = MOST_HEAD_STARTS.min(call.overtaken + 1);
        }
        (call.held_until, call.give_up) = (now + rest, None);
        let head_start = match self.connected_at {
            Some(_) => HEAD_START * from_nanos(call.overtaken.into()),
            None => ZERO,
        };
        if rest <= head_start {
            self.phase = Phase::Clearing;
            return Step::Receive(wait(rest));
        }
        self.phase = Phase::Idle;
        Step::Rest(wait(rest - head_start))
    }

    /// [`Self::prepare`] for the rare paths, which need not each have a copy of it.
    #[inline(never)]
    pub(super) fn prepare_again(&mut self, call: &mut Call<'_>, host: &impl Host) -> Step {
        self.prepare(call, host, false)
    }

    #[inline(never)]
    fn prepare_rtu(
        &mut self,
        call: &mut Call<'_>,
        host: &impl Host,
        now: Nanos,
        clear: bool,
    ) -> Step {
        let pace = self.pace(call);
        let own_gap = nanos(call.target.settings.frame_gap);
        let gap = pace.silence.max(own_gap).max(self.last_gap);
        let remaining = self.quiet_since + gap - now;
        if !clear || remaining > ZERO {
            return self.listen(call, now, remaining, pace.wire_time(MAX_FRAME) + gap);
        }
        // What came just now may be the head of a frame whose tail must not be searched.
        if now - self.quiet_since > pace.longest_pause() {
            self.inbox.clear(host);
        }
        self.inbox.discard(self.inbox.decided, host);
        self.inbox.stale = self.inbox.bytes().len();
        self.last_gap = own_gap;
        self.launch_rtu(call, now, pace);
        report(host, Traffic::Sent, self.frame());
        Step::Send(wait(self.flight.allowance))
    }

    fn pace(&self, call: &Call<'_>) -> Pace {
        match self.framing {
            Framing::Rtu(serial) => Pace::of(serial),
            _ => Pace::of(call.target.settings.serial),
        }
    }

    /// Listens for `span` before sending. Input may hold the call up for its timeout and `grace`.
    fn listen(&mut self, call: &mut Call<'_>, now: Nanos, span: Nanos, grace: Nanos) -> Step {
        let timeout = nanos(call.target.settings.timeout);
        call.give_up.get_or_insert(now + span + timeout + grace);
        self.phase = Phase::Clearing;
        Step::Receive(wait(span))
    }

    /// Takes what came before the request was sent.
    #[inline(never)]
    pub(super) fn cleared(&mut self, call: &mut Call<'_>, count: usize, host: &impl Host) -> Step {
        if count > 0 {
            let now = nanos(host.now());
            self.inbox.fill(count);
            self.quiet_since = self.quiet_since.max(now);
            self.silent_timeouts = 0;
            self.pass_over_stale(call, host);
            if call.give_up.is_some_and(|give_up| now >= give_up) {
                return self.retry_or_end(call, Failure::not_sent(ErrorKind::LineBusy));
            }
        }
        self.prepare(call, host, count == 0)
    }

    #[inline]
    pub(super) fn frame_tcp(&mut self, call: &Call<'_>) {
        let (target, request) = (call.target, call.request);
        self.transaction = self.transaction.wrapping_add(1);
        self.outbox_len = frame::tcp(
            self.transaction,
            target.unit,
            request.pdu(),
            &mut self.outbox,
        )
        .len();
        self.phase = Phase::Sending;
    }

    pub(super) fn launch_tcp(&mut self, call: &Call<'_>, now: Nanos) {
        let (target, request) = (call.target, call.request);
        let allowance = nanos(target.settings.timeout);
        self.noise = None;
        self.flight = Flight {
            awaited: Awaited::new(target.unit, request),
            allowance,
            deadline: now + allowance,
            // Transaction ids tell late replies apart, unless a gateway mixes them up.
            settle: target.settings.settle.map_or(ZERO, nanos),
            busy_for: nanos(request.busy_for),
            turnaround: nanos(target.settings.frame_gap),
            ..Flight::NONE
        };
    }

    fn launch_rtu(&mut self, call: &Call<'_>, now: Nanos, pace: Pace) {
        let (target, request) = (call.target, call.request);
        let settings = &target.settings;
        let mut awaited = Awaited::new(target.unit, request);
        if target.broadcast {
            (awaited.unit, awaited.expect) = (0, Expect::Nothing);
        }
        let answered = awaited.expect != Expect::Nothing;
        self.outbox_len = frame::rtu(awaited.unit, request.pdu(), &mut self.outbox).len();
        let sending = pace.wire_time(self.outbox_len);
        let timeout = nanos(settings.timeout);
        let allowance = sending + timeout + pace.wire_time(awaited.longest_pdu() + rtu::OVERHEAD);
        self.quiet_since = now + sending;
        self.phase = Phase::Sending;
        self.flight = Flight {
            awaited,
            broadcast: target.broadcast,
            echo_due: self.echo,
            abandoned: false,
            unconfirmed: false,
            allowance,
            deadline: now + allowance,
            patience: pace.longest_pause().min(timeout / from_nanos(2)),
            settle: if answered {
                settings.settle.map_or(timeout, nanos)
            } else {
                ZERO
            },
            busy_for: nanos(request.busy_for),
            turnaround: if answered {
                ZERO
            } else {
                nanos(settings.broadcast_delay)
            },
        };
    }

    /// The transport has taken the request.
    #[inline]
    pub(super) fn sent(&mut self, call: &mut Call<'_>, host: &impl Host) -> Step {
        let remaining = if self.is_tcp() {
            self.flight.allowance
        } else {
            self.sent_rtu(call, host)
        };
        if !self.flight.listens() {
            return self.succeed(call, 0..0, host);
        }
        self.phase = Phase::Receiving;
        Step::Receive(wait(remaining))
    }

    /// Counts from now, since the thread may have been held up before it could send. Returns the
    /// time until the deadline.
    #[inline(never)]
    pub(super) fn sent_rtu(&mut self, call: &Call<'_>, host: &impl Host) -> Nanos {
        let now = nanos(host.now());
        let sending = self.pace(call).wire_time(self.outbox_len);
        self.quiet_since = if self.sends_to_the_end {
            now
        } else {
            now + sending
        };
        self.flight.deadline = self.quiet_since + (self.flight.allowance - sending);
        self.flight.deadline - now
    }
}
