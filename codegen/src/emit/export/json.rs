//! A whole device in JSON.

use std::ops::RangeInclusive;
use std::time::Duration;

use serde_json::{Value, json};

use super::json_values::{Object, list, number, operands, value};
use super::{byte_order, word_order};
use crate::emit::reference::notation::{milliseconds, missing_markers, point_path};
use modbind_model::model::{
    Action, Command, Datum, Device, Element, Group, Link, Note, NoteKind, Program, Protocol, Reply,
    Span, Step,
};
use modbind_model::wire::{self, Packing, Slot};

/// `device` as one JSON object, with exact numbers and a final newline.
pub fn json(device: &Device) -> String {
    let variant = device.variant.as_ref();
    let notes = |kind| {
        let of_kind = device.notes.iter().filter(|note| note.kind == kind);
        of_kind.map(|each| note(device, each)).collect::<Value>()
    };
    let object = Object::default()
        .with("name", device.name.as_str())
        .with("variant", variant.map(|v| Object::named(&v.name, &v.about)))
        .with("title", device.title.as_deref())
        .with("vendor", device.vendor.as_deref())
        .with("manual", device.manual.as_deref())
        .with("doc", device.doc.as_deref())
        .with("link", link(&device.link))
        .with("protocol", protocol(&device.protocol))
        .with("points", device.elements().map(point).collect::<Value>())
        .with("groups", list(&device.groups, |each| group(device, each)))
        .with(
            "commands",
            list(&device.commands, |each| command(device, each)),
        )
        .with(
            "programs",
            list(&device.programs, |each| program(device, each)),
        )
        .with("errata", notes(NoteKind::Erratum))
        .with("assumptions", notes(NoteKind::Assumption));
    format!("{:#}\n", Value::from(object))
}

fn time(duration: Duration) -> Value {
    number(&milliseconds(duration).to_string())
}

fn rest(duration: Duration) -> Option<Value> {
    (!duration.is_zero()).then(|| time(duration))
}

fn link(link: &Link) -> Object {
    let settings = &link.settings;
    let ids = |ids: &RangeInclusive<u8>| json!({ "first": ids.start(), "last": ids.end() });
    Object::default()
        .with(
            "serial",
            link.serial_stated.then(|| settings.serial.to_string()),
        )
        .with("tcp_port", link.tcp_port)
        .with("unit_id", settings.unit_id)
        .with("unit_ids", link.unit_ids.as_ref().map(ids))
        .with("forwards", link.forwards.as_ref().map(ids))
        .with("timeout_ms", time(settings.timeout))
        .with("frame_gap_ms", time(settings.frame_gap))
        .with("broadcast_delay_ms", time(settings.broadcast_delay))
        .with("connect_delay_ms", time(settings.connect_delay))
        .with("settle_ms", settings.settle.map(time))
        .with("response_time_ms", time(settings.response_time))
        .marked("long_mbap_length", settings.long_mbap_length)
}

fn span(span: &Span) -> Value {
    json!({ "table": span.table.name(), "first": span.first, "last": span.last })
}

fn protocol(protocol: &Protocol) -> Object {
    let mirrors = list(
        &protocol.mirrors,
        |mirror| json!({ "of": span(&mirror.original), "at": span(&mirror.copy) }),
    );
    let exceptions = list(&protocol.exceptions, |exception| {
        Object::default()
            .with("code", exception.code)
            .with("meaning", exception.meaning.as_str())
            .about(&exception.about)
    });
    Object::default()
        .with("base", protocol.base)
        .with("max_read", protocol.max_read)
        .with("max_write", protocol.max_write)
        .with("max_read_bits", protocol.max_read_bits)
        .with("max_write_bits", protocol.max_write_bits)
        .with("functions", protocol.functions.as_slice())
        .with("readable", list(&protocol.readable, span))
        .with("whole", list(&protocol.whole, span))
        .with("mirrors", mirrors)
        .with("exceptions", exceptions)
}

