//! Behaviour that a test attaches to a write or a command.

use std::fmt;

use modbind_model::model::Datum;
use modbind_model::wire::{Packing, Slot, command_reply, free_operands};

use super::Device;
use crate::error::{Cause, Refusal};
use crate::state::event::{Event, Trigger};
use crate::state::memory::Undo;
use crate::state::{command, names};
use crate::{Error, IntoValue, Value};

pub type Action = Box<dyn FnMut(&mut Call<'_>) -> Result<(), Error> + Send>;

pub struct Hook {
    pub triggers: Vec<Trigger>,
    pub action: Action,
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
    for hook in hooks
        .iter_mut()
        .filter(|hook| hook.triggers.contains(&event.trigger))
    {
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
    pub fn set<M>(&mut self, name: &str, value: impl IntoValue<M>) -> Result<(), Error> {
        let values = [(name.to_owned(), value.into_value())];
        self.device.set_undoably(&values, self.undo)
    }

    /// Sets one value of the command's reply. The others are at their defaults.
    pub fn reply<M>(&mut self, name: &str, value: impl IntoValue<M>) -> Result<(), Error> {
        let operands = match self.event.trigger {
            Trigger::Command(command) => command_reply(&self.device.model().commands[command]),
            Trigger::Write(_) => &[],
        };
        let found = free_operands(operands)
            .enumerate()
            .find(|(_, operand)| operand.name == name);
        let absent = || Cause::NotInReply {
            command: self.name(),
            name: name.to_owned(),
        };
        let (index, operand) = found.ok_or_else(absent)?;
        let datum = names::parse(&Slot::operand(operand, Packing::Bytes), &value.into_value());
        self.results[index] = datum.map_err(|why| Error::value(name, why))?;
        Ok(())
    }

    /// The result with which a hook has the device answer with the exception `code`.
    pub fn refuse(&self, code: u8) -> Result<(), Error> {
        let name = self.name();
        Err(Refusal::Hook { code, name }.into())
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
