//! What goes over the bus for a read, a write or a command.
//!
//! The runtime's own operations are run with no device, and each request gets a remark on why it is sent.

use modbind_runtime::LinkSettings;

use crate::emit::notation::{duration, raw_datum};
use modbind_model::lower::Tables;
use modbind_model::model::{self, Action, Datum, Device, Element, Span, Step};
use modbind_model::wire::{
    self, Content, Exchange, Lowered, Rehearsal, Slot, Wanted, WriteEntry, printable, read_span,
    written_span,
};

/// A request, a remark on one line, or both.
pub struct Line {
    /// None for a pause, and for a request that depends on what was read before it.
    pub pdu: Option<Vec<u8>>,
    pub remark: String,
    /// If it carries the value that is being written: its function and its addresses.
    pub carries_value: Option<(u8, Span)>,
}

pub struct Traffic<'d> {
    device: &'d Device,
    tables: Tables,
}

pub fn is_tcp_only(device: &Device) -> bool {
    device.link.tcp_port.is_some() && !device.link.serial_stated
}

impl Line {
    fn new(pdu: Option<&[u8]>, remark: &str) -> Self {
        Self {
            pdu: pdu.map(<[u8]>::to_vec),
            remark: printable(remark),
            carries_value: None,
        }
    }
}

impl<'d> Traffic<'d> {
    pub fn new(device: &'d Device) -> Self {
        let tables = Tables::of(device);
        Self { device, tables }
    }

