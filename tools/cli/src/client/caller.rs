//! One command's use of a link.

use std::time::{Duration, Instant};

use modbind_model::model::Device;
use modbind_model::wire::{hex, rtu_frame};
use modbind_runtime::internal::{self, Exchange, Expect, Request, Target};
use modbind_runtime::{Bus, ErrorKind, Link, Outcome};

use super::{LinkArgs, interrupt};
use crate::failure::Failure;
use crate::terminal;

/// The unit id and the CRC.
const RTU_OVERHEAD: usize = 3;

/// A start bit, eight of data, parity and two stop bits.
const MOST_BITS_A_BYTE: u64 = 12;

/// Why a request has no reply to go by.
#[derive(Clone, Debug)]
pub struct Fault {
    pub outcome: Outcome,
    pub message: String,
    /// The code of the device's own refusal. A gateway that cannot reach it does not count.
    pub exception: Option<u8>,
}

impl Fault {
    pub fn not_sent(message: impl Into<String>) -> Self {
        Self {
            outcome: Outcome::NotSent,
            message: message.into(),
            exception: None,
        }
    }
}

impl From<internal::Failure> for Fault {
    fn from(failure: internal::Failure) -> Self {
        const GATEWAY_CODES: [u8; 2] = [0x0A, 0x0B];
        let exception = match failure.kind {
            ErrorKind::Exception(exception) => Some(exception.code()),
            _ => None,
        };
        Self {
            outcome: failure.outcome,
            message: failure.kind.to_string(),
            exception: exception.filter(|code| !GATEWAY_CODES.contains(code)),
        }
    }
}

/// A time for which the last request wants nothing to follow it.
struct Rest {
    duration: Duration,
    end: Instant,
    reason: &'static str,
}

/// A link, which is opened by the first request and left quiet when this is dropped.
pub struct Caller {
    options: LinkArgs,
    target: Target,
    bus: Option<Result<Bus, Fault>>,
    rest: Option<Rest>,
    /// Until when a reply that was given up on may still come.
    settled: Option<Instant>,
}

impl Caller {
    pub fn for_reads(options: LinkArgs, device: &Device) -> Result<Self, Failure> {
        Self::new(options, device, None)
    }

    pub fn for_writes(
        options: LinkArgs,
        device: &Device,
        broadcast: bool,
    ) -> Result<Self, Failure> {
        Self::new(options, device, Some(broadcast))
    }

    fn new(options: LinkArgs, device: &Device, broadcast: Option<bool>) -> Result<Self, Failure> {
        // The runtime keeps these for the life of the program, which has one device.
        let exceptions = device.protocol.exceptions.iter();
        let exceptions = exceptions.map(|known| (known.code, &*known.meaning.clone().leak()));
        let own = (device.link.settings).with_exceptions(exceptions.collect::<Vec<_>>().leak());
        let target = options.target(own, broadcast)?;
        interrupt::watch();
        Ok(Self {
            options,
            target,
            bus: None,
            rest: None,
            settled: None,
        })
    }

    pub fn is_dry_run(&self) -> bool {
        self.options.is_dry_run()
    }

    pub fn is_broadcast(&self) -> bool {
        self.target.broadcast
    }

    /// The link, which is tried only once until [`Self::allow_another_attempt`].
    pub fn open(&mut self) -> Result<Bus, Fault> {
        if self.bus.is_none() {
            let opened = self.options.open(self.target.settings);
            self.bus = opened.map(|bus| bus.map_err(Fault::not_sent));
        }
        let dry_run = || Err(Fault::not_sent("this is a dry run"));
        self.bus.clone().unwrap_or_else(dry_run)
    }

    /// Forgets that the link could not be opened. One that was open reconnects by itself.
    pub fn allow_another_attempt(&mut self) {
        self.bus.take_if(|bus| bus.is_err());
    }

    /// What the planner should count for one more request.
    pub fn request_cost(&mut self) -> u32 {
        let settings = self.target.settings;
        match self.open() {
            Ok(bus) => bus.link().request_cost(&settings),
            Err(_) => settings.serial_request_cost(),
        }
    }

