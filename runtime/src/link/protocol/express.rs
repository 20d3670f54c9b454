//! A short cut for the commonest call: a plain read on a Modbus TCP line where nothing is pending.
//!
//! The driver sends and reads once, with the device's timeout. If exactly the reply has come, the
//! call is done without any reckoning of time. If not, it goes on as if it had taken the long way.

use core::time::Duration;

use super::timing::{LONGEST_WAIT, nanos};
use super::{Call, Flight, Host, Phase, Protocol, Step, report};
use crate::link::frame::TCP_HEADER;
use crate::link::{Expect, IoError, Traffic};

impl Protocol {
    /// Makes [`Self::frame`] ready and returns the timeout, if `call` may take the short cut.
    #[inline]
    pub fn express(&mut self, call: &Call<'_>, host: &impl Host) -> Option<Duration> {
        let (settings, request) = (&call.target.settings, call.request);
        let line_is_calm = self.is_tcp()
            && self.phase == Phase::Idle
            && self.connected_at.is_some()
            && self.inbox.is_empty()
            && self.holds.is_empty();
        let call_is_plain = request.repeatable
            && !call.target.broadcast
            && request.busy_for.is_zero()
            && settings.frame_gap.is_zero()
            && settings.connect_delay.is_zero()
            && settings.settle.is_none()
            && settings.timeout.as_secs() < LONGEST_WAIT.as_secs();
        if !(line_is_calm && call_is_plain && matches!(request.expect, Expect::Counted(_))) {
            return None;
        }
        // Should the call be dropped, there is nothing to hold back.
        self.flight = Flight::NONE;
        self.frame_tcp(call);
        report(host, Traffic::Sent, self.frame());
        Some(settings.timeout)
    }

    /// The transport has taken the request.
    #[inline]
    pub fn express_sent(&mut self) {
        self.phase = Phase::Receiving;
    }

    /// Takes the result of the read, or the failure of the send. `began` is when the send did.
    #[inline]
    pub fn express_result(
        &mut self,
        call: &mut Call<'_>,
        result: Result<usize, IoError>,
        began: impl FnOnce() -> Duration,
        host: &impl Host,
    ) -> Step {
        const DATA: usize = TCP_HEADER + 2;
        if let (Ok(len), Expect::Counted(count)) = (result, call.request.expect) {
            let mut head = [0; DATA];
            head[..DATA - 1].copy_from_slice(&self.outbox[..DATA - 1]);
            (head[5], head[DATA - 1]) = (count.wrapping_add(3), count);
            if len == DATA + usize::from(count) && self.inbox.space().starts_with(&head) {
                (self.phase, self.silent_timeouts) = (Phase::Idle, 0);
                call.result = Ok(DATA..len);
                report(host, Traffic::Received, self.inbox.taken(0..len));
                return Step::Done;
            }
        }
        self.leave_express(call, result, began(), host)
    }

    #[cold]
    fn leave_express(
        &mut self,
        call: &mut Call<'_>,
        result: Result<usize, IoError>,
        began: Duration,
        host: &impl Host,
    ) -> Step {
        self.launch_tcp(call, nanos(began));
        self.advance(call, result, host)
    }
}
