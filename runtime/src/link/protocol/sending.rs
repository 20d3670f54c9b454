//! From the start of a call until its request is on the line.

use super::{Call, Flight, Protocol, State, Step};
use crate::failure::ErrorKind;
use crate::link::frame::{Awaited, LineFramer};
use crate::link::host::{Host, Traffic};
use crate::link::time::{LONGEST_WAIT, ROUNDING, Ticks, micros, span};
use crate::pdu::{Expect, MAX_PDU};

/// How much sooner a call returns to the line for each time that it was overtaken.
const HEAD_START: Ticks = micros(5000);
const MOST_HEAD_STARTS: u8 = 20;

/// The longest pause inside a frame, beyond the standard's. USB adapters make pauses of 16 ms.
const ADAPTER_PAUSE: Ticks = micros(50_000);

impl<F: LineFramer> Protocol<F> {
    /// Finds what stands between `call` and the line. `clear` says that a read just found nothing.
    pub(super) fn prepare(&mut self, call: &mut Call<'_>, host: &impl Host, clear: bool) -> Step {
        let (now, tcp) = (host.now(), self.is_tcp());
        let settings = &call.target.settings;
        self.state = State::Idle;
        if settings.backoff && !call.sent && now < self.backoff_end(call) {
            call.fail_unsent(ErrorKind::BackingOff);
            return Step::Done;
        }
        let hold_end = self.hold_end(call, now);
        if now < hold_end {
            return self.rest(call, host, hold_end - now);
        }
        if !self.connected {
            (self.state, call.connected) = (State::Connecting, true);
            return call.step(Step::Connect, span(&settings.timeout));
        }
        if tcp {
            // A read can be sent again if the peer has closed the socket. A write has to look
            // first, and so has a request that an old reply could pass for.
            if !clear && (!call.request.repeatable || self.reply_owed || call.relies_on_order(tcp))
            {
                return self.listen(call, now, now, 0);
            }
        } else {
            let own_gap = span(&settings.frame_gap);
            let gap = self.pace.frame_gap.max(own_gap).max(self.last_gap);
            let gap_end = self.quiet_since + gap + ROUNDING;
            if !clear || now < gap_end {
                let longest_frame = self.frame_time(MAX_PDU);
                return self.listen(call, now, gap_end.max(now), longest_frame + gap);
            }
            // What came just now may be the head of a frame whose tail must not be searched.
            let paused = now - self.quiet_since > ADAPTER_PAUSE + self.pace.frame_gap;
            let passed = if paused {
                self.inbox.len()
            } else {
                self.inbox.decided
            };
            self.inbox.discard(passed, host);
            self.last_gap = own_gap;
        }
        self.launch(call, host, now)
    }

    /// When a unit that has stopped answering is asked again.
    fn backoff_end(&self, call: &Call<'_>) -> Ticks {
        let (missed_at, misses) = self.holds.record(call.target.unit);
        if misses < 2 {
            return 0;
        }
        let attempts = 1 + Ticks::from(call.target.settings.retries);
        let factor = attempts * if misses == 2 { 10 } else { 20 };
        let attempt = self.sending_time(call) + self.reply_time(call);
        missed_at + attempt.min(LONGEST_WAIT / factor) * factor
    }

    #[inline]
    fn hold_end(&self, call: &Call<'_>, now: Ticks) -> Ticks {
        let (target, tcp) = (call.target, self.is_tcp());
        let mut end = self.holds.end(target.unit, now);
        if target.broadcast {
            end = end.max(self.holds.busy_until);
        } else if call.takes_any_unit(tcp) && call.relies_on_order(tcp) {
            // Any unit's late reply could pass for this one.
            end = end.max(self.holds.settled_at);
        }
        if self.connected {
            end = end.max(self.connected_at + span(&target.settings.connect_delay));
        }
        end
    }

    /// Waits out a hold. All who wait for it wake at once, and the same one could win every time.
    /// So a call that has lost comes back early, and keeps the line until the hold ends.
    #[cold]
    fn rest<H: Host>(&mut self, call: &mut Call<'_>, _: &H, rest: Ticks) -> Step {
        call.give_up = 0;
        if !H::SHARED || !self.connected {
            return call.step(Step::Rest, rest);
        }
        let head_start = |call: &Call<'_>| HEAD_START * Ticks::from(call.overtaken);
        if core::mem::replace(&mut call.rested, true) && rest > head_start(call) + ROUNDING {
            call.overtaken = MOST_HEAD_STARTS.min(call.overtaken + 1);
        }
        if rest <= head_start(call) {
            self.state = State::Clearing;
            return call.step(Step::Receive, rest);
        }
        call.step(Step::Rest, rest - head_start(call))
    }

