//! Functions 05, 06, 0F and 10.

use modbind_model::model::{Action, Base, Command, Datum, Element, Format, OnWrite, Span};
use modbind_model::wire::{Slot, decode_line};

use super::hooks::{Event, Trigger};
use super::layout::{Layout, addresses};
use super::memory::{Memory, Undo, width};
use super::pdu::Write;
use crate::{Error, Value};

/// An element that a request writes.
struct Target<'d> {
    element: Element<'d>,
    before: Vec<u8>,
    written: Vec<u8>,
    /// Its rules hold. Those of an overlay yield to the named points under it.
    binding: bool,
}

/// Stores `write`, and says which points and commands it stands for. On an error, roll back.
pub fn write(
    layout: &Layout,
    memory: &mut Memory,
    write: &Write,
    undo: &mut Undo,
) -> Result<Vec<Event>, Error> {
    let commands = layout.model.commands.iter().enumerate();
    let commands: Vec<_> = commands
        .filter_map(|(index, c)| Some((index, data_at(c, write.span)?)))
        .collect();
    let called = commands.iter().filter(|(_, data)| *data == write.data);
    let calls: Vec<_> = called
        .map(|&(index, _)| Event::call(index, Vec::new()))
        .collect();
    let mut events = match (
        targets(layout, memory, write),
        layout.program_at(write.span),
    ) {
        (Ok(targets), _) => write_points(memory, &targets, write.multiple, undo)?,
        (Err(_), _) if !calls.is_empty() => Vec::new(),
        (Err(_), Some(program)) => {
            write_lines(layout, memory, program, write, undo)?;
            Vec::new()
        }
        (Err(_), None) if !commands.is_empty() => {
            return Err(Error::illegal_value("no command writes that value"));
        }
        (Err(refusal), None) => return Err(refusal),
    };
    events.extend(calls);
    Ok(events)
}

/// What `command` writes, if it writes `span`.
fn data_at(command: &Command, span: Span) -> Option<&[u8]> {
    match &command.action {
        Action::Write { data, .. } if command.written_span() == Some(span) => Some(data),
        _ => None,
    }
}

fn is_written_at(element: &Element<'_>, span: Span) -> bool {
    element.point.access.writable() && element.write_span().overlaps(span)
}

fn targets<'d>(
    layout: &'d Layout,
    memory: &Memory,
    write: &Write,
) -> Result<Vec<Target<'d>>, Error> {
    let mut elements = layout.touching(write.span);
    addresses(write.span).try_for_each(|at| check_address(&layout.touching(at), at, write.span))?;
    elements.retain(|element| is_written_at(element, write.span));
    let named = elements.iter().filter(|element| !element.point.overlay);
    let named: Vec<_> = named.map(Element::write_span).collect();
    let target = |element: Element<'d>| {
        let own = element.write_span();
        let before = memory.load(&element);
        let (mut written, width) = (before.clone(), width(own.table));
        for at in addresses(own).filter(|&at| write.span.contains(at)) {
            let offset = |span: Span| usize::from(at.first - span.first) * width;
            written[offset(own)..][..width]
                .copy_from_slice(&write.data[offset(write.span)..][..width]);
        }
        let stands_alone =
            || write.span.contains(own) && !named.iter().any(|span| span.overlaps(own));
        let binding = !element.point.overlay || stands_alone();
        Target {
            element,
            before,
            written,
            binding,
        }
    };
    Ok(elements.into_iter().map(target).collect())
}

