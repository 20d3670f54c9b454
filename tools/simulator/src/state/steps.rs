//! A device's side of steps: whether those before an access hold, and when a command's are done.

use modbind_model::model::{Action, Datum, Device, Element, OnWrite, Step};

use super::event::{Event, Trigger};
use super::memory::{Memory, Progress, Undo};

/// The writes and calls of `steps`, with each command that writes points replaced by its writes.
fn effects(model: &Device, steps: &[Step]) -> Vec<Step> {
    let expand = |step: &Step| match step {
        Step::Call(command) => match &model.commands[*command].action {
            Action::Steps { steps, .. } => effects(model, steps),
            Action::Write {
                source: Some((element, value)),
                ..
            } => vec![Step::Write {
                element: element.clone(),
                value: value.clone(),
            }],
            _ => vec![step.clone()],
        },
        Step::Write { .. } | Step::WriteArgument { .. } => vec![step.clone()],
        Step::Expect { .. } | Step::Wait(_) => Vec::new(),
    };
    steps.iter().flat_map(expand).collect()
}

/// What is true of a device after `steps`. Of several writes to one point, that is the last.
pub fn conditions(model: &Device, steps: &[Step]) -> Vec<Step> {
    let mut conditions = Vec::new();
    for step in effects(model, steps) {
        if let Step::Write { element, .. } = &step {
            conditions.retain(|c| !matches!(c, Step::Write { element: e, .. } if e == element));
        }
        conditions.push(step);
    }
    conditions
}

/// The first condition of `steps` that does not hold, in words.
pub fn unmet(model: &Device, memory: &Memory, steps: &[Step]) -> Option<String> {
    conditions(model, steps).iter().find_map(|step| match step {
        Step::Write { element, value } => {
            let element = model.element(element.clone());
            let now = match memory.history().written.get(&element.id) {
                Some(written) => Some(written.clone()),
                None => memory.get(&element).ok(),
            };
            let holds = now.is_some_and(|now| is_value(memory, &element, &now, value));
            let text = || memory.slot(&element).text(value);
            (!holds).then(|| format!("{} is {}", element.name(), text()))
        }
        Step::Call(command) if !memory.history().called.contains(command) => {
            Some(format!("{} is called", model.commands[*command].name))
        }
        _ => None,
    })
}

fn is_value(memory: &Memory, element: &Element<'_>, datum: &Datum, value: &Datum) -> bool {
    memory.slot(element).rescale(value).as_ref() == Ok(datum)
}

/// Whether the device does not keep what is written to `element`.
fn clears_itself(element: &Element<'_>) -> bool {
    let mut fields = element.point.kind.fields().iter();
    element.point.self_clearing || fields.any(|field| field.on_write != OnWrite::Keeps)
}

/// Remembers `event`, and returns the calls of the commands whose last write or call it is.
pub fn follow(model: &Device, memory: &mut Memory, event: &Event, undo: &mut Undo) -> Vec<Event> {
    match (&event.trigger, &event.datum) {
        (Trigger::Write(id), Some(datum)) if clears_itself(&model.element(id.clone())) => {
            let written = &mut memory.history_mut(undo).written;
            written.insert(id.clone(), datum.clone());
        }
        (Trigger::Command(command), _) => {
            let called = &mut memory.history_mut(undo).called;
            called.retain(|other| other != command);
            called.push(*command);
        }
        _ => {}
    }
    let commands = 0..model.commands.len();
    commands
        .filter_map(|command| advance(model, memory, command, event, undo))
        .collect()
}

/// Other requests may come between a command's steps: those around each point, for one.
fn advance(
    model: &Device,
    memory: &mut Memory,
    command: usize,
    event: &Event,
    undo: &mut Undo,
) -> Option<Event> {
    let Action::Steps { request, steps } = &model.commands[command].action else {
        return None;
    };
    let steps = effects(model, steps);
    let is_step = |&index: &usize| match (steps.get(index), &event.trigger, &event.datum) {
        (Some(Step::Call(own)), Trigger::Command(called), _) => own == called,
        (Some(Step::WriteArgument { element, .. }), Trigger::Write(id), _) => element == id,
        (Some(Step::Write { element, value }), Trigger::Write(id), Some(datum)) => {
            element == id && is_value(memory, &model.element(id.clone()), datum, value)
        }
        _ => false,
    };
    let next = memory.history().progress.get(&command);
    let index = [next.map_or(0, |progress| progress.done), 0]
        .into_iter()
        .find(is_step)?;
    let all = &mut memory.history_mut(undo).progress;
    let mut progress = all.remove(&command).filter(|_| index > 0);
    let Progress { done, arguments } = progress.get_or_insert_default();
    *done = index + 1;
    if let Step::WriteArgument { operand, .. } = steps[index] {
        arguments.insert(operand, event.value.clone());
    }
    if *done < steps.len() {
        all.extend(progress.map(|progress| (command, progress)));
        return None;
    }
    let arguments = std::mem::take(arguments).into_iter();
    let named = arguments.map(|(operand, value)| (request[operand].name.clone(), value));
    Some(Event::call(command, named.collect()))
}
