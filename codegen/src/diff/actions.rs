//! Commands, programs and steps as items.

use super::device::{Context, span_text};
use super::item::{Item, Rule, listed, or_none};
use super::{Class, types};
use crate::emit::notation::{duration, steps_text};
use crate::emit::rust::api::OperandNames;
use modbind_model::model::{
    Action, Command, Device, ElementId, Exact, Instruction, Length, Operand, Program, Reply, Step,
};
use modbind_model::wire::{Packing, Slot, hex};

/// `request` has the arguments that the steps can write.
pub fn add_steps(
    item: &mut Item,
    key: &'static str,
    device: &Device,
    steps: &[Step],
    request: &[Operand],
) {
    let rule = Rule::UnlessSame(effect_of_steps(device, steps, true), Class::Wire);
    item.set(key, Some(steps_text(device, steps, request)), rule);
}

/// Steps with addresses in the place of names. Those of a command that they call are its own to list.
fn effect_of_steps(device: &Device, steps: &[Step], follows_calls: bool) -> String {
    let place = |id: &ElementId| span_text(&device.element(id.clone()).span());
    listed(steps.iter().map(|step| match step {
        Step::Call(command) if follows_calls => effect(device, &device.commands[*command], false),
        Step::Call(command) => device.commands[*command].name.clone(),
        Step::Expect { element, raw } => format!("expect {} {raw}", place(element)),
        Step::Write { element, value } => format!("write {} {value:?}", place(element)),
        Step::WriteArgument { element, operand } => format!("write {} #{operand}", place(element)),
        Step::Wait(time) => format!("wait {time:?}"),
    }))
}

/// What a command sends, with no names in it.
fn effect(device: &Device, command: &Command, follows_calls: bool) -> String {
    match &command.action {
        Action::Function { code, request, .. } => {
            format!(
                "{code} {:?}",
                Vec::from_iter(request.iter().map(|operand| &operand.fixed))
            )
        }
        Action::Write {
            table,
            address,
            data,
            ..
        } => format!("{table} {address} {data:?}"),
        Action::Steps { steps, .. } => effect_of_steps(device, steps, follows_calls),
    }
}

pub fn command(context: &Context<'_>, id: usize) -> Item {
    let (device, names) = (context.device, &context.api.commands[id]);
    let command = &device.commands[id];
    let Command {
        name,
        about,
        busy_for,
        action,
    } = command;
    let mut item = Item::new("command", name, effect(device, command, true));
    let (mut reply, mut point, mut steps) = ("", None, &[][..]);
    let sends = match action {
        // The operands follow below, with their names in Rust.
        Action::Function {
            code,
            request: _,
            reply: form,
        } => {
            reply = match form {
                Reply::Echo => "echo",
                Reply::None => "none",
                Reply::Values(_) => "values",
            };
            format!("function 0x{code:02X}")
        }
        Action::Write {
            table,
            address,
            data,
            multiple,
            source,
        } => {
            point = source
                .as_ref()
                .map(|(id, _)| device.element(id.clone()).name());
            let function = if *multiple {
                ", with function 0x0F or 0x10"
            } else {
                ""
            };
            format!("{} to {} {address}{function}", hex(data), table.name())
        }
        Action::Steps {
            request: _,
            steps: all,
        } => {
            steps = all;
            "steps".to_owned()
        }
    };
    item.wire("action", &sends);
    item.summary = sends;
    item.wire("reply", reply);
    item.harmless("point", or_none(point));
    add_steps(&mut item, "steps", device, steps, command.request());
    item.harmless("busy_for", duration(*busy_for));
    item.rust_name("Rust method", &names.method);
    item.rust_name("Rust type of the reply", or_none(names.answer.as_ref()));
    item.about(about);
    // The arguments of steps are never sent as they are.
    let class = if steps.is_empty() {
        Class::Wire
    } else {
        Class::Rust
    };
    item.parts
        .extend(operands(context, "argument", &names.request, class));
    item.parts
        .extend(operands(context, "result", &names.reply, Class::Wire));
    item
}

/// `if_moved` is what it breaks to add, remove or move one.
fn operands(
    context: &Context<'_>,
    noun: &'static str,
    all: &[OperandNames<'_>],
    if_moved: Class,
) -> Vec<Item> {
    let operand = |(position, names): (usize, &OperandNames<'_>)| {
        let Operand {
            name,
            about,
            kind,
            word_order,
            byte_order,
            default,
            fixed,
            jump,
            length,
        } = names.operand;
        let text = |datum| Slot::operand(names.operand, Packing::Bytes).text(datum);
        let mut item = Item::new(noun, name, position);
        (item.if_added, item.if_removed) = (if_moved, if_moved);
        if fixed.is_some() {
            item.if_renamed = Class::Harmless;
        }
        item.summary = kind.base.name();
        item.set("position", Some(position), Rule::Always(if_moved));
        item.set(
            "value",
            fixed.as_ref().map(text),
            Rule::UnlessSame(format!("{fixed:?}"), Class::Wire),
        );
        // It is sent where a call by name leaves the argument out, which needs that there is one.
        let rule = match default {
            Some(_) => Rule::UnlessSame(format!("{default:?}"), Class::Wire),
            None => Rule::Always(Class::Harmless),
        };
        item.set("default", default.as_ref().map(text), rule);
        item.rust("jump", jump);
        item.wire(
            "length",
            or_none(length.map(|length| match length {
                Length::Counted => "u8",
                Length::Rest => "rest",
            })),
        );
        item.rust_name("Rust name", &names.name);
        item.rust_name(
            "Rust type",
            or_none(names.kind.map(|id| &context.api.types[id].name)),
        );
        types::add_type(&mut item, context, kind, names.kind);
        types::add_orders(&mut item, kind, *word_order, *byte_order);
        item.about(about);
        item
    };
    (1..).zip(all).map(operand).collect()
}

pub fn program(context: &Context<'_>, id: usize) -> Item {
    let (device, names) = (context.device, &context.api.programs[id]);
    let Program {
        name,
        about,
        address,
        words,
        max_instructions,
        instructions,
        end,
        finish,
    } = &device.programs[id];
    let mut item = Item::new("program", name, address);
    item.summary = format!("holding {address}");
    item.wire("address", address);
    for (key, &most) in [("words", words), ("max_instructions", max_instructions)] {
        let limit = Exact::integer(most.into());
        item.set(key, Some(most), Rule::IfLower(Some(limit), Class::Rust));
    }
    let end = end.map(|end| &instructions[end]);
    let rule = Rule::UnlessSame(or_none(end.map(|end| end.opcode)), Class::Wire);
    item.set("end", end.map(|end| &end.name), rule);
    add_steps(&mut item, "finish", device, finish, &[]);
    item.rust_name("Rust method", &names.named.method);
    item.rust_name("Rust type", &names.named.kind);
    item.about(about);
    for (instruction, (variant, operand_names)) in instructions.iter().zip(&names.instructions) {
        let Instruction {
            name,
            about,
            opcode,
            operands: _,
        } = instruction;
        let mut part = Item::new("instruction", name, opcode);
        part.summary = format!("opcode {opcode}");
        part.wire("opcode", opcode);
        part.rust_name("Rust name", variant);
        part.about(about);
        part.parts = operands(context, "operand", operand_names, Class::Wire);
        item.parts.push(part);
    }
    item
}