fn point(element: Element<'_>) -> Object {
    let point = element.point;
    let (address, written_at) = (element.span().first, element.write_span().first);
    let missing = missing_markers(point);
    let raw_default = match point.default {
        Some(Datum::Integer(raw)) => Some(json!(raw)),
        _ => None,
    };
    Object::named(&element.name(), &point.about)
        .with("table", point.table.name())
        .with("address", address)
        .with(
            "write_address",
            (written_at != address).then_some(written_at),
        )
        .with("words", point.words())
        .with("access", point.access.name())
        .typed(&point.kind)
        .with("word_order", word_order(point.kind.base, point.word_order))
        .with("byte_order", byte_order(point))
        .with("scale_register", element.scale_register().map(|e| e.name()))
        .with("default", value(Slot::point(point), point.default.as_ref()))
        .with("default_raw", raw_default)
        .with(
            "missing",
            (!missing.is_empty()).then(|| list(&missing, marker)),
        )
        .with("write_function", write_function(&element))
        .with("busy_for_ms", rest(point.busy_for))
        .with("role", point.is_unit_id.then_some("unit_id"))
        .marked("optional", point.optional)
        .marked("read_clears", point.read_clears)
        .marked("self_clearing", point.self_clearing)
        .marked("constant", point.constant)
        .marked("unchecked", point.unchecked)
        .marked("overlay", point.overlay)
}

fn marker(pattern: &Option<u64>) -> Value {
    pattern.map_or(json!("nan"), Value::from)
}

fn write_function(element: &Element<'_>) -> Option<u8> {
    let sample = wire::sample_value(element.device, element.point);
    let writes = wire::write_requests(&[(element.clone(), sample)]).ok()?;
    Some(writes.first()?.request.pdu()[0])
}

fn group(device: &Device, group: &Group) -> Object {
    let elements = group.members.iter().flat_map(|m| device.member_elements(m));
    let names: Value = elements.map(|element| element.name()).collect();
    Object::named(&group.name, &group.about).with("points", names)
}

fn command(device: &Device, command: &Command) -> Object {
    let object = Object::named(&command.name, &command.about);
    let object = match &command.action {
        Action::Function {
            code,
            request,
            reply,
        } => {
            let reply = match reply {
                Reply::Echo => json!("echo"),
                Reply::None => json!("none"),
                Reply::Values(values) => operands(values, Packing::Bytes),
            };
            object
                .with("function", *code)
                .with("request", operands(request, Packing::Bytes))
                .with("reply", reply)
        }
        Action::Write {
            table,
            address,
            data,
            source,
            ..
        } => {
            let request = wire::command_request(device, command, &[]).ok();
            let point = source.as_ref().map(|(id, _)| device.element(id.clone()));
            object
                .with("function", request.map(|request| request.pdu()[0]))
                .with("table", table.name())
                .with("address", *address)
                .with("data", wire::hex(data))
                .with("point", point.map(|element| element.name()))
        }
        &modbind_model::model::Action::Steps { .. } => todo!("new keys"),
    };
    object.with("busy_for_ms", rest(command.busy_for))
}

fn program(device: &Device, program: &Program) -> Object {
    let instructions = list(&program.instructions, |instruction| {
        Object::named(&instruction.name, &instruction.about)
            .with("opcode", instruction.opcode)
            .with(
                "operands",
                operands(&instruction.operands, Packing::Registers),
            )
    });
    let finish = list(&program.finish, |step| match step {
        Step::Call(command) => json!({ "call": device.commands[*command].name }),
        Step::Expect { element, raw } => {
            json!({ "expect": device.element(element.clone()).name(), "raw": raw })
        }
        &modbind_model::model::Step::Write { .. }
        | &modbind_model::model::Step::WriteArgument { .. }
        | &modbind_model::model::Step::Wait(_) => todo!("new keys"),
    });
    let end = program
        .end
        .map(|end| program.instructions[end].name.as_str());
    Object::named(&program.name, &program.about)
        .with("address", program.address)
        .with("words", program.words)
        .with("max_instructions", program.max_instructions)
        .with("instructions", instructions)
        .with("end", end)
        .with("finish", finish)
}

fn note(device: &Device, note: &Note) -> Value {
    let points = note
        .points
        .iter()
        .map(|&id| point_path(device, &device.points[id]).join("."));
    let commands = note
        .commands
        .iter()
        .map(|&id| device.commands[id].name.clone());
    let programs = note
        .programs
        .iter()
        .map(|&id| device.programs[id].name.clone());
    let about: Value = points.chain(commands).chain(programs).collect();
    json!({ "about": about, "text": note.text.trim() })
}
