//! One request to one device, from its PDU to the reply's.

use modbind_model::model::Datum;

use super::pdu::{self, Asked};
use super::{Device, hooks};
use crate::state::event::Event;
use crate::state::memory::Undo;
use crate::state::{command, read, steps, write};
use crate::{Error, lock};

impl Device {
    /// The PDU of the reply, if there is one. A request that fails changes nothing.
    pub(crate) fn respond(&self, pdu: &[u8], broadcast: bool) -> Result<Option<Vec<u8>>, Error> {
        let mut undo = Undo::default();
        let result = self.carry_out(pdu, broadcast, &mut undo);
        if result.is_err() {
            lock(&self.0.memory).roll_back(undo);
        }
        self.follow_unit_id();
        result
    }

    fn carry_out(
        &self,
        pdu: &[u8],
        broadcast: bool,
        undo: &mut Undo,
    ) -> Result<Option<Vec<u8>>, Error> {
        let layout = &*self.0.layout;
        match pdu::parse(&layout.model.protocol, pdu)? {
            Asked::Read(_) if broadcast => Ok(None),
            Asked::Read(span) => {
                let data = read::read(layout, &mut lock(&self.0.memory), span)?;
                Ok(Some([&[pdu[0], data.len() as u8], &data[..]].concat()))
            }
            Asked::Write(request) => {
                let events = write::write(layout, &mut lock(&self.0.memory), &request, undo)?;
                for event in &events {
                    self.run_hooks(event, undo)?;
                }
                Ok(Some(pdu[..5].to_vec()))
            }
            Asked::Vendor { code, data } => {
                let (event, reply) = command::identify(&layout.model, code, data)?;
                command::reply(reply, pdu, &self.run_hooks(&event, undo)?)
            }
        }
    }

    /// No lock is held meanwhile, so a hook may use any device, its own included.
    fn run_hooks(&self, event: &Event, undo: &mut Undo) -> Result<Vec<Datum>, Error> {
        let mut taken = std::mem::take(&mut *lock(&self.0.hooks));
        let results = hooks::run(self, &mut taken, event, undo);
        lock(&self.0.hooks).splice(..0, taken);
        let results = results?;
        let completed = steps::follow(self.model(), &mut lock(&self.0.memory), event, undo);
        for call in &completed {
            self.run_hooks(call, undo)?;
        }
        Ok(results)
    }
}