/// Whether the address `at`, which `elements` touch, may be written as a part of `span`.
fn check_address(elements: &[Element<'_>], at: Span, span: Span) -> Result<(), Error> {
    let here = || elements.iter();
    let named = || here().filter(|element| !element.point.overlay);
    let writers = || here().filter(|element| is_written_at(element, at));
    let loosened = named().next().is_some() && !named().any(|e| is_written_at(e, at));
    if !loosened && writers().any(|element| span.contains(element.write_span())) {
        return Ok(());
    }
    let culprit = named()
        .find(|e| is_written_at(e, at))
        .or(named().next())
        .or(here().next());
    Err(Error::illegal_address(match culprit {
        None => format!("{} {} is not described", at.table, at.first),
        Some(e) if !e.point.access.writable() => format!("{} is read-only", e.name()),
        Some(e) if is_written_at(e, at) => format!("{} is only written whole", e.name()),
        Some(e) => format!(
            "{} is written at address {}",
            e.name(),
            e.write_span().first
        ),
    }))
}

fn write_points(
    memory: &mut Memory,
    targets: &[Target<'_>],
    multiple: bool,
    undo: &mut Undo,
) -> Result<Vec<Event>, Error> {
    let binding = || targets.iter().filter(|target| target.binding);
    binding().try_for_each(|target| check_function(&target.element, multiple))?;
    // All are stored first, because a value may come with its own scale register.
    for target in targets {
        memory.store(&target.element, &target.written, undo);
    }
    let mut events = Vec::new();
    for target in targets {
        let slot = memory.slot(&target.element);
        if target.binding {
            let refusal = |why| Error::illegal_value(format!("{}: {why}", target.element.name()));
            check_value(&slot, target).map_err(refusal)?;
        }
        if let Ok(datum) = slot.decode(&target.written) {
            let trigger = Trigger::Write(target.element.id.clone());
            let value = Value::from_presented(slot.present(&datum));
            events.push(Event { trigger, value });
        }
    }
    binding().for_each(|target| settle(memory, target, undo));
    Ok(events)
}

fn check_function(element: &Element<'_>, multiple: bool) -> Result<(), Error> {
    let code = match (element.point.table.holds_bits(), multiple) {
        (true, true) if element.point.write_single => 0x05,
        (false, true) if element.point.write_single => 0x06,
        (true, false) if element.point.write_multiple => 0x0F,
        (false, false) if element.point.write_multiple => 0x10,
        _ => return Ok(()),
    };
    let name = element.name();
    Err(Error::illegal_function(format!(
        "{name} is written with function 0x{code:02X}"
    )))
}

fn check_value(slot: &Slot<'_>, target: &Target<'_>) -> Result<(), String> {
    let point = target.element.point;
    let datum = slot.decode(&target.written)?;
    if let Base::Integer { bits: 8, .. } = point.kind.base {
        let register = Format {
            bits: 16,
            ..point.format()
        }
        .load(&target.written);
        if register > 0xFF && slot.encode(&datum)? != target.written {
            return Err(format!("0x{register:04X} does not fit in a byte"));
        }
    }
    match (&datum, slot.decode(&target.before)) {
        // Setting one field writes the others back, whatever the device had in them.
        (Datum::Integer(_), Ok(before)) if !point.kind.fields().is_empty() => {
            slot.check_changed_fields(&before, &datum)
        }
        // Writing its resting value to a trigger does nothing.
        _ if point.self_clearing && target.written == target.before => Ok(()),
        _ => slot.check(&datum),
    }
}

/// Does what a device does to a point after it has been written.
fn settle(memory: &mut Memory, target: &Target<'_>, undo: &mut Undo) {
    let point = target.element.point;
    if point.self_clearing {
        return memory.reset(&target.element, undo);
    }
    let (slot, format) = (Slot::point(point), point.format());
    let (clears, starts) = (
        slot.bits_that(OnWrite::OneClears),
        slot.bits_that(OnWrite::SelfClearing),
    );
    if clears | starts != 0 {
        let (before, written) = (format.load(&target.before), format.load(&target.written));
        let mut bytes = target.written.clone();
        format.store(
            written & !clears & !starts | before & clears & !written,
            &mut bytes,
        );
        memory.store(&target.element, &bytes, undo);
    }
}

/// Takes whole, valid instructions. The program then ends where this write does.
fn write_lines(
    layout: &Layout,
    memory: &mut Memory,
    index: usize,
    write: &Write,
    undo: &mut Undo,
) -> Result<(), Error> {
    let program = &layout.model.programs[index];
    let refusal = |why| Error::illegal_value(format!("{}: {why}", program.name));
    let mut rest = &write.data[..];
    while !rest.is_empty() {
        let (line, len) = decode_line(program, rest).map_err(refusal)?;
        let operands = &program.instructions[line.instruction].operands;
        super::command::check_arguments(operands, &line.arguments).map_err(refusal)?;
        rest = &rest[len..];
    }
    memory.store_span(write.span, &write.data, undo);
    memory.set_uploaded(index, write.span.last - program.address + 1, undo);
    Ok(())
}
