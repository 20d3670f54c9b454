//! One simulated device.

mod command;
mod hooks;
mod layout;
mod memory;
mod names;
mod pdu;
mod program;
mod read;
mod respond;
mod write;

use std::collections::VecDeque;
use std::fmt;
use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::{Arc, Mutex};

pub use hooks::Call;
use hooks::{Hook, Trigger};
pub(crate) use layout::Layout;
use memory::{Memory, Undo, width};
use modbind_model::diagnostic::suggest;
use modbind_model::model::{self, Datum, ElementId, Member, Span};
use modbind_model::wire::{Packing, operands_len};
use modbind_runtime::Table;
pub use program::Line;

use crate::fault::Faults;
use crate::{Error, Fault, Request, Value, lock};

const LOG_CAPACITY: usize = 4096;

/// A handle on a device that [`Simulator::add`](crate::Simulator::add) made. Clones share it.
#[derive(Clone)]
pub struct Device(Arc<Shared>);

struct Shared {
    layout: Arc<Layout>,
    unit: AtomicU8,
    /// The element that holds the unit id.
    unit_point: Option<ElementId>,
    memory: Mutex<Memory>,
    hooks: Mutex<Vec<Hook>>,
    faults: Mutex<Faults>,
    log: Mutex<VecDeque<Request>>,
}

impl Device {
    pub(crate) fn new(layout: Arc<Layout>, unit: u8) -> Result<Self, Error> {
        let mut memory = Memory::new(&layout.model);
        let unit_point = layout.model.elements().find(|e| e.point.is_unit_id);
        if let Some(element) = &unit_point {
            let stored = memory.set(element, &Datum::Integer(unit.into()), &mut Undo::default());
            stored.map_err(|why| Error::new(format!("{}: {why}", element.name())))?;
        }
        Ok(Self(Arc::new(Shared {
            unit: unit.into(),
            unit_point: unit_point.map(|element| element.id),
            memory: memory.into(),
            hooks: Mutex::default(),
            faults: Mutex::default(),
            log: Mutex::default(),
            layout,
        })))
    }

    /// The description's `name`.
    #[must_use]
    pub fn name(&self) -> &str {
        &self.model().name
    }

    /// Its unit id, which follows a point that has `role: unit_id`.
    #[must_use]
    pub fn unit(&self) -> u8 {
        self.0.unit.load(Ordering::SeqCst)
    }

    /// The value of `setpoint`, `relay`, `relay[1]`, `channel[2].gain` or a field, `line.baud`.
    ///
    /// It works whatever the point's access, and clears nothing.
    pub fn get(&self, name: &str) -> Result<Value, Error> {
        names::get(self.model(), &lock(&self.0.memory), name).map_err(Error::new)
    }

    /// Sets a point, as the device itself would: whatever its access and range, and with no hooks.
    ///
    /// An array takes a list, or one value for every element.
    pub fn set(&self, name: &str, value: impl Into<Value>) -> Result<(), Error> {
        self.set_undoably(name, &value.into(), &mut Undo::default())?;
        self.follow_unit_id();
        Ok(())
    }

    /// What a wire address holds, described or not. A bit is 0 or 1.
    #[must_use]
    pub fn raw(&self, table: Table, address: u16) -> u16 {
        let bytes = lock(&self.0.memory).load_span(Span::new(table, address, address));
        bytes
            .iter()
            .fold(0, |word, &byte| word << 8 | u16::from(byte))
    }

    /// Puts anything at a wire address, such as invalid BCD. A bit is set by all but 0.
    pub fn set_raw(&self, table: Table, address: u16, word: u16) {
        let word = if table.holds_bits() {
            word.min(1)
        } else {
            word
        };
        let (span, bytes) = (Span::new(table, address, address), word.to_be_bytes());
        lock(&self.0.memory).store_span(span, &bytes[2 - width(table)..], &mut Undo::default());
        self.follow_unit_id();
    }

    /// The instructions of a program, from its start to the end of the last write into it.
    pub fn program(&self, name: &str) -> Result<Vec<Line>, Error> {
        let index = self.position(
            "program",
            name,
            self.model().programs.iter().map(|p| &*p.name),
        )?;
        program::lines(self.model(), &lock(&self.0.memory), index).map_err(Error::new)
    }

