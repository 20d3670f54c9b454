//! One simulated device.

mod hooks;
mod respond;
mod update;

use std::collections::VecDeque;
use std::fmt;
use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::{Arc, Mutex};

pub use hooks::Call;
use hooks::Hook;
use modbind_model::model::{self, Datum, ElementId, Span};
use modbind_runtime::{LinkSettings, Table};
pub use update::Update;

use crate::error::Cause;
use crate::fault::Faults;
use crate::state::event::Trigger;
use crate::state::layout::Layout;
use crate::state::memory::{Memory, Undo, width};
use crate::state::pages::{self, Direction};
use crate::state::{command, names, program, random, start};
use crate::{Error, Fault, IntoValue, Line, Request, Value, lock};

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
        let mut memory = start::memory(&layout);
        let unit_point = layout.model.elements().find(|e| e.point.is_unit_id);
        if let Some(element) = &unit_point {
            let datum = if element.point.kind.base.is_float() {
                Datum::Float(unit.into())
            } else {
                Datum::Integer(unit.into())
            };
            let stored = memory.set(element, &datum, &mut Undo::default());
            stored.map_err(|why| Error::value(element.name(), why))?;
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

    /// The value of `setpoint`, `relay`, `relay[1]`, `channel[2].gain`, a field such as
    /// `line.baud`, a block or a derived value.
    ///
    /// It works whatever the point's access, and clears nothing.
    pub fn get(&self, name: &str) -> Result<Value, Error> {
        names::get(self.model(), &lock(&self.0.memory), name)
    }

    /// Sets a point, as the device itself would: whatever its access and range, and with no hooks.
    ///
    /// The value is a plain one or of the generated API's type. An array takes a list, or one value
    /// for every element. To set several points at once, see [`Device::update`].
    pub fn set<M>(&self, name: &str, value: impl IntoValue<M>) -> Result<(), Error> {
        self.update().set(name, value).apply()
    }

    /// Gives every readable point a valid value that depends on `seed` alone. The unit id, what
    /// identifies the variant, locks, page selectors and points that clear themselves are left.
    #[doc(hidden)]
    pub fn randomize(&self, seed: u64) {
        random::fill(self.model(), &mut lock(&self.0.memory), seed);
    }

    /// What a wire address holds, described or not, on the page that is selected. A bit is 0 or 1.
    #[must_use]
    pub fn raw(&self, table: Table, address: u16) -> u16 {
        let (memory, at) = (lock(&self.0.memory), Span::new(table, address, address));
        let page = pages::selected(&self.0.layout, &memory, at, Direction::Read);
        let bytes = memory.load_span(page, at);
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
        let mut memory = lock(&self.0.memory);
        let page = pages::selected(&self.0.layout, &memory, span, Direction::Read);
        memory.store_span(page, span, &bytes[2 - width(table)..], &mut Undo::default());
        drop(memory);
        self.follow_unit_id();
    }

    /// The instructions of a program, from its start to the end of the last write into it.
    pub fn program(&self, name: &str) -> Result<Vec<Line>, Error> {
        let index = self.position(
            "program",
            name,
            self.model().programs.iter().map(|p| &*p.name),
        )?;
        program::lines(self.model(), &lock(&self.0.memory), index)
    }

    /// Runs `hook` whenever a client writes the point, or once for each element written.
    ///
    /// A hook may use any [`Device`], but must not make a request on the bus.
    pub fn on_write(
        &self,
        name: &str,
        hook: impl FnMut(&mut Call<'_>) -> Result<(), Error> + Send + 'static,
    ) -> Result<(), Error> {
        let selection = self.model().select(name).map_err(Cause::Name)?;
        if !selection.point.access.writable() || selection.field.is_some() {
            let name = name.to_owned();
            return Err(Cause::NotWritable { name }.into());
        }
        let ids = selection.elements.into_iter().map(|element| element.id);
        self.attach(ids.map(Trigger::Write).collect(), Box::new(hook));
        Ok(())
    }

    /// Runs `hook` whenever a client calls the command, be it a vendor function or a fixed write.
    /// For a command of steps, that is when the last of its writes and calls has come.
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
        self.attach(vec![Trigger::Command(index)], Box::new(hook));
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

    /// How long the PDU of a command that begins with `head` can be.
    pub(crate) fn request_lengths(&self, head: &[u8]) -> impl Iterator<Item = usize> {
        command::request_lengths(self.model(), head)
    }

    pub(crate) fn link(&self) -> &LinkSettings {
        &self.model().link.settings
    }

    fn model(&self) -> &model::Device {
        &self.0.layout.model
    }

    fn attach(&self, triggers: Vec<Trigger>, action: hooks::Action) {
        lock(&self.0.hooks).push(Hook { triggers, action });
    }

    fn set_undoably(&self, values: &[(String, Value)], undo: &mut Undo) -> Result<(), Error> {
        names::set(self.model(), &mut lock(&self.0.memory), values, undo)
    }

    fn follow_unit_id(&self) {
        if let Some(id) = &self.0.unit_point
            && let Some(unit) =
                names::unit_id(&lock(&self.0.memory), &self.model().element(id.clone()))
        {
            self.0.unit.store(unit, Ordering::SeqCst);
        }
    }

    fn position<'n>(
        &self,
        what: &'static str,
        name: &str,
        names: impl Iterator<Item = &'n str> + Clone,
    ) -> Result<usize, Error> {
        model::position(what, name, names).map_err(|name| {
            let device = self.name().to_owned();
            Cause::Unlisted { device, name }.into()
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