    /// Prints a request of a dry run.
    pub fn show(&mut self, request: &Request) -> Result<(), Failure> {
        terminal::print(hex(&rtu_frame(self.target.unit, request.pdu())))?;
        self.follow_unit(request);
        Ok(())
    }

    /// Sends a request, and returns the data of its reply.
    pub fn send(&mut self, request: &Request) -> Result<Vec<u8>, Fault> {
        self.wait_out_rest();
        let bus = self.open()?;
        if interrupt::happened() {
            return Err(Fault::not_sent("interrupted"));
        }
        let mut exchange = Single {
            request: Some(request.clone()),
            reply: Err(internal::Failure::invalid("the bus did not take it")),
        };
        bus.link().run(&self.target, &mut exchange);
        match exchange.reply.as_ref().map_err(|failure| failure.outcome) {
            Ok(_) => {
                self.rest = self.rest_after(request);
                self.follow_unit(request);
            }
            Err(Outcome::Unknown) => self.rest = self.rest_after(request),
            Err(_) => {}
        }
        exchange.reply.map_err(|failure| {
            self.expect_late_reply(failure.kind);
            let mut fault = Fault::from(failure);
            if let ErrorKind::Io(error) = failure.kind {
                fault.message = self.options.explain(error);
            }
            fault
        })
    }

    fn follow_unit(&mut self, request: &Request) {
        // On RTU, unit 0 would turn the rest of the command into broadcasts.
        let reaches_one =
            |&unit: &u8| !self.target.broadcast && (unit != 0 || !self.options.is_rtu());
        if let Some(unit) = request.new_unit.filter(reaches_one) {
            self.target.unit = unit;
        }
    }

    fn rest_after(&self, request: &Request) -> Option<Rest> {
        let Target {
            broadcast,
            settings,
            ..
        } = self.target;
        let (duration, reason) = if broadcast {
            (
                settings.broadcast_delay.max(request.busy_for),
                "after the broadcast",
            )
        } else {
            (request.busy_for, "while the device is busy")
        };
        // With no reply to wait for, the request may still be on its way out.
        let unanswered = broadcast || request.expect == Expect::Nothing;
        let leaving = if unanswered {
            request.pdu().len() + RTU_OVERHEAD
        } else {
            0
        };
        let leaving = Duration::from_secs(leaving as u64 * MOST_BITS_A_BYTE) / settings.serial.baud;
        let end = Instant::now() + leaving + duration;
        (!duration.is_zero()).then_some(Rest {
            duration,
            end,
            reason,
        })
    }

    fn wait_out_rest(&mut self) {
        if let Some(rest) = self.rest.take() {
            terminal::note(format!("waiting {:?} {}", rest.duration, rest.reason));
            interrupt::sleep_until(rest.end);
            if Instant::now() < rest.end {
                terminal::warning("interrupted: the device has not had its rest");
            }
        }
    }

    fn expect_late_reply(&mut self, kind: ErrorKind) {
        let settings = self.target.settings;
        if self.options.is_rtu() && !matches!(kind, ErrorKind::Exception(_) | ErrorKind::Io(_)) {
            self.settled = Some(Instant::now() + settings.settle.unwrap_or(settings.timeout));
        }
    }
}

impl Drop for Caller {
    /// The next process knows nothing of this one: it would disturb a busy device, or take a late
    /// reply for its own.
    fn drop(&mut self) {
        self.wait_out_rest();
        if let Some(settled) = self.settled {
            interrupt::sleep_until(settled);
        }
    }
}

/// Nothing else in this process uses the bus, so no request can come between two of these.
struct Single {
    request: Option<Request>,
    reply: Result<Vec<u8>, internal::Failure>,
}

impl Exchange for Single {
    fn next_request(&mut self) -> Option<Request> {
        self.request.take()
    }

    fn accept(&mut self, reply: Result<&[u8], internal::Failure>) {
        self.reply = reply.map(<[u8]>::to_vec);
    }
}
