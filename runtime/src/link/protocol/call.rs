//! The two views of a request: its caller's, and the line's.

use core::ops::Range;

use super::reply::Awaited;
use super::timing::{Nanos, ZERO};
use crate::link::{Expect, Failure, Framing, Request, Target};

/// One request, through all its attempts. It is lost when an async call is dropped.
pub struct Call<'a> {
    pub(super) target: &'a Target,
    pub(super) request: &'a Request,
    pub(super) retries: u8,
    /// Whether the one retry for a connection that had gone stale is unused.
    pub(super) spare_retry: bool,
    /// Whether an attempt has reached the line.
    pub(super) sent: bool,
    /// Whether this attempt made the connection, which then cannot have gone stale.
    pub(super) connected: bool,
    /// When this attempt stops waiting for a silent line.
    pub(super) give_up: Option<Nanos>,
    /// When the hold that this attempt last waited for ends.
    pub(super) held_until: Nanos,
    /// How often this attempt has waited for one hold, only to find another.
    pub(super) overtaken: u8,
    /// Where the reply's data is in the inbox.
    pub(super) result: Result<Range<usize>, Failure>,
}

impl<'a> Call<'a> {
    #[inline]
    pub fn new(target: &'a Target, request: &'a Request) -> Self {
        Self {
            target,
            request,
            retries: target.settings.retries,
            spare_retry: true,
            sent: false,
            connected: false,
            give_up: None,
            held_until: ZERO,
            overtaken: 0,
            result: Ok(0..0),
        }
    }

    /// Why this line cannot carry the request.
    #[inline]
    pub(super) fn objection(&self, framing: Framing) -> Option<&'static str> {
        let tcp = matches!(framing, Framing::Tcp);
        if !self.target.broadcast {
            return (self.target.unit == 0 && !tcp)
                .then_some("unit 0 is the broadcast address on RTU, and never answers");
        }
        if tcp {
            return Some("Modbus TCP has no broadcast: unit 0 is an ordinary unit there");
        }
        let reads = matches!(self.request.expect, Expect::Counted(_) | Expect::AnyCounted);
        (reads || self.request.repeatable)
            .then_some("a broadcast cannot read: no device answers it")
    }
}

/// A request on the line. It outlives a dropped call, so that the next call can see it out.
#[derive(Clone, Copy, Debug)]
pub struct Flight {
    pub awaited: Awaited,
    pub broadcast: bool,
    /// Whether the adapter's echo is still to come.
    pub echo_due: bool,
    /// Whether the caller has gone.
    pub abandoned: bool,
    /// Whether it went while sending, so that the request may not have left yet.
    pub unconfirmed: bool,
    /// How long the request and the reply may take together.
    pub allowance: Nanos,
    pub deadline: Nanos,
    /// How long a pause must be to show that an unfinished frame was noise.
    pub patience: Nanos,
    /// How long after the deadline a reply is still reckoned with.
    pub settle: Nanos,
    /// How long the device is left alone unless it refuses.
    pub busy_for: Nanos,
    /// How long the device is left alone in any case.
    pub turnaround: Nanos,
}

impl Flight {
    pub const NONE: Self = Self {
        awaited: Awaited {
            unit: 0,
            new_unit: 0,
            function: 0,
            expect: Expect::Nothing,
        },
        broadcast: false,
        echo_due: false,
        abandoned: false,
        unconfirmed: false,
        allowance: ZERO,
        deadline: ZERO,
        patience: ZERO,
        settle: ZERO,
        busy_for: ZERO,
        turnaround: ZERO,
    };

    /// Whether anything is still to come.
    #[inline]
    pub fn listens(&self) -> bool {
        self.echo_due || self.awaited.expect != Expect::Nothing
    }
}
