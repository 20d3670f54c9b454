//! Commands and programs.

use super::card::{Card, Style};
use super::layout::anchor;
use super::markdown::{counted, join, name, rust, table, with_label};
use super::notes::Subject;
use super::steps;
use super::value::{self, optional, shown};
use super::view::{View, addresses_and_plc};
use crate::emit::notation::duration;
use modbind_model::model::{
    Action, Command, Instruction, Length, Line, Operand, Program, Reply, Span, Table,
};
use modbind_model::wire::{self, Packing, Slot};

pub fn command_cards(view: &View<'_>) -> Vec<Card> {
    let commands = view.device.commands.iter().enumerate();
    commands
        .map(|(id, command)| command_card(view, id, command))
        .collect()
}

pub fn program_span(program: &Program) -> Option<Span> {
    Span::counted(Table::Holding, program.address, program.words)
}

fn command_card(view: &View<'_>, id: usize, command: &Command) -> Card {
    let mut card = Card::new(
        anchor("command", &[&command.name]),
        &command.name,
        &command.about,
    );
    let mut arguments = Vec::new();
    match &command.action {
        Action::Function {
            code,
            request,
            reply,
        } => {
            arguments = wire::sample_arguments(request);
            card.fact("Function", format!("`0x{code:02X}`"));
            card.fact("Reply", reply_text(reply).to_owned());
            card.add(Style::Detail, "request", operand_table("Argument", request));
            card.add(
                Style::Detail,
                "reply",
                operand_table("Result", wire::command_reply(command)),
            );
        }
        Action::Write {
            source: Some((element, datum)),
            ..
        } => {
            let value = value::with_raw(&view.device.points[element.point], datum);
            card.fact(
                "Writes",
                format!("{value} to {}", view.element_link(element)),
            );
            card.fact("Address", command.written_span().map(addresses_and_plc));
        }
        Action::Write { data, .. } => {
            let place = command.written_span().map(addresses_and_plc);
            card.fact(
                "Writes",
                place.map(|place| format!("`{}` to {place}", wire::hex(data))),
            );
        }
        Action::Steps { request, steps } => {
            arguments = wire::sample_arguments(request);
            card.add(Style::Detail, "request", operand_table("Argument", request));
            let list = steps::list(view, steps, request);
            let sentence = "These steps run in order, and the first that fails ends the command:";
            card.add(Style::Detail, "steps", format!("{sentence}\n\n{list}"));
        }
    }
    let rest = match &command.action {
        Action::Write {
            source: Some((id, _)),
            ..
        } => view.device.points[id.point].busy_for.max(command.busy_for),
        _ => command.busy_for,
    };
    let rest = (!rest.is_zero()).then_some(rest);
    card.fact(
        "Notes",
        rest.map(|rest| {
            format!(
                "Afterwards, the device is left alone for {}.",
                duration(rest)
            )
        }),
    );
    view.mention(&mut card, Subject::Command(id));
    let has_results = wire::free_operands(wire::command_reply(command))
        .next()
        .is_some();
    let binding = if has_results { "let reply = " } else { "" };
    let call = format!("{binding}{};", view.usage.call(id, &arguments));
    let frames = view.comments(view.traffic.call(id, &arguments));
    let code = join([frames, call], "\n");
    card.add(Style::Code, "code", rust(&code));
    card
}

fn reply_text(reply: &Reply) -> &'static str {
    match reply {
        Reply::Echo => "the request, echoed",
        Reply::None => "none",
        Reply::Values(values) if values.is_empty() => "the function code alone",
        Reply::Values(_) => "the function code, then the results below",
    }
}

fn operand_values(operand: &Operand) -> String {
    let slot = Slot::operand(operand, Packing::Bytes);
    if let Some(fixed) = &operand.fixed {
        return format!("always {}", shown(slot, fixed));
    }
    let jump = operand.jump.then(|| "a line, counted from 0".to_owned());
    let default = operand
        .default
        .as_ref()
        .map(|datum| format!("default {}", shown(slot, datum)));
    join(
        [jump, Some(value::in_full(&operand.kind)), default]
            .into_iter()
            .flatten(),
        "<br>",
    )
}

