//! Runs a series of writes, stops at the first that fails, and says how far it got.

use std::slice;

use modbind_model::model::{Datum, Element};
use modbind_model::wire::{Change, Input, Slot, Strictness, write_requests};
use modbind_runtime::Outcome;
use modbind_runtime::internal::Request;

use super::reading::{self, Reading};
use super::{Caller, Fault};
use crate::failure::Failure;

/// At most one request that changes the device.
pub struct Step<'d> {
    /// What the user would call it.
    pub what: String,
    pub action: Action<'d>,
}

pub enum Action<'d> {
    Send(Box<Request>),
    /// Reads a register, and writes it back with some fields changed.
    Modify(Element<'d>, Change),
    /// Reads an element's scale register, and writes the value at that scale.
    Scale {
        element: Element<'d>,
        value: Input,
        /// An earlier step writes the scale register, and the value is known to fit that.
        vetted: bool,
    },
    /// Reads an element, which must hold this raw number.
    Expect(Element<'d>, i128),
}

impl<'d> Step<'d> {
    pub fn send(what: String, request: Request) -> Self {
        let action = Action::Send(Box::new(request));
        Self { what, action }
    }

    /// What it has to read first.
    fn depends_on(&self) -> Option<Element<'d>> {
        match &self.action {
            Action::Send(_) => None,
            Action::Modify(element, _) | Action::Expect(element, _) => Some(element.clone()),
            Action::Scale { element, .. } => element.scale_register(),
        }
    }

    /// Does its read, and returns its write.
    fn prepare(&self, caller: &mut Caller) -> Result<Option<Request>, Cause> {
        let current = self.depends_on().map(|element| fetch(caller, &element));
        let current = current.transpose()?.unwrap_or(Datum::Missing);
        let (element, datum) = match &self.action {
            Action::Send(request) => return Ok(Some((**request).clone())),
            Action::Expect(element, raw) => return expect(element, &current, *raw).map(|()| None),
            Action::Modify(element, change) => (
                element,
                Slot::point(element.point).modify(&current, *change),
            ),
            Action::Scale { element, value, .. } => (element, at_scale(element, value, &current)),
        };
        let writes = datum.and_then(|datum| write_requests(&[(element.clone(), datum)]));
        let write = writes.map_err(Cause::Value)?.pop();
        Ok(write.map(|write| write.request))
    }
}

/// `value` for an element whose scale register holds `exponent`.
pub fn at_scale(element: &Element<'_>, value: &Input, exponent: &Datum) -> Result<Datum, String> {
    let exponent = match exponent {
        Datum::Integer(raw) => i16::try_from(*raw).ok(),
        _ => None,
    };
    let exponent = exponent.ok_or("its scale register holds no usable value")?;
    let slot = Slot::point(element.point).with_exponent(exponent);
    slot.parse(value, Strictness::Strict)
}

fn fetch(caller: &mut Caller, element: &Element<'_>) -> Result<Datum, Cause> {
    match reading::read(caller, slice::from_ref(element)).remove(0) {
        Reading::Value(datum) => Ok(datum),
        other => {
            let why = other.error().unwrap_or("the device does not have it");
            let message = format!("cannot read {}: {why}", element.name());
            Err(Cause::Link(Fault::not_sent(message)))
        }
    }
}

fn expect(element: &Element<'_>, found: &Datum, raw: i128) -> Result<(), Cause> {
    let (slot, wanted) = (Slot::point(element.point), Datum::Integer(raw));
    if *found == wanted {
        return Ok(());
    }
    let (found, wanted) = (slot.text(found), slot.text(&wanted));
    Err(Cause::State(format!(
        "the device reports {found}, not {wanted}"
    )))
}

enum Cause {
    /// The value does not go with what was read.
    Value(String),
    /// The device is not in the state that is expected.
    State(String),
    Link(Fault),
}

/// Where and why a series ended early.
pub struct Stop {
    /// How many steps were carried out.
    done: usize,
    /// The step at fault.
    step: usize,
    cause: Cause,
}

