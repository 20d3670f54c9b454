//! One request to one device, from its PDU to the reply's.

use modbind_model::model::{Datum, Span, Table};
use modbind_model::wire::part_of;
use modbind_runtime::internal::pdu::{self, MAX_PDU, ParsedRequest, parse_request};

use super::{Device, hooks};
use crate::error::Refusal;
use crate::state::event::Event;
use crate::state::memory::Undo;
use crate::state::write::Write;
use crate::state::{command, identity, read, steps, write};
use crate::{Error, lock};

/// The PDU of the reply, if there is one.
type Response = Result<Option<Vec<u8>>, Error>;

/// The functions that points are read and written by.
fn is_for_points(function: u8) -> bool {
    matches!(function, 0x01..=0x06 | 0x0F | 0x10)
}

impl Device {
    /// A request that fails changes nothing.
    pub(crate) fn respond(&self, pdu: &[u8], broadcast: bool) -> Response {
        let (model, function) = (self.model(), pdu[0]);
        if !model.protocol.has_function(function) {
            return Err(Refusal::NoFunction(function).into());
        }
        let standard = || self.undoing(|undo| self.standard(pdu, broadcast, undo));
        let call = |(event, reply): (Event, _)| {
            self.undoing(|undo| command::reply(reply, pdu, &self.run_hooks(&event, undo)?))
        };
        // A command may have a standard function's code. It gets what the points have no place for.
        let result = match command::identify(model, function, &pdu[1..]) {
            Some(Ok(found)) if is_for_points(function) => match standard() {
                Err(error) if error.is_unserved() => call(found),
                served => served,
            },
            Some(Ok(found)) => call(found),
            Some(Err(refusal)) if !is_for_points(function) && !pdu.starts_with(&[0x2B, 0x0E]) => {
                Err(refusal.into())
            }
            _ => standard(),
        };
        self.follow_unit_id();
        result
    }

    fn undoing(&self, carry_out: impl FnOnce(&mut Undo) -> Response) -> Response {
        let mut undo = Undo::default();
        carry_out(&mut undo).inspect_err(|_| lock(&self.0.memory).roll_back(undo))
    }

    fn standard(&self, pdu: &[u8], broadcast: bool, undo: &mut Undo) -> Response {
        let (layout, model) = (&*self.0.layout, self.model());
        let request = parse_request(pdu, model.protocol.limits()).map_err(Refusal::Malformed)?;
        let expect = request.expect().ok_or(Refusal::NoFunction(pdu[0]))?;
        let read = |span| read::read(layout, &mut lock(&self.0.memory), span);
        let mut data = Vec::new();
        match request {
            ParsedRequest::Write(written) => {
                self.write(&unpacked(written, Some(written.multiple)), undo)?;
            }
            ParsedRequest::MaskWrite { address, and, or } => {
                let span = Span::new(Table::Holding, address, address);
                let before = write::current(layout, &lock(&self.0.memory), span)?;
                let data = (before & and | or & !and).to_be_bytes().to_vec();
                self.write(
                    &Write {
                        span,
                        data,
                        multiple: None,
                    },
                    undo,
                )?;
            }
            // A read that nobody hears must not clear anything.
            _ if broadcast => return Ok(None),
            ParsedRequest::Read(span) => data = read(span)?,
            ParsedRequest::ReadWrite { read: span, write } => {
                self.write(&unpacked(write, None), undo)?;
                data = read(span)?;
            }
            ParsedRequest::Identify { code, object } => {
                data = identity::identify(model, code, object)?
            }
            ParsedRequest::ReportServerId => data = identity::server_id(model, self.unit()),
            ParsedRequest::Other { .. } => {}
        }
        Ok(pdu::build_reply(pdu, expect, &data, &mut [0; MAX_PDU]).map(<[u8]>::to_vec))
    }

    fn write(&self, request: &Write, undo: &mut Undo) -> Result<(), Error> {
        let events = write::write(&self.0.layout, &mut lock(&self.0.memory), request, undo)?;
        (events.iter()).try_for_each(|event| self.run_hooks(event, undo).map(drop))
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

fn unpacked(pdu::Write { span, data, .. }: pdu::Write<'_>, multiple: Option<bool>) -> Write {
    let data = part_of(span, data, span).unwrap_or_default();
    Write {
        span,
        data,
        multiple,
    }
}
