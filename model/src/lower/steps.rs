//! The tables of steps. Those that a step brings with it are written out, so the runtime never recurses.

use std::time::Duration;

use modbind_runtime::spec;

use super::Lowering;
use super::command::{OperandTable, Request, operand_data};
use super::intern::{intern, intern_slice};
use super::kind::constant;
use crate::model::{Action, Datum, ElementId, Step};

impl<'d> Lowering<'d> {
    /// The steps before or after a point's access. Equal lists get the same id.
    pub(super) fn steps(&mut self, steps: &'d [Step]) -> Option<&'static spec::Steps> {
        if steps.is_empty() {
            return None;
        }
        if let Some(&(_, table)) = self.step_lists.iter().find(|(known, _)| *known == steps) {
            return Some(table);
        }
        let list = self.numbered(steps, &[], Duration::ZERO);
        let table = intern(spec::Steps::new(self.step_lists.len() as u16 + 1, list));
        self.step_lists.push((steps, table));
        Some(table)
    }

    /// `steps` of a command that has these `operands`, and after which the device is `busy_for` a time.
    pub(super) fn numbered(
        &mut self,
        steps: &[Step],
        operands: &[OperandTable],
        busy_for: Duration,
    ) -> &'static [(u16, spec::Step)] {
        let mut list = Vec::new();
        for (number, step) in (1..).zip(steps) {
            let mut own = Vec::new();
            self.write_out(step, operands, &mut own);
            if usize::from(number) == steps.len() {
                rest_after(&mut own, busy_for);
            }
            list.extend(own.into_iter().map(|step| (number, step)));
        }
        intern_slice(list)
    }

    pub(super) fn write_out(
        &mut self,
        step: &Step,
        operands: &[OperandTable],
        out: &mut Vec<spec::Step>,
    ) {
        let device = self.device;
        match step {
            Step::Wait(time) => out.push(spec::Step::Wait(*time)),
            Step::Call(id) => {
                let command = &device.commands[*id];
                if let Action::Steps { steps, .. } = &command.action {
                    let own = self.operands(&command.name, command.request(), false);
                    out.extend(
                        self.numbered(steps, &own, command.busy_for)
                            .iter()
                            .map(|&(_, step)| step),
                    );
                } else if let super::CommandTable {
                    request: Request::Function(function),
                    operands,
                    ..
                } = self.command(command)
                {
                    let data = operand_data(&operands, &[]);
                    let bytes = data
                        .checked()
                        .expect("a command that is a step has only fixed operands");
                    out.push(spec::Step::Send(
                        function,
                        intern_slice(bytes.iter().copied()),
                    ));
                }
            }
            Step::Expect { element, raw } => {
                self.write_all_out(&device.points[element.point].before_read, out);
                let spec::Element { point, at } = self.bare_element(element);
                out.push(spec::Step::Expect(point, at, *raw));
            }
            Step::Write { element: id, value } => {
                let element = self.bare_element(id);
                let write = match *value {
                    Datum::Decimal { raw, exponent } => {
                        spec::Step::WriteDecimal(element, raw, exponent)
                    }
                    _ => spec::Step::Write(
                        element,
                        constant(element.point.codec(), value, element.point.bytes()),
                    ),
                };
                self.write_out_around(id, write, out);
            }
            Step::WriteArgument {
                element: id,
                operand,
            } => {
                let offset: usize = operands[..*operand].iter().map(|earlier| earlier.len).sum();
                let OperandTable { codec, len, .. } = operands[*operand];
                let argument =
                    spec::Argument::new(codec.kind, codec.format, offset as u8, len as u8);
                let write = spec::Step::WriteArgument(self.bare_element(id), argument);
                self.write_out_around(id, write, out);
            }
        }
    }

    fn write_all_out(&mut self, steps: &[Step], out: &mut Vec<spec::Step>) {
        steps.iter().for_each(|step| self.write_out(step, &[], out));
    }

    /// `write`, between the steps of its point.
    fn write_out_around(&mut self, id: &ElementId, write: spec::Step, out: &mut Vec<spec::Step>) {
        let (point, table) = (&self.device.points[id.point], self.bare_point(id.point));
        let reads_first = table.scale_register.is_some() || table.write_whole;
        let mut before = Vec::new();
        self.write_all_out(&point.before_write, &mut before);
        // The same steps before reading and writing run once, and the read follows them.
        if reads_first && point.before_read != point.before_write {
            self.write_all_out(&point.before_read, out);
            out.extend((!before.is_empty()).then(|| spec::Step::Prepare(before.len() as u16 + 1)));
        }
        out.extend(before);
        out.push(write);
        self.write_all_out(&point.after_write, out);
    }

    fn bare_element(&mut self, id: &ElementId) -> spec::Element {
        spec::Element::new(
            self.bare_point(id.point),
            spec::Indices::NONE.join(&id.indices),
        )
    }
}

/// Leaves the device alone for `time` after the last of `steps`. Where that is a request, the bus
/// sees to it, and serves other devices meanwhile.
fn rest_after(steps: &mut Vec<spec::Step>, time: Duration) {
    use spec::Step::{Send, Wait, Write, WriteArgument, WriteDecimal};
    match steps.last_mut() {
        _ if time.is_zero() => {}
        Some(Send(function, _)) => {
            *function = intern(function.busy_for(function.busy_for.max(time)))
        }
        Some(Write(element, _) | WriteDecimal(element, ..) | WriteArgument(element, _)) => {
            element.point = intern(element.point.busy_for(element.point.busy_for.max(time)));
        }
        _ => steps.push(Wait(time)),
    }
}
