//! Steps, in words.

use super::markdown::{join, name};
use super::value::shown;
use super::view::View;
use crate::emit::notation::{duration, raw_datum};
use modbind_model::model::{Operand, Step};
use modbind_model::wire::Slot;

/// All in one sentence. `request` has the arguments that they can write.
pub fn in_line(view: &View<'_>, steps: &[Step], request: &[Operand]) -> String {
    join(
        steps.iter().map(|step| words(view, step, request)),
        ", then ",
    )
}

/// A numbered list.
pub fn list(view: &View<'_>, steps: &[Step], request: &[Operand]) -> String {
    let item = |(number, step)| format!("{number}. {}", words(view, step, request));
    join((1..).zip(steps).map(item), "\n")
}

fn words(view: &View<'_>, step: &Step, request: &[Operand]) -> String {
    let points = &view.device.points;
    match step {
        Step::Call(command) => format!("call {}", view.command_link(*command)),
        Step::Expect { element, raw } => {
            let point = &points[element.point];
            let wanted = shown(Slot::point(point), &raw_datum(&point.kind, *raw));
            format!("check that {} is {wanted}", view.element_link(element))
        }
        Step::Write { element, value } => {
            let value = shown(Slot::point(&points[element.point]), value);
            format!("write {value} to {}", view.element_link(element))
        }
        Step::WriteArgument { element, operand } => {
            let argument = name(&request[*operand].name);
            format!(
                "write the argument {argument} to {}",
                view.element_link(element)
            )
        }
        Step::Wait(time) => format!("wait {}", duration(*time)),
    }
}
