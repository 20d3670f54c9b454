//! What goes over the bus for a read, a write or a command, with the steps around it.

use modbind_runtime::LinkSettings;
use modbind_runtime::internal::Request;

use crate::emit::notation::{duration, raw_datum};
use modbind_model::model::{Action, Datum, Device, Element, Operand, Span, Step};
use modbind_model::wire::{self, Input, Packing, Reads, Slot, Strictness, printable};

/// Steps can nest, so that a few lines of a description stand for a great many requests.
const MOST_LINES: usize = 200;

/// A request, a remark on one line, or both.
#[derive(Clone)]
pub struct Line {
    /// None for a pause, and for a request that depends on what was read before it.
    pub pdu: Option<Vec<u8>>,
    pub remark: String,
}

/// Collects the lines of one operation.
pub struct Traffic<'d> {
    device: &'d Device,
    pub lines: Vec<Line>,
}

pub fn is_tcp_only(device: &Device) -> bool {
    device.link.tcp_port.is_some() && !device.link.serial_stated
}

/// The range that must be written in one request when `element` is, if that holds more.
pub fn written_with(element: &Element<'_>) -> Option<Span> {
    let own = element.write_span();
    let range = element.device.protocol.write_whole_around(own);
    range.filter(|&range| range != own)
}

/// The PDUs that read `elements`, without any steps.
fn read_pdus(device: &Device, elements: &[Element<'_>]) -> Vec<Vec<u8>> {
    let cost = if is_tcp_only(device) {
        LinkSettings::NETWORK_REQUEST_COST
    } else {
        device.link.settings.serial_request_cost()
    };
    let reads = Reads::plan(device, elements, cost).map(|plan| plan.reads);
    let reads = reads.iter().flatten();
    reads.map(|read| read.request.pdu().to_vec()).collect()
}

/// The PDUs that write `value`, without any steps. A scale register is taken to hold its sample.
fn write_pdus(element: &Element<'_>, value: &Datum) -> Option<Vec<Vec<u8>>> {
    let point = element.point;
    let scale = wire::sample_scale_register(element.device, point);
    let bytes = Slot::point(point)
        .with_scale_register(scale)
        .encode(value)
        .ok()?;
    let mut rest = bytes.as_slice();
    let pdu = |span: Span| {
        let data = rest.split_off(..span.bytes() as usize)?;
        let request = Request::write(span, data, point.write_multiple).ok()?;
        Some(request.pdu().to_vec())
    };
    element.write_spans().into_iter().map(pdu).collect()
}

impl<'d> Traffic<'d> {
    pub fn new(device: &'d Device) -> Self {
        Self {
            device,
            lines: Vec::new(),
        }
    }

    fn push(&mut self, pdu: impl Into<Option<Vec<u8>>>, remark: &str) {
        self.lines.push(Line {
            pdu: pdu.into(),
            remark: printable(remark),
        });
    }

    /// Points that share their steps are read together after them.
    pub fn read(&mut self, elements: &[Element<'_>], remark: &str) {
        let mut batches: Vec<Vec<Element<'_>>> = Vec::new();
        for element in elements {
            let steps = &element.point.before_read;
            match batches
                .iter_mut()
                .find(|b| b[0].point.before_read == *steps)
            {
                Some(batch) => batch.push(element.clone()),
                None => batches.push(vec![element.clone()]),
            }
        }
        batches.sort_by_key(|batch| !batch[0].point.before_read.is_empty());
        for batch in batches {
            self.steps(&batch[0].point.before_read, &[], &[]);
            for pdu in read_pdus(self.device, &batch) {
                self.push(pdu, remark);
            }
        }
    }

    /// The reads that a write of `element` depends on, and the steps that go before it.
    pub fn before_write(&mut self, element: &Element<'_>) {
        if let Some(scale) = element.scale_register() {
            let remark = format!("read {}", scale.name());
            self.read(&[scale], &remark);
        }
        self.steps(&element.point.before_write, &[], &[]);
        if let Some(range) = written_with(element) {
            let remark = format!("read {} to {}", range.first, range.last);
            self.push(
                Request::read(range).ok().map(|read| read.pdu().to_vec()),
                &remark,
            );
        }
    }

    /// With no `value`, the write itself has no frame.
    pub fn write(&mut self, element: &Element<'_>, value: Option<&Datum>, remark: &str) {
        self.before_write(element);
        let writes = value.and_then(|value| write_pdus(element, value));
        match (written_with(element), writes) {
            (Some(_), _) => {
                let remark = format!("write all of those back, with {} changed", element.name());
                self.push(None, &remark);
            }
            (None, None) => self.push(None, remark),
            (None, Some(writes)) => {
                for pdu in writes {
                    self.push(pdu, remark);
                }
            }
        }
        self.steps(&element.point.after_write, &[], &[]);
    }

    pub fn call(&mut self, command: usize, arguments: &[Datum], remark: &str) {
        let command = &self.device.commands[command];
        match &command.action {
            Action::Steps { request, steps } => self.steps(steps, request, arguments),
            Action::Function { .. } | Action::Write { .. } => {
                let request = wire::command_request(self.device, command, arguments);
                self.push(request.ok().map(|request| request.pdu().to_vec()), remark);
            }
        }
    }

    /// `arguments` are those of the operands of `request` that are not fixed.
    pub fn steps(&mut self, steps: &[Step], request: &[Operand], arguments: &[Datum]) {
        for step in steps {
            if self.lines.len() < MOST_LINES {
                self.step(step, request, arguments);
            } else if self.lines.len() == MOST_LINES {
                self.push(None, "and more steps, which are too many to list");
            }
        }
    }

    fn step(&mut self, step: &Step, request: &[Operand], arguments: &[Datum]) {
        let device = self.device;
        match step {
            Step::Call(command) => {
                let remark = format!("call {}", device.commands[*command].name);
                let arguments = wire::sample_arguments(device.commands[*command].request());
                self.call(*command, &arguments, &remark);
            }
            Step::Expect { element, raw } => {
                let element = device.element(element.clone());
                let wanted = Slot::point(element.point).text(&raw_datum(&element.point.kind, *raw));
                let remark = format!("stop unless {} is {wanted}", element.name());
                self.read(&[element], &remark);
            }
            Step::Write { element, value } => {
                let element = device.element(element.clone());
                let shown = Slot::point(element.point).text(value);
                let is_known = element.point.scale_register.is_none();
                let remark = format!("write {shown} to {}", element.name());
                self.write(&element, is_known.then_some(value), &remark);
            }
            Step::WriteArgument { element, operand } => {
                let element = device.element(element.clone());
                let position = wire::free_operands(&request[..*operand]).count();
                let operand = &request[*operand];
                let given = operand.fixed.as_ref().or(arguments.get(position));
                let value = given.and_then(|given| as_value_of(&element, operand, given));
                let remark = format!("write {} to {}", operand.name, element.name());
                self.write(&element, value.as_ref(), &remark);
            }
            Step::Wait(time) => self.push(None, &format!("wait {}", duration(*time))),
        }
    }
}

/// An argument as the point stores it. A plain number may have another scale there.
fn as_value_of(element: &Element<'_>, operand: &Operand, given: &Datum) -> Option<Datum> {
    if operand.kind == element.point.kind {
        return Some(given.clone());
    }
    let wire::Value::Number(digits) = Slot::operand(operand, Packing::Bytes).present(given) else {
        return None;
    };
    let parsed = Slot::point(element.point).parse(&Input::Text(digits), Strictness::Strict);
    parsed.ok()
}
