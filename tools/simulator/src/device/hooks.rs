//! Behaviour that a test attaches to a write or a command.

use std::fmt;

use modbind_model::model::{Datum, ElementId};
use modbind_model::wire::{Packing, Slot, command_reply, free_operands};

use super::memory::Undo;
use super::{Device, command, names};
use crate::{Error, Value};

/// For a hook, a write's indices may be only the leading ones.
#[derive(Debug)]
pub enum Trigger {
    Write(ElementId),
    Command(usize),
}

/// A point was written, or a command was called.
pub struct Event {
    pub trigger: Trigger,
    pub value: Value,
}

impl Event {
    pub fn call(command: usize, arguments: Vec<(String, Value)>) -> Self {
        Self {
            trigger: Trigger::Command(command),
            value: Value::Map(arguments),
        }
    }
}

pub type Action = Box<dyn FnMut(&mut Call<'_>) -> Result<(), Error> + Send>;

pub struct Hook {
    pub trigger: Trigger,
    pub action: Action,
}

impl Hook {
    fn awaits(&self, event: &Event) -> bool {
        match (&self.trigger, &event.trigger) {
            (Trigger::Write(own), Trigger::Write(written)) => {
                own.point == written.point && written.indices.starts_with(&own.indices)
            }
            (Trigger::Command(own), Trigger::Command(called)) => own == called,
            _ => false,
        }
    }
}

/// Runs the hooks that await `event`, and returns the values of a command's reply.
pub fn run(
    device: &Device,
    hooks: &mut [Hook],
    event: &Event,
    undo: &mut Undo,
) -> Result<Vec<Datum>, Error> {
    let results = match event.trigger {
        Trigger::Command(command) => command::default_results(device.model(), command),
        Trigger::Write(_) => Vec::new(),
    };
    let mut call = Call {
        device,
        event,
        undo,
        results,
    };
    for hook in hooks.iter_mut().filter(|hook| hook.awaits(event)) {
        (hook.action)(&mut call)?;
    }
    Ok(call.results)
}

/// A valid write or command that a device is carrying out, as a hook sees it.
///
/// If the hook returns an error, the device undoes the write and all that was set through this,
/// and answers with the code given to [`Call::refuse`], or else with exception 04.
pub struct Call<'a> {
    device: &'a Device,
    event: &'a Event,
    undo: &'a mut Undo,
    results: Vec<Datum>,
}

impl Call<'_> {
    /// The full name of what was written, such as `relay[2]`, or the command's name.
    #[must_use]
    pub fn name(&self) -> String {
        match &self.event.trigger {
            Trigger::Write(id) => self.device.model().element(id.clone()).name(),
            Trigger::Command(command) => self.device.model().commands[*command].name.clone(),
        }
    }

    /// The value as written, even if it clears itself; or the command's arguments, by name.
    #[must_use]
    pub fn value(&self) -> Value {
        self.event.value.clone()
    }

    /// As [`Device::get`]. The write has already been stored.
    pub fn get(&self, name: &str) -> Result<Value, Error> {
        self.device.get(name)
    }

    /// As [`Device::set`].
    pub fn set(&mut self, name: &str, value: impl Into<Value>) -> Result<(), Error> {
        self.device.set_undoably(name, &value.into(), self.undo)
    }

    /// Sets one value of the command's reply. The others are at their defaults.
    pub fn reply(&mut self, name: &str, value: impl Into<Value>) -> Result<(), Error> {
        let operands = match self.event.trigger {
            Trigger::Command(command) => command_reply(&self.device.model().commands[command]),
            Trigger::Write(_) => &[],
        };
        let found = free_operands(operands)
            .enumerate()
            .find(|(_, operand)| operand.name == name);
        let absent = || Error::new(format!("the reply to {} has no `{name}`", self.name()));
        let (index, operand) = found.ok_or_else(absent)?;
        let datum = names::parse(&Slot::operand(operand, Packing::Bytes), &value.into());
        self.results[index] = datum.map_err(|why| Error::new(format!("{name}: {why}")))?;
        Ok(())
    }

    /// The result with which a hook has the device answer with the exception `code`.
    pub fn refuse(&self, code: u8) -> Result<(), Error> {
        Err(Error::exception(
            code,
            format!("a hook refused {}", self.name()),
        ))
    }
}

impl fmt::Debug for Call<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut call = f.debug_struct("Call");
        call.field("name", &self.name())
            .field("value", &self.event.value)
            .finish_non_exhaustive()
    }
}