    /// Runs `hook` whenever a client writes the point, or once for each element written.
    ///
    /// A hook may use any [`Device`], but must not make a request on the bus.
    pub fn on_write(
        &self,
        name: &str,
        hook: impl FnMut(&mut Call<'_>) -> Result<(), Error> + Send + 'static,
    ) -> Result<(), Error> {
        match self.model().find(name).map_err(Error::new)? {
            Member::Point { point, indices } if self.model().points[point].access.writable() => {
                self.attach(Trigger::Write(ElementId { point, indices }), Box::new(hook));
                Ok(())
            }
            _ => Err(Error::new(format!("`{name}` is not a writable point"))),
        }
    }

    /// Runs `hook` whenever a client calls the command, be it a vendor function or a fixed write.
    pub fn on_command(
        &self,
        name: &str,
        hook: impl FnMut(&mut Call<'_>) -> Result<(), Error> + Send + 'static,
    ) -> Result<(), Error> {
        let index = self.position(
            "command",
            name,
            self.model().commands.iter().map(|c| &*c.name),
        )?;
        self.attach(Trigger::Command(index), Box::new(hook));
        Ok(())
    }

    /// The last 4096 requests that reached it, refused ones and broadcasts included, oldest first.
    #[must_use]
    pub fn requests(&self) -> Vec<Request> {
        lock(&self.0.log).iter().cloned().collect()
    }

    /// As [`Device::requests`], and forgets them.
    pub fn take_requests(&self) -> Vec<Request> {
        lock(&self.0.log).drain(..).collect()
    }

    /// As [`Simulator::inject`](crate::Simulator::inject), for requests to this device alone.
    pub fn inject(&self, fault: Fault) {
        lock(&self.0.faults).push(fault);
    }

    /// As [`Simulator::inject_every`](crate::Simulator::inject_every), for this device alone.
    pub fn inject_every(&self, n: u32, fault: Fault) {
        lock(&self.0.faults).repeat(n, fault);
    }

    /// Which values of `name` are out of range or undocumented.
    #[doc(hidden)]
    pub fn doubts(&self, name: &str) -> Vec<String> {
        names::doubts(self.model(), &lock(&self.0.memory), name)
    }

    pub(crate) fn take_faults(&self) -> Vec<Fault> {
        lock(&self.0.faults).take()
    }

    pub(crate) fn clear_faults(&self) {
        *lock(&self.0.faults) = Faults::default();
    }

    pub(crate) fn log(&self, request: &Request) {
        let mut log = lock(&self.0.log);
        if log.len() == LOG_CAPACITY {
            log.pop_front();
        }
        log.push_back(request.clone());
    }

    /// How long the data of the vendor function `code` can be.
    pub(crate) fn data_lengths(&self, code: u8) -> impl Iterator<Item = usize> {
        let commands = command::using(self.model(), code);
        commands.map(|(_, request, _)| operands_len(request, Packing::Bytes))
    }

    fn model(&self) -> &model::Device {
        &self.0.layout.model
    }

    fn attach(&self, trigger: Trigger, action: hooks::Action) {
        lock(&self.0.hooks).push(Hook { trigger, action });
    }

    fn set_undoably(&self, name: &str, value: &Value, undo: &mut Undo) -> Result<(), Error> {
        names::set(self.model(), &mut lock(&self.0.memory), name, value, undo).map_err(Error::new)
    }

    fn follow_unit_id(&self) {
        if let Some(id) = &self.0.unit_point
            && let Ok(Datum::Integer(raw)) =
                lock(&self.0.memory).get(&self.model().element(id.clone()))
            && let Ok(unit) = raw.try_into()
        {
            self.0.unit.store(unit, Ordering::SeqCst);
        }
    }

    fn position<'n>(
        &self,
        what: &str,
        name: &str,
        names: impl Iterator<Item = &'n str> + Clone,
    ) -> Result<usize, Error> {
        names
            .clone()
            .position(|known| known == name)
            .ok_or_else(|| {
                let hint = suggest(name, names).map(|near| format!("; did you mean `{near}`?"));
                Error::new(format!(
                    "{} has no {what} `{name}`{}",
                    self.name(),
                    hint.unwrap_or_default()
                ))
            })
    }
}

impl fmt::Debug for Device {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut device = f.debug_struct("Device");
        device
            .field("name", &self.name())
            .field("unit", &self.unit())
            .finish_non_exhaustive()
    }
}
