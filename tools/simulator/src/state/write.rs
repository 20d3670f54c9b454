//! Writing registers and coils.

use modbind_model::model::{Action, Base, Command, Datum, Element, Format, OnWrite, Span};
use modbind_model::wire::{Slot, decode_line};

use super::event::{Event, Trigger};
use super::layout::{Layout, NO_PAGE, addresses};
use super::memory::{Memory, Undo, width};
use super::pages::{self, Direction};
use super::{command, start, steps};
use crate::Value;
use crate::error::Refusal;

pub struct Write {
    pub span: Span,
    /// The registers' bytes, or one byte for each coil.
    pub data: Vec<u8>,
    /// Whether it came by function 0F or 10, if it came by one of those or by 05 or 06.
    pub multiple: Option<bool>,
}

impl Write {
    fn data_at(&self, at: Span) -> &[u8] {
        let width = width(at.table);
        &self.data[usize::from(at.first - self.span.first) * width..][..width]
    }
}

/// An element that a request writes.
struct Target<'d> {
    element: Element<'d>,
    before: Vec<u8>,
    written: Vec<u8>,
    /// Its rules hold. Those of an overlay yield to the named points under it.
    binding: bool,
    /// The request has all of it. If not, it may be between two values, and is not checked.
    is_complete: bool,
    /// It has its last register, so the value is taken to be the new one.
    is_finished: bool,
    /// It is unchanged, in a range that is only written whole, so the client may not have meant it.
    is_written_back: bool,
}

/// Stores `write`, and says which points and commands it stands for. On an error, roll back.
pub fn write(
    layout: &Layout,
    memory: &mut Memory,
    write: &Write,
    undo: &mut Undo,
) -> Result<Vec<Event>, Refusal> {
    let mut ranges = layout.model.protocol.write_whole.iter();
    if let Some(&range) = ranges.find(|&&r| r.overlaps(write.span) && !write.span.contains(r)) {
        return Err(Refusal::WrittenWhole(range));
    }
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
        (Ok(targets), _) => {
            for gap in addresses(write.span).filter(|&at| layout.touching(at).is_empty()) {
                memory.store_span(NO_PAGE, gap, write.data_at(gap), undo);
            }
            write_points(memory, &targets, write.multiple, undo)?
        }
        (Err(_), _) if !calls.is_empty() => Vec::new(),
        (Err(_), Some(program)) => {
            write_lines(layout, memory, program, write, undo)?;
            Vec::new()
        }
        (Err(_), None) if !commands.is_empty() => return Err(Refusal::NoCommandValue),
        (Err(refusal), None) => return Err(refusal),
    };
    events.extend(calls);
    Ok(events)
}

/// What the register that is written at `at` holds, for a mask write.
pub fn current(layout: &Layout, memory: &Memory, at: Span) -> Result<u16, Refusal> {
    let (page, here) = pages::visible(layout, memory, at, Direction::Write)?;
    let mut writers = here.iter().filter(|element| is_written_at(element, at));
    let bytes = match writers.find(|element| element.point.words() == 1) {
        Some(element) => memory.load(element),
        None => memory.load_span(page, at),
    };
    Ok(u16::from_be_bytes([bytes[0], bytes[1]]))
}

/// What `command` writes, if it writes `span`.
fn data_at(command: &Command, span: Span) -> Option<&[u8]> {
    match &command.action {
        Action::Write { data, .. } if command.written_span() == Some(span) => Some(data),
        _ => None,
    }
}

fn is_written_at(element: &Element<'_>, span: Span) -> bool {
    let mut runs = element.write_spans().into_iter();
    element.point.access.writable() && runs.any(|run| run.overlaps(span))
}

fn targets<'d>(
    layout: &'d Layout,
    memory: &Memory,
    write: &Write,
) -> Result<Vec<Target<'d>>, Refusal> {
    let mut elements: Vec<Element<'d>> = Vec::new();
    for at in addresses(write.span) {
        let (_, mut here) = pages::visible(layout, memory, at, Direction::Write)?;
        // What the client cannot change in such a range, it has to write back.
        if !layout.is_written_whole(at) {
            check_address(&here, at, write.span)?;
        }
        here.retain(|e| is_written_at(e, at) && elements.iter().all(|known| known.id != e.id));
        elements.extend(here);
    }
    let named = elements.iter().filter(|element| !element.point.overlay);
    let named: Vec<_> = named.flat_map(Element::write_spans).collect();
    let target = |element: Element<'d>| {
        let own = element.write_span();
        let before = memory.load(&element);
        let mut written = before.clone();
        for (address, bytes) in
            (element.write_addresses()).zip(written.chunks_mut(width(own.table)))
        {
            let at = Span::new(own.table, address, address);
            if write.span.contains(at) {
                bytes.copy_from_slice(write.data_at(at));
            }
        }
        let is_complete = write.span.contains(own);
        let stands_alone = || is_complete && !named.iter().any(|span| span.overlaps(own));
        Target {
            binding: !element.point.overlay || stands_alone(),
            is_complete,
            is_finished: element.point.offsets.is_empty() || write.span.last >= own.last,
            is_written_back: before == written && layout.is_written_whole(own),
            element,
            before,
            written,
        }
    };
    Ok(elements.into_iter().map(target).collect())
}

