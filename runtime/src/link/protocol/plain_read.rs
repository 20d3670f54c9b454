//! A short cut for the commonest call: a plain read on a Modbus TCP line where nothing is pending.
//! It takes a third of the instructions, with any transport.
//!
//! The driver sends and reads once, with the device's timeout. If exactly the reply has come, the
//! call is done without any reckoning of time. If not, it goes on as if it had taken the long way.

use core::time::Duration;

use super::{Call, Flight, Protocol, State, Step};
use crate::failure::IoError;
use crate::link::frame::{AnyFramer, Framer, TCP_HEADER};
use crate::link::host::{Host, Traffic};
use crate::link::time::{LONGEST_WAIT, moment, wait};
use crate::pdu::Expect;

impl Protocol<AnyFramer> {
    /// The frame to send and the timeout, if `call` may take the short cut.
    #[inline]
    pub fn begin_plain_read(
        &mut self,
        call: &Call<'_>,
        host: &impl Host,
    ) -> Option<(&[u8], Duration)> {
        let (target, request) = (call.target, call.request);
        let settings = &target.settings;
        let is_plain = self.unheld
            && self.state == State::Idle
            && self.connected
            && self.inbox.len() == 0
            && matches!(request.expect, Expect::Counted(_))
            && request.repeatable
            && request.busy_for.is_zero()
            && !(target.broadcast || settings.any_transaction_id || settings.backoff)
            && settings.frame_gap.is_zero()
            && settings.connect_delay.is_zero()
            && settings.settle.is_none()
            && settings.timeout.as_secs() < wait(LONGEST_WAIT).as_secs();
        let (true, AnyFramer::Tcp(tcp)) = (is_plain, &mut self.framer) else {
            return None;
        };
        // Should the call be dropped, there is nothing to hold back.
        (self.state, self.flight) = (State::Sending, Flight::NONE);
        tcp.wrap(target.unit, request.pdu(), self.inbox.space());
        let frame = self.inbox.outgoing(tcp.frame_len(request.pdu().len()));
        host.report(Traffic::Sent, frame);
        Some((frame, settings.timeout))
    }

    /// The transport has taken the request. Returns where the reply goes.
    #[inline]
    pub fn plain_read_sent(&mut self) -> &mut [u8] {
        self.state = State::Receiving;
        self.inbox.space()
    }

    /// Takes the result of the read, or the failure of the send. `began` is when the send did.
    #[inline]
    pub fn end_plain_read(
        &mut self,
        call: &mut Call<'_>,
        result: Result<usize, IoError>,
        began: impl FnOnce() -> Duration,
        host: &impl Host,
    ) -> Step {
        const DATA: usize = TCP_HEADER + 2;
        let (unit, [function, ..]) = (call.target.unit, call.request.head());
        if let (Ok(len), Expect::Counted(count), AnyFramer::Tcp(tcp)) =
            (result, call.request.expect, &self.framer)
        {
            let [high, low] = tcp.transaction().to_be_bytes();
            let head = [
                high,
                low,
                0,
                0,
                0,
                count.wrapping_add(3),
                unit,
                function,
                count,
            ];
            let reply = self.inbox.outgoing(len);
            if len == DATA + usize::from(count) && reply.first_chunk() == Some(&head) {
                host.report(Traffic::Received, reply);
                (self.state, self.silent_timeouts) = (State::Idle, 0);
                (call.sent, call.data) = (true, DATA..len);
                return Step::Done;
            }
        }
        self.leave_short_cut(call, result, began(), host)
    }

    #[cold]
    fn leave_short_cut(
        &mut self,
        call: &mut Call<'_>,
        result: Result<usize, IoError>,
        began: Duration,
        host: &impl Host,
    ) -> Step {
        self.plan_flight(call, moment(began, 0));
        self.advance(call, result, host)
    }
}