fn operand_storage(operand: &Operand) -> String {
    let length = operand.length.map(|length| match length {
        Length::Counted => "or fewer, after a byte that counts them".to_owned(),
        Length::Rest => "or fewer, to the end of the frame".to_owned(),
    });
    let storage = value::storage(&operand.kind, operand.word_order, operand.byte_order);
    join([storage, length.unwrap_or_default()], " ")
}

fn operand_table(role: &str, operands: &[Operand]) -> String {
    let row = |operand: &Operand| {
        vec![
            with_label(name(&operand.name), operand.about.label.as_deref()),
            operand_storage(operand),
            operand_values(operand),
            optional(operand.about.doc.as_ref()),
        ]
    };
    let rows: Vec<_> = operands.iter().map(row).collect();
    table(&[role, "Type", "Values", "Meaning"], &rows)
}

pub fn program_cards(view: &View<'_>) -> Vec<Card> {
    let programs = view.device.programs.iter().enumerate();
    programs
        .map(|(id, program)| program_card(view, id, program))
        .collect()
}

fn program_card(view: &View<'_>, id: usize, program: &Program) -> Card {
    let mut card = Card::new(
        anchor("program", &[&program.name]),
        &program.name,
        &program.about,
    );
    card.fact("Address", program_span(program).map(addresses_and_plc));
    let lines = counted(program.max_instructions, "instruction");
    card.fact(
        "Capacity",
        format!("{lines} in {}", counted(program.words, "register")),
    );
    card.fact(
        "Layout",
        "an opcode register, then each operand in whole registers; one write for each instruction"
            .to_owned(),
    );
    card.fact(
        "Last instruction",
        program.end.map(|end| name(&program.instructions[end].name)),
    );
    card.fact(
        "After the upload",
        steps::in_line(view, &program.finish, &[]),
    );
    let rows: Vec<_> = program.instructions.iter().map(instruction_row).collect();
    card.add(
        Style::Detail,
        "instructions",
        table(&["Opcode", "Instruction", "Operands", "Meaning"], &rows),
    );
    view.mention(&mut card, Subject::Program(id));
    card.add(Style::Code, "code", rust(&upload_code(view, id, program)));
    card
}

fn instruction_row(instruction: &Instruction) -> Vec<String> {
    let operand = |operand: &Operand| {
        let named = join(
            [name(&operand.name), value::about_in_line(&operand.about)],
            " ",
        );
        let values = operand_values(operand).replace("<br>", ", ");
        format!(
            "{named}: {}",
            join([operand_storage(operand), values], ", ")
        )
    };
    vec![
        instruction.opcode.to_string(),
        with_label(name(&instruction.name), instruction.about.label.as_deref()),
        join(instruction.operands.iter().map(operand), "<br>"),
        optional(instruction.about.doc.as_ref()),
    ]
}

/// An upload that uses each instruction once, or as many as the program has room for.
fn upload_code(view: &View<'_>, id: usize, program: &Program) -> String {
    let line = |instruction: usize| Line {
        instruction,
        arguments: wire::sample_arguments(&program.instructions[instruction].operands),
    };
    let body = (0..program.instructions.len()).filter(|&each| Some(each) != program.end);
    let mut lines: Vec<_> = body.chain(program.end).map(line).collect();
    let closing = usize::from(program.end.is_some());
    let traffic = loop {
        match view.traffic.upload(id, &lines) {
            Some(traffic) => break traffic,
            None if lines.len() > 1 => drop(lines.remove(lines.len() - 1 - closing)),
            None => return String::new(),
        }
    };
    join(
        [view.comments(traffic), view.usage.upload(id, &lines) + ";"],
        "\n",
    )
}