/// The parts of `element` that a request may write alone. Clocks are often set field by field.
fn pieces(element: &Element<'_>) -> Vec<Span> {
    match element.point.kind.base {
        Base::Time(layout) if !layout.bytes().is_empty() => {
            addresses(element.write_span()).collect()
        }
        _ => element.write_spans(),
    }
}

/// Whether the address `at`, which `elements` touch, may be written as a part of `span`.
fn check_address(elements: &[Element<'_>], at: Span, span: Span) -> Result<(), Refusal> {
    let here = || elements.iter();
    let named = || here().filter(|element| !element.point.overlay);
    let writers = here().filter(|element| is_written_at(element, at));
    let mut runs = writers.flat_map(pieces);
    let loosened = named().next().is_some() && !named().any(|e| is_written_at(e, at));
    if !loosened && runs.any(|run| run.contains(at) && span.contains(run)) {
        return Ok(());
    }
    let culprit = named()
        .find(|e| is_written_at(e, at))
        .or(named().next())
        .or(here().next())
        .ok_or(Refusal::NotDescribed(at))?;
    let (name, address) = (culprit.name(), culprit.write_span().first);
    Err(if !culprit.point.access.writable() {
        Refusal::ReadOnly { name }
    } else if is_written_at(culprit, at) {
        Refusal::PartOfValue { name }
    } else {
        Refusal::WrittenElsewhere { name, address }
    })
}

fn write_points(
    memory: &mut Memory,
    targets: &[Target<'_>],
    multiple: Option<bool>,
    undo: &mut Undo,
) -> Result<Vec<Event>, Refusal> {
    let binding = || targets.iter().filter(|target| target.binding);
    for target in binding().filter(|target| !target.is_written_back) {
        multiple.map_or(Ok(()), |multiple| check_function(&target.element, multiple))?;
        check_unlocked(memory, &target.element)?;
    }
    // All are stored first, because a value may come with its own scale register.
    for target in targets {
        memory.store(&target.element, &target.written, undo);
    }
    let mut events = Vec::new();
    for target in targets.iter().filter(|target| target.is_finished) {
        let slot = memory.slot(&target.element);
        if target.binding && target.is_complete && !target.is_written_back {
            check_value(&slot, target).map_err(|why| Refusal::value(target.element.name(), why))?;
        }
        events.extend(slot.decode(&target.written).ok().map(|datum| Event {
            trigger: Trigger::Write(target.element.id.clone()),
            value: Value::from_presented(slot.present(&datum)),
            datum: Some(datum),
        }));
    }
    binding().for_each(|target| settle(memory, target, undo));
    Ok(events)
}

fn check_function(element: &Element<'_>, multiple: bool) -> Result<(), Refusal> {
    let function = match (element.point.table.holds_bits(), multiple) {
        (true, true) if element.point.write_single => 0x05,
        (false, true) if element.point.write_single => 0x06,
        (true, false) if element.point.write_multiple => 0x0F,
        (false, false) if element.point.write_multiple => 0x10,
        _ => return Ok(()),
    };
    let name = element.name();
    Err(Refusal::OtherFunction { name, function })
}

fn check_unlocked(memory: &Memory, element: &Element<'_>) -> Result<(), Refusal> {
    let unmet = steps::unmet(element.device, memory, &element.point.before_write);
    unmet.map_or(Ok(()), |condition| {
        let name = element.name();
        Err(Refusal::Locked { name, condition })
    })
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
        return start::reset(memory, &target.element, undo);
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
) -> Result<(), Refusal> {
    let program = &layout.model.programs[index];
    let refusal = |why| Refusal::value(&program.name, why);
    let mut rest = &write.data[..];
    while !rest.is_empty() {
        let (line, len) = decode_line(program, rest).map_err(refusal)?;
        let operands = &program.instructions[line.instruction].operands;
        command::check_arguments(operands, &line.arguments).map_err(refusal)?;
        rest = &rest[len..];
    }
    memory.store_span(NO_PAGE, write.span, &write.data, undo);
    memory.set_uploaded(index, write.span.last - program.address + 1, undo);
    Ok(())
}
