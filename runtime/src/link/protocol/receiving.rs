//! From a request on the line until its reply, or its deadline.

use super::rtu::{Doubt, Search};
use super::tcp::{self, Front};
use super::timing::{Nanos, nanos, wait};
use super::{Call, Host, Protocol, Step};
use crate::link::frame::TCP_HEADER;
use crate::link::{ErrorKind, Excerpt, Framing};

/// A peer that vanishes without closing the connection shows only as silence.
const SILENT_TIMEOUTS_BEFORE_RECONNECT: u8 = 3;

impl Protocol {
    #[inline]
    pub(super) fn received(&mut self, call: &mut Call<'_>, count: usize, host: &impl Host) -> Step {
        self.inbox.fill(count);
        if count > 0 {
            self.silent_timeouts = 0;
        }
        if self.is_tcp() {
            self.received_tcp(call, host)
        } else {
            self.received_rtu(call, count, host)
        }
    }

    #[inline]
    fn tcp_front(&self, call: &Call<'_>, transaction: u16) -> Front {
        let long_length = call.target.settings.long_mbap_length;
        tcp::front(
            self.inbox.bytes(),
            transaction,
            &self.flight.awaited,
            long_length,
        )
    }

    #[inline]
    fn received_tcp(&mut self, call: &mut Call<'_>, host: &impl Host) -> Step {
        loop {
            match self.tcp_front(call, self.transaction) {
                Front::Reply(len) => return self.accept(call, len, TCP_HEADER, 0, host),
                Front::Old(len) => self.inbox.discard(len, host),
                Front::Noise(len) => {
                    self.noise
                        .get_or_insert(Excerpt::of(&self.inbox.bytes()[..len]));
                    self.inbox.discard(len, host);
                }
                Front::Broken(kind) => {
                    self.disconnect(host);
                    return self.fail(call, kind, host);
                }
                Front::Unfinished => return self.wait_for_tcp(call, host),
            }
        }
    }

    #[cold]
    fn wait_for_tcp(&mut self, call: &mut Call<'_>, host: &impl Host) -> Step {
        let now = nanos(host.now());
        if now < self.flight.deadline {
            return Step::Receive(wait(self.flight.deadline - now));
        }
        let kind = match (self.noise, self.inbox.bytes()) {
            (Some(noise), _) => ErrorKind::Noise(noise),
            (None, []) => return self.time_out(call, ErrorKind::Timeout, host),
            (None, bytes) => ErrorKind::Incomplete(Excerpt::of(bytes)),
        };
        // If the rest of a frame never comes, it would be filled up with the next one.
        self.disconnect(host);
        self.fail(call, kind, host)
    }

    #[inline(never)]
    fn received_rtu(&mut self, call: &mut Call<'_>, count: usize, host: &impl Host) -> Step {
        if core::mem::take(&mut self.flight.unconfirmed) {
            // A transport finishes a dropped send before it reads, however long that takes.
            self.sent_rtu(call, host);
        }
        let now = nanos(host.now());
        if count > 0 {
            self.quiet_since = self.quiet_since.max(now);
            self.heard_at = now;
        }
        if self.flight.echo_due {
            self.remove_echo(host);
        }
        if !self.flight.listens() {
            return self.succeed(call, 0..0, host);
        }
        let mut wake = self.flight.deadline;
        if !self.flight.echo_due {
            let found = self.search().run(self.inbox.bytes(), self.inbox.decided);
            self.inbox.decided = found.decided;
            if let Some(reply) = found.reply {
                let certain_at = self.certain_at(found.doubt);
                if now >= certain_at {
                    // The request has left, however long it was reckoned to take.
                    self.quiet_since = self.heard_at;
                    self.inbox.discard(reply.start, host);
                    return self.accept(call, reply.len(), 1, 2, host);
                }
                wake = wake.min(certain_at);
            }
        }
        if now < self.flight.deadline {
            self.inbox.make_room(host);
            return Step::Receive(wait(wake - now));
        }
        let kind = match self.flight.echo_due {
            true => ErrorKind::NoEcho,
            false => self.search().diagnose(self.inbox.bytes()),
        };
        self.pass_over_stale(call, host);
        if now - self.heard_at >= self.flight.patience {
            self.inbox.clear(host);
        }
        self.time_out(call, kind, host)
    }

    fn certain_at(&self, doubt: Option<Doubt>) -> Nanos {
        match doubt {
            None => self.heard_at,
            Some(Doubt::Enclosed) => self.heard_at + self.flight.patience,
            Some(Doubt::Echo) => self
                .flight
                .deadline
                .max(self.heard_at + self.flight.patience),
        }
    }

    fn search(&self) -> Search<'_> {
        let request = (!self.echo).then(|| self.frame());
        Search::new(&self.flight.awaited, request, self.inbox.stale)
    }

    fn remove_echo(&mut self, host: &impl Host) {
        let fresh = &self.inbox.bytes()[self.inbox.stale..];
        let request = self.frame();
        if let Some(at) = fresh
            .windows(request.len())
            .position(|bytes| bytes == request)
        {
            self.inbox
                .discard(self.inbox.stale + at + request.len(), host);
            self.flight.echo_due = false;
        }
    }

    /// Drops input that answers nothing, but for a frame that is still arriving.
    pub(super) fn pass_over_stale(&mut self, call: &Call<'_>, host: &impl Host) {
        while self.is_tcp() {
            match self.tcp_front(call, self.transaction.wrapping_add(1)) {
                Front::Old(len) | Front::Noise(len) | Front::Reply(len) => {
                    self.inbox.discard(len, host)
                }
                // A new connection would only bring the same again.
                Front::Broken(_) if call.connected => return self.inbox.clear(host),
                Front::Broken(_) => return self.disconnect(host),
                Front::Unfinished => return,
            }
        }
        self.inbox.stale = self.inbox.bytes().len();
        let search = Search::new(&self.flight.awaited, None, self.inbox.stale);
        self.inbox.decided = search.run(self.inbox.bytes(), self.inbox.decided).decided;
        self.inbox.make_room(host);
    }

    /// Judges the frame of `len` bytes at the front of the inbox, whose PDU lies between a `head`
    /// and a `tail`.
    #[inline]
    fn accept(
        &mut self,
        call: &mut Call<'_>,
        len: usize,
        head: usize,
        tail: usize,
        host: &impl Host,
    ) -> Step {
        let start = self.inbox.take(len, host);
        let pdu = start + head..start + len - tail;
        let request = &self.outbox[head..self.outbox_len - tail];
        let exceptions = call.target.settings.exceptions;
        match self
            .flight
            .awaited
            .judge(self.inbox.taken(pdu.clone()), request, exceptions)
        {
            Ok(data) => self.succeed(call, pdu.start + data..pdu.end, host),
            Err(kind) => self.fail(call, kind, host),
        }
    }

    fn time_out(&mut self, call: &mut Call<'_>, kind: ErrorKind, host: &impl Host) -> Step {
        if kind == ErrorKind::Timeout && !matches!(self.framing, Framing::Rtu(_)) {
            self.silent_timeouts += 1;
            if self.silent_timeouts >= SILENT_TIMEOUTS_BEFORE_RECONNECT {
                self.disconnect(host);
            }
        }
        self.fail(call, kind, host)
    }
}