    fn rehearsal(&self) -> Rehearsal<'_> {
        let (device, tables) = (self.device, &self.tables);
        let mut rehearsal = Rehearsal::new(Lowered { device, tables });
        rehearsal.request_cost = match is_tcp_only(device) {
            true => LinkSettings::NETWORK_REQUEST_COST,
            false => device.link.settings.serial_request_cost(),
        };
        rehearsal
    }

    pub fn read(&self, wanted: &[Wanted]) -> Vec<Line> {
        let elements = wanted.iter().flat_map(|one| one.elements(self.device));
        let steps: Vec<_> = elements
            .flat_map(|id| self.device.steps_around(&id, false))
            .collect();
        lines(&self.rehearsal().read(wanted, &[]).exchanges, |exchange| {
            self.of_step(exchange, &steps)
        })
    }

    /// A scale register is taken to hold its sample.
    pub fn write(&self, element: &Element<'_>, value: &Datum) -> Vec<Line> {
        let entry = WriteEntry::new(element.id.clone(), Content::Value(value.clone()));
        let exchanges = self.rehearsal().write(&[entry]).completed();
        let steps = self.device.steps_around(&element.id, true);
        let own = element.write_spans();
        let line = |exchange: &Exchange| {
            let pdu = exchange.request.pdu();
            let span = written_span(pdu).filter(|span| own.iter().any(|&part| span.contains(part)));
            let Some(span) = span else {
                let is_scale = exchange.reads_scale;
                let scale = element.scale_register().filter(|_| is_scale);
                let of_scale =
                    scale.map(|scale| Line::new(Some(pdu), &format!("read {}", scale.name())));
                return of_scale
                    .or_else(|| self.of_step(exchange, &steps))
                    .or_else(|| of_read(pdu));
            };
            let condition = element.scale_register().map(|scale| {
                let content = wire::sample_scale_register(self.device, element.point);
                format!("if {} holds {content}", scale.name())
            });
            let line = of_range(element, span)
                .unwrap_or(Line::new(Some(pdu), &condition.unwrap_or_default()));
            Some(Line {
                carries_value: Some((pdu[0], span)),
                ..line
            })
        };
        lines(&exchanges.unwrap_or_default(), line)
    }

    pub fn call(&self, command: usize, arguments: &[Datum]) -> Vec<Line> {
        let exchanges = self.rehearsal().call(command, arguments, None).completed();
        let steps = self
            .device
            .steps_within(self.device.commands[command].steps());
        let line = |exchange: &Exchange| {
            let of_reading = || of_read(exchange.request.pdu()).filter(|_| !steps.is_empty());
            self.of_step(exchange, &steps).or_else(of_reading)
        };
        lines(&exchanges.unwrap_or_default(), line)
    }

    /// `None` if the program cannot take these instructions.
    pub fn upload(&self, id: usize, instructions: &[model::Line]) -> Option<Vec<Line>> {
        let program = &self.device.programs[id];
        let exchanges = self
            .rehearsal()
            .upload(id, instructions, true)
            .completed()
            .ok()?;
        let steps = self.device.steps_within(&program.finish);
        let mut names = instructions
            .iter()
            .map(|each| &program.instructions[each.instruction].name);
        Some(lines(&exchanges, |exchange| match names.next() {
            Some(name) => Some(Line::new(Some(exchange.request.pdu()), name)),
            None => self.of_step(exchange, &steps),
        }))
    }

    /// The line for a request that one of `steps` sends. Of several that fit, none is named.
    fn of_step(&self, exchange: &Exchange, steps: &[&Step]) -> Option<Line> {
        let pdu = exchange.request.pdu();
        let mut fitting = steps.iter().filter_map(|step| self.as_step(pdu, step));
        let first = fitting.next()?;
        let is_clear = fitting.all(|other| other.remark == first.remark);
        Some(if is_clear || first.pdu.is_none() {
            first
        } else {
            Line::new(Some(pdu), "")
        })
    }

    fn as_step(&self, pdu: &[u8], step: &Step) -> Option<Line> {
        let device = self.device;
        match step {
            Step::Wait(_) => None,
            Step::Call(command) => {
                let command = &device.commands[*command];
                let is_sent = match &command.action {
                    Action::Function { code, .. } => pdu[0] == *code,
                    Action::Write { table, data, .. } => {
                        written_span(pdu) == command.written_span()
                            && (table.holds_bits() || pdu.ends_with(data))
                    }
                    Action::Steps { .. } => false,
                };
                is_sent.then(|| Line::new(Some(pdu), &format!("call {}", command.name)))
            }
            Step::Expect { element, raw } => {
                let element = device.element(element.clone());
                read_span(pdu).filter(|span| span.contains(element.span()))?;
                let wanted = Slot::point(element.point).text(&raw_datum(&element.point.kind, *raw));
                Some(Line::new(
                    Some(pdu),
                    &format!("stop unless {} is {wanted}", element.name()),
                ))
            }
            Step::Write { element, .. } | Step::WriteArgument { element, .. } => {
                let element = device.element(element.clone());
                let span = written_span(pdu)?;
                element
                    .write_spans()
                    .into_iter()
                    .find(|&part| span.contains(part))?;
                let what = match step {
                    Step::Write { value, .. } => Slot::point(element.point).text(value),
                    _ => "the argument".to_owned(),
                };
                let known = element.point.scale_register.is_none().then_some(pdu);
                let remark = format!("write {what} to {}", element.name());
                of_range(&element, span).or(Some(Line::new(known, &remark)))
            }
        }
    }
}

/// A line for each request, which is bare if `explained` gives none, and for each pause.
fn lines(
    exchanges: &[Exchange],
    mut explained: impl FnMut(&Exchange) -> Option<Line>,
) -> Vec<Line> {
    let mut lines = Vec::new();
    for exchange in exchanges {
        lines.push(explained(exchange).unwrap_or(Line::new(Some(exchange.request.pdu()), "")));
        if !exchange.pause.is_zero() {
            lines.push(Line::new(
                None,
                &format!("wait {}", duration(exchange.pause)),
            ));
        }
    }
    lines
}

/// A read that a write depends on.
fn of_read(pdu: &[u8]) -> Option<Line> {
    let remark = match read_span(pdu)? {
        Span { first, last, .. } if first == last => format!("read {first}"),
        Span { first, last, .. } => format!("read {first} to {last}"),
    };
    Some(Line::new(Some(pdu), &remark))
}

/// A write of `span` that holds more than `element`. It has no frame: the rest is the device's to say.
fn of_range(element: &Element<'_>, span: Span) -> Option<Line> {
    let remark = format!("write all of those back, with {} changed", element.name());
    (!element.write_spans().contains(&span)).then(|| Line::new(None, &remark))
}
