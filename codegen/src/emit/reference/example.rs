//! The frames from the manual.

use super::card::{Card, Style};
use super::markdown::{join, name, paragraphs, text};
use super::notes::{example_anchor, quote};
use super::value::{optional, shown};
use super::view::{View, addresses, some_of};
use modbind_model::model::{
    Datum, ElementId, Example, Frames, Framing, Line, Operand, Operation, Program,
};
use modbind_model::wire::{self, Packing, Slot};

pub fn cards(view: &View<'_>) -> Vec<Card> {
    let examples = view.device.examples.iter().enumerate();
    examples
        .map(|(id, example)| card(view, id, example))
        .collect()
}

fn card(view: &View<'_>, id: usize, example: &Example) -> Card {
    let mut card = Card::untitled(example_anchor(id));
    let receiver = match (example.framing, example.unit) {
        (framing, 0) if framing.is_rtu() => ", as a broadcast".to_owned(),
        (_, unit) if unit != view.device.link.settings.unit_id => format!(", at unit {unit}"),
        _ => String::new(),
    };
    let sentence = format!(
        "**{}.** {}{receiver}.",
        id + 1,
        summary(view, &example.operation)
    );
    let doc = paragraphs(example.doc.as_deref().unwrap_or_default());
    card.add(Style::Introduction, "summary", join([sentence, doc], " "));
    let lines = example
        .frames
        .iter()
        .map(|frames| frame_lines(frames, example.framing));
    card.add(
        Style::Detail,
        "frames",
        format!("```text\n{}\n```", join(lines, "\n")),
    );
    if let Some(erratum) = &example.erratum {
        card.add(Style::Note, "erratum", quote("Erratum", erratum));
    }
    card
}

fn frame_lines(frames: &Frames, framing: Framing) -> String {
    let computed = framing.is_rtu() && !frames.crc_from_manual;
    let remark = if computed { "  (CRC computed)" } else { "" };
    let reply = frames
        .reply
        .as_ref()
        .map(|reply| format!("\n← {}", wire::hex(reply)));
    format!(
        "→ {}{remark}{}",
        wire::hex(&frames.request),
        reply.unwrap_or_default()
    )
}

fn summary(view: &View<'_>, operation: &Operation) -> String {
    let raw = |values: &[u16]| some_of(values.iter().map(u16::to_string).collect(), ", ");
    match operation {
        Operation::Read {
            elements,
            values,
            mirrored,
        } => {
            let way = if *mirrored { " through the mirror" } else { "" };
            format!("Read{way} {}", assignments(view, elements, values))
        }
        Operation::Write { elements, values } => {
            format!("Write {}", assignments(view, elements, values))
        }
        Operation::Call {
            command,
            arguments,
            results,
        } => call(view, *command, arguments, results),
        Operation::Upload { program, lines } => {
            let lines = lines
                .iter()
                .map(|each| line(&view.device.programs[*program], each));
            format!(
                "Upload to {}: {}",
                view.program_link(*program),
                some_of(lines.collect(), "; ")
            )
        }
        Operation::RawRead { span, values } => {
            join([format!("Read {}", addresses(*span)), raw(values)], " = ")
        }
        Operation::RawWrite { span, values, .. } => {
            format!("Write {} = {}", addresses(*span), raw(values))
        }
        Operation::ReadDerived { derived, value } => {
            let unit = optional(view.device.derived[*derived].unit.as_ref());
            let value = value.as_ref().map(|value| join([text(value), unit], " "));
            let read = format!("Read {}", view.derived_link(*derived));
            join([read, value.unwrap_or_default()], " = ")
        }
    }
}

/// Neighbours in one array are shown as a range with a list of values.
fn assignments(view: &View<'_>, elements: &[ElementId], values: &[Datum]) -> String {
    let mut values = values.iter();
    let follows = |a: &ElementId, b: &ElementId| match (&a.indices[..], &b.indices[..]) {
        (&[first], &[second]) => a.point == b.point && first.checked_add(1) == Some(second),
        _ => false,
    };
    let runs = elements.chunk_by(follows).map(|run| {
        let slot = Slot::point(&view.device.points[run[0].point]);
        let ends = [run.first(), run[1..].last()].into_iter().flatten();
        let names = join(ends.map(|id| view.element_link(id)), " to ");
        let values = values
            .by_ref()
            .take(run.len())
            .map(|datum| shown(slot, datum));
        match some_of(values.collect(), ", ") {
            values if values.contains('=') => format!("{names} with {values}"),
            values => join([names, values], " = "),
        }
    });
    some_of(runs.collect(), "; ")
}

fn operand_values(operands: &[Operand], values: &[Datum]) -> String {
    let pairs = wire::free_operands(operands)
        .zip(values)
        .map(|(operand, datum)| {
            let slot = Slot::operand(operand, Packing::Bytes);
            format!("{} = {}", name(&operand.name), shown(slot, datum))
        });
    join(pairs, ", ")
}

fn call(view: &View<'_>, id: usize, arguments: &[Datum], results: &[Datum]) -> String {
    let command = &view.device.commands[id];
    let arguments = operand_values(command.request(), arguments);
    let call = join(
        [format!("Call {}", view.command_link(id)), arguments],
        " with ",
    );
    join(
        [call, operand_values(wire::command_reply(command), results)],
        ", which gives ",
    )
}

fn line(program: &Program, line: &Line) -> String {
    let instruction = &program.instructions[line.instruction];
    join(
        [
            name(&instruction.name),
            operand_values(&instruction.operands, &line.arguments),
        ],
        " with ",
    )
}