    /// Listens until `end` before sending. Input may hold the call up for its timeout and `grace`.
    fn listen(&mut self, call: &mut Call<'_>, now: Ticks, end: Ticks, grace: Ticks) -> Step {
        if call.give_up == 0 {
            call.give_up = 1 + end + span(&call.target.settings.timeout) + grace;
        }
        self.state = State::Clearing;
        call.step(Step::Receive, end - now)
    }

    /// Takes what came before the request was sent.
    #[inline(never)]
    pub(super) fn cleared(&mut self, call: &mut Call<'_>, count: usize, host: &impl Host) -> Step {
        if count > 0 {
            let now = host.now();
            self.inbox.fill(count);
            self.quiet_since = self.quiet_since.max(now);
            self.silent_timeouts = 0;
            self.pass_over_stale(call, host);
            if call.give_up > 0 && now >= call.give_up {
                call.fail_unsent(ErrorKind::LineBusy);
                return self.retry_or_end(call);
            }
        }
        self.prepare(call, host, count == 0)
    }

    /// How long the frame of a PDU is on the serial line, if there is one.
    #[inline]
    pub(super) fn frame_time(&self, pdu_len: usize) -> Ticks {
        self.pace.character * self.framer.frame_len(pdu_len) as Ticks
    }

    #[inline]
    fn sending_time(&self, call: &Call<'_>) -> Ticks {
        self.frame_time(call.request.pdu_len().into())
    }

    #[inline]
    fn reply_time(&self, call: &Call<'_>) -> Ticks {
        span(&call.target.settings.timeout) + self.frame_time(call.request.expect.longest_pdu())
    }

    /// Sets out what is awaited after a request that begins `now`. Returns how long it all may take.
    #[inline(always)]
    pub(super) fn plan_flight(&mut self, call: &Call<'_>, now: Ticks) -> Ticks {
        let (target, request, tcp) = (call.target, call.request, self.is_tcp());
        let settings = &target.settings;
        let mut awaited = Awaited::new(target.unit, request);
        if target.broadcast {
            (awaited.unit, awaited.expect) = (0, Expect::Nothing);
        }
        awaited.any_unit = call.takes_any_unit(tcp);
        awaited.any_transaction = tcp && settings.any_transaction_id;
        awaited.long_length = tcp && settings.long_mbap_length;
        let (sending, reply_time) = (self.sending_time(call), self.reply_time(call));
        self.flight = Flight {
            awaited,
            broadcast: target.broadcast,
            echo_due: self.echo && !tcp,
            unconfirmed: !tcp,
            reply_time,
            deadline: now + sending + reply_time,
            busy_for: span(&request.busy_for),
            ..Flight::NONE
        };
        if tcp {
            self.flight.turnaround = span(&settings.frame_gap);
        } else {
            let pause = ADAPTER_PAUSE + self.pace.frame_gap;
            self.flight.longest_pause = pause.min(span(&settings.timeout) >> 1);
            self.quiet_since = now + sending;
        }
        let flight = &mut self.flight;
        match (&settings.settle, call.relies_on_order(tcp)) {
            (_, true) if !flight.awaits_reply() => {
                flight.turnaround = flight.turnaround.max(span(&settings.broadcast_delay));
            }
            (Some(settle), _) => flight.settle = span(settle),
            (None, true) => flight.settle = span(&settings.timeout),
            (None, false) => {}
        }
        sending + reply_time
    }

    #[cfg_attr(not(feature = "std"), inline(never))]
    fn launch(&mut self, call: &mut Call<'_>, host: &impl Host, now: Ticks) -> Step {
        if F::NETWORK {
            self.unheld = self.holds.are_over(now);
        }
        let allowance = self.plan_flight(call, now);
        let (awaited, request) = (&self.flight.awaited, call.request);
        self.inbox
            .reserve(self.framer.frame_len(awaited.request_len()), host);
        self.inbox.stale = self.inbox.len();
        self.framer
            .wrap(awaited.unit, request.pdu(), self.inbox.space());
        host.report(Traffic::Sent, self.frame());
        self.state = State::Sending;
        call.step(Step::Send, allowance)
    }
}