impl Stop {
    /// The cause, in one line.
    pub fn message(&self, steps: &[Step<'_>]) -> String {
        let what = &steps[self.step].what;
        match &self.cause {
            Cause::Value(message) | Cause::State(message) => format!("{what}: {message}"),
            Cause::Link(Fault {
                outcome, message, ..
            }) => {
                let outcome = match outcome {
                    Outcome::NotSent => "not sent",
                    Outcome::Refused => "refused by the device",
                    _ => "sent, outcome unknown",
                };
                format!("{what}: {message} ({outcome})")
            }
        }
    }

    /// The cause, and what became of each step. `done` is the word for those that succeeded.
    pub fn explain(&self, steps: &[Step<'_>], done: &str) -> Failure {
        let fate = match &self.cause {
            Cause::Value(_) => None,
            Cause::State(_) => Some("failed"),
            Cause::Link(fault) => match fault.outcome {
                Outcome::NotSent => None,
                Outcome::Refused => Some("refused"),
                _ => Some("outcome unknown"),
            },
        };
        let (finished, rest) = steps.split_at(self.done);
        let (failed, unsent) = rest.split_at(fate.iter().len());
        let mut text = self.message(steps);
        let fates = [done, fate.unwrap_or_default(), "not sent"];
        for (fate, part) in fates.into_iter().zip([finished, failed, unsent]) {
            if steps.len() > 1 && !part.is_empty() {
                text += &format!("\n  {fate}: {}", listed(part));
            }
        }
        match self.cause {
            Cause::Value(_) => Failure::refused(text),
            _ => Failure::link(text),
        }
    }
}

fn listed(steps: &[Step<'_>]) -> String {
    const MOST_LISTED: usize = 12;
    match steps {
        [first, .., last] if steps.len() > MOST_LISTED => {
            format!("all from {} to {}", first.what, last.what)
        }
        _ => {
            let all: Vec<_> = steps.iter().map(|step| step.what.as_str()).collect();
            all.join("; ")
        }
    }
}

/// Refuses what a broadcast cannot do.
pub fn check_reachable(caller: &Caller, steps: &[Step<'_>]) -> Result<(), Failure> {
    for step in steps.iter().filter(|_| caller.is_broadcast()) {
        if let Some(needed) = step.depends_on() {
            let (what, needed) = (&step.what, needed.name());
            return Err(Failure::refused(format!(
                "{what}: this needs a read of {needed}, and a broadcast gets no reply"
            )));
        }
    }
    Ok(())
}

/// Prints the requests of a dry run.
pub fn show(caller: &mut Caller, steps: &[Step<'_>]) -> Result<(), Failure> {
    for step in steps {
        if let Some(needed) = step.depends_on() {
            reading::show(caller, slice::from_ref(&needed))?;
        }
        match (&step.action, step.depends_on()) {
            (Action::Send(request), _) => caller.show(request)?,
            (Action::Modify(..) | Action::Scale { .. }, Some(needed)) => {
                crate::terminal::note(format!(
                    "{}: the write cannot be shown, because it depends on the reply to the read of {}",
                    step.what,
                    needed.name()
                ));
            }
            _ => {}
        }
    }
    Ok(())
}

/// Carries out `steps`, and returns the data of the last reply.
pub fn run(caller: &mut Caller, steps: &[Step<'_>]) -> Result<Vec<u8>, Stop> {
    let stop = |done, step| move |cause| Stop { done, step, cause };
    // A value must fit its scale before the first write. That write may change the scale, so it is
    // read again when its turn comes.
    for (index, step) in steps.iter().enumerate().skip(1) {
        if matches!(step.action, Action::Scale { vetted: false, .. }) {
            step.prepare(caller).map_err(stop(0, index))?;
        }
    }
    let mut reply = Vec::new();
    for (index, step) in steps.iter().enumerate() {
        if let Some(request) = step.prepare(caller).map_err(stop(index, index))? {
            let sent = caller.send(&request).map_err(Cause::Link);
            reply = sent.map_err(stop(index, index))?;
        }
    }
    Ok(reply)
}
