//! A whole device in JSON.

use std::ops::RangeInclusive;
use std::time::Duration;

use serde_json::{Map, Value, json};

use super::json_values::{Object, list, number, operands, some, value};
use super::{addresses, byte_order, word_order, write_whole};
use crate::emit::notation::{code_text, milliseconds, missing_markers, point_path, step_size};
use modbind_model::model::{
    Action, Command, Datum, Derived, Device, Element, Group, Identifier, Link, Note, NoteKind,
    Operand, Point, Program, Protocol, Reply, Span, Step, Variant,
};
use modbind_model::wire::{self, Packing, Slot};

/// `device` as one JSON object, with exact numbers and a final newline.
pub fn json(device: &Device) -> String {
    let derived = device.derived.iter().enumerate();
    let derived: Vec<_> = derived
        .map(|(id, each)| self::derived(device, id, each))
        .collect();
    let notes = |kind| {
        let of_kind = device.notes.iter().filter(|note| note.kind == kind);
        of_kind.map(|each| note(device, each)).collect::<Value>()
    };
    let object = Object::default()
        .with("name", device.name.as_str())
        .with(
            "variant",
            device.variant.as_ref().map(|each| variant(device, each)),
        )
        .with("title", device.title.as_deref())
        .with("vendor", device.vendor.as_deref())
        .with("manual", device.manual.as_deref())
        .with("doc", device.doc.as_deref())
        .with("link", link(&device.link))
        .with("protocol", protocol(&device.protocol))
        .with("points", device.elements().map(point).collect::<Value>())
        .with("derived", some(&derived, Object::clone))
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

fn variant(device: &Device, variant: &Variant) -> Object {
    let identifier = |identifier: &Identifier| {
        let element = device.element(identifier.element.clone());
        let value = |datum| value(Slot::point(element.point), Some(datum));
        let ranges = list(
            &identifier.values,
            |(first, last)| json!({ "first": value(first), "last": value(last) }),
        );
        json!({ "point": element.name(), "values": ranges })
    };
    Object::named(&variant.name, &variant.about)
        .with("identified_by", some(&variant.identified_by, identifier))
}

fn derived(device: &Device, id: usize, derived: &Derived) -> Object {
    Object::named(&derived.name, &derived.about)
        .with("formula", derived.text.as_str())
        .with("unit", derived.unit.as_deref())
        .with(
            "points",
            list(&device.inputs_of(id), |id| {
                device.element(id.clone()).name()
            }),
        )
}

/// `request` has the arguments that a step can write.
fn step(device: &Device, step: &Step, request: &[Operand]) -> Value {
    match step {
        Step::Call(command) => json!({ "call": device.commands[*command].name }),
        Step::Wait(pause) => json!({ "wait_ms": time(*pause) }),
        Step::Expect { element, raw } => {
            let element = device.element(element.clone());
            let kind = &element.point.kind;
            json!({ "expect": element.name(), "raw": number(&code_text(kind, *raw)) })
        }
        Step::Write {
            element,
            value: datum,
        } => {
            let element = device.element(element.clone());
            let value = value(Slot::point(element.point), Some(datum));
            json!({ "write": element.name(), "value": value })
        }
        Step::WriteArgument { element, operand } => {
            let name = device.element(element.clone()).name();
            json!({ "write": name, "argument": request[*operand].name })
        }
    }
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
        .marked("any_transaction_id", settings.any_transaction_id)
        .marked("any_unit_id", settings.any_unit_id)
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
        .with("write_whole", some(&protocol.write_whole, span))
        .with("mirrors", mirrors)
        .with("exceptions", exceptions)
}

fn point(element: Element<'_>) -> Object {
    let point = element.point;
    let (address, written_at) = (element.span().first, element.write_span().first);
    let missing = missing_markers(point);
    let scales = point.scales.iter();
    let scales: Map<_, _> = scales
        .map(|&(raw, step)| (raw.to_string(), number(&step_size(step))))
        .collect();
    let steps = |steps| some(steps, |each| step(element.device, each, &[]));
    let raw_default = match point.default {
        Some(Datum::Integer(raw)) => Some(json!(raw)),
        _ => None,
    };
    Object::named(&element.name(), &point.about)
        .with("table", point.table.name())
        .with("address", address)
        .with("addresses", addresses(&element))
        .with(
            "write_address",
            (written_at != address).then_some(written_at),
        )
        .with("words", point.words())
        .with("access", point.access.name())
        .typed(&point.kind)
        .with("word_order", word_order(&point.kind, point.word_order))
        .with("byte_order", byte_order(point))
        .with("scale_register", element.scale_register().map(|e| e.name()))
        .with("scales", (!scales.is_empty()).then_some(scales))
        .with("default", value(Slot::point(point), point.default.as_ref()))
        .with("default_raw", raw_default)
        .with(
            "missing",
            (!missing.is_empty()).then(|| list(&missing, marker)),
        )
        .with("write_function", write_function(&element))
        .with("write_whole", write_whole(&element).as_ref().map(span))
        .with("before_read", steps(&point.before_read))
        .with("before_write", steps(&point.before_write))
        .with("after_write", steps(&point.after_write))
        .with("busy_for_ms", rest(point.busy_for))
        .with("role", role(point))
        .marked("optional", point.optional)
        .marked("read_clears", point.read_clears)
        .marked("self_clearing", point.self_clearing)
        .marked("constant", point.constant)
        .marked("unchecked", point.unchecked)
        .marked("overlay", point.overlay)
}

fn role(point: &Point) -> Option<&'static str> {
    let unit_id = point.is_unit_id.then_some("unit_id");
    unit_id.or(point.is_line_setting.then_some("line_setting"))
}

fn marker(pattern: &Option<u64>) -> Value {
    pattern.map_or(json!("nan"), Value::from)
}

fn write_function(element: &Element<'_>) -> Option<u8> {
    let span = write_whole(element).unwrap_or(element.write_spans()[0]);
    let function = write_function_of(span, element.point.write_multiple);
    element.point.access.writable().then_some(function)
}

fn write_function_of(span: Span, always_multiple: bool) -> u8 {
    match (span.table.holds_bits(), span.count() > 1 || always_multiple) {
        (true, false) => 0x05,
        (false, false) => 0x06,
        (true, true) => 0x0F,
        (false, true) => 0x10,
    }
}

fn group(device: &Device, group: &Group) -> Object {
    let elements = group.members.iter().flat_map(|m| device.member_elements(m));
    let names: Value = elements.map(|element| element.name()).collect();
    Object::named(&group.name, &group.about)
        .with("points", names)
        .with(
            "derived",
            some(&group.derived, |&id| device.derived[id].name.as_str()),
        )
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
            multiple,
        } => {
            let function = command
                .written_span()
                .map(|span| write_function_of(span, *multiple));
            let point = source.as_ref().map(|(id, _)| device.element(id.clone()));
            object
                .with("function", function)
                .with("table", table.name())
                .with("address", *address)
                .with("data", wire::hex(data))
                .with("point", point.map(|element| element.name()))
        }
        Action::Steps { request, steps } => object
            .with("request", operands(request, Packing::Bytes))
            .with("steps", list(steps, |each| step(device, each, request))),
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
    let finish = list(&program.finish, |each| step(device, each, &[]));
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
    let derived = note
        .derived
        .iter()
        .map(|&id| device.derived[id].name.clone());
    let about: Value = points
        .chain(derived)
        .chain(commands)
        .chain(programs)
        .collect();
    json!({ "about": about, "text": note.text.trim() })
}
