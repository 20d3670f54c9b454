//! Every call that a device has, with values in which a wrong scale, sign or order would show.

use modbind_codegen::emit::rust::Usage;
use modbind_model::model::{
    Base, Datum, Device, Element, Exact, Line, Operand, Shape, Table, ValueType,
};
use modbind_model::wire::{self, Input, Slot, Strictness};

/// A value that changes with `salt`, so that neighbours of one type differ.
fn telling(kind: &ValueType, usual: Datum, salt: u16) -> Datum {
    match (&kind.shape, kind.base, &usual) {
        (_, Base::Bool, _) => Datum::Integer(salt.is_multiple_of(3).into()),
        (Shape::Plain | Shape::Special(_), _, Datum::Integer(_)) => {
            let (low, high) = kind.raw_limits();
            Datum::Integer(low + (high - low) * i128::from(salt % 11 + 1) / 13)
        }
        (Shape::Plain, _, Datum::Float(_)) => {
            let limit = |limit: Option<Exact>, usual| limit.map_or(usual, Exact::to_f64);
            let (low, high) = (limit(kind.min, 0.0), limit(kind.max, 250.0));
            let value = (low + (high - low) * f64::from(salt % 11 + 1) / 13.0).floor() + 0.25;
            Slot::new(kind).nearest(value).unwrap_or(usual)
        }
        (_, Base::Time(_), _) => {
            let texts = [
                "2026-12-21T14:30:45",
                "2026-12-21T14:30:45Z",
                "2026-12-21",
                "21:30",
            ];
            let parse =
                |text: &str| Slot::new(kind).parse(&Input::Text(text.into()), Strictness::Strict);
            texts
                .into_iter()
                .find_map(|text| parse(text).ok())
                .unwrap_or(usual)
        }
        (Shape::Enum(choices), ..) => {
            Slot::new(kind).choice_datum(choices[usize::from(salt) % choices.len()].raw)
        }
        (Shape::Flags(fields) | Shape::Fields(fields), ..) => {
            let placed = fields.iter().zip(salt..).map(|(field, salt)| {
                match telling(&field.kind, Datum::Integer(0), salt) {
                    Datum::Integer(raw) => raw << field.low_bit & i128::from(field.mask()),
                    _ => 0,
                }
            });
            Datum::Integer(placed.sum())
        }
        _ => usual,
    }
}

fn value_of(element: &Element<'_>) -> Datum {
    if element.point.is_unit_id && element.point.kind.base.is_float() {
        return Datum::Float(7.0);
    }
    let usual = wire::sample_value(element.device, element.point);
    let value = telling(&element.point.kind, usual.clone(), element.span().first);
    if Slot::point(element.point).check(&value).is_ok() {
        value
    } else {
        usual
    }
}

fn arguments(operands: &[Operand], salt: usize) -> Vec<Datum> {
    let usual = wire::free_operands(operands).zip(wire::sample_arguments(operands));
    let value = |((operand, usual), salt): ((&Operand, Datum), u16)| {
        if operand.jump {
            Datum::Integer(2)
        } else {
            telling(&operand.kind, usual, salt)
        }
    };
    usual.zip(salt as u16..).map(value).collect()
}

/// The registers and bits of a device whose points hold those values, but for those that a
/// program's upload checks, and the unit id.
pub fn contents(device: &Device) -> Vec<(Table, u16, u16)> {
    let steps = || device.programs.iter().flat_map(|program| &program.finish);
    let is_checked = |id: &_| {
        steps().any(|step| matches!(step, modbind_model::model::Step::Expect { element, .. } if element == id))
    };
    let mut contents = Vec::new();
    for element in device.elements().filter(|element| {
        !element.point.overlay && !element.point.is_unit_id && !is_checked(&element.id)
    }) {
        let bytes = Slot::point(element.point)
            .encode(&value_of(&element))
            .unwrap_or_default();
        let words = bytes.chunks(2).map(|word| {
            word.iter()
                .fold(0, |word, &byte| word << 8 | u16::from(byte))
        });
        contents.extend(
            (element.addresses().zip(words))
                .map(|(address, word)| (element.point.table, address, word)),
        );
    }
    contents
}

/// Of a long array, only the first and the last element are called.
pub fn every_call(usage: &Usage<'_>, device: &Device) -> Vec<String> {
    let mut calls = Vec::new();
    for (id, point) in device.points.iter().enumerate() {
        let mut elements: Vec<_> = device.elements_of(id).collect();
        if elements.len() > 8 {
            elements.drain(1..elements.len() - 1);
        }
        for element in elements {
            calls.extend(point.access.readable().then(|| usage.read(&element)));
            calls.extend(
                point
                    .access
                    .writable()
                    .then(|| usage.write(&element, &value_of(&element))),
            );
        }
    }
    calls.extend((0..device.derived.len()).map(|id| usage.derived(id)));
    let readable = (0..device.groups.len()).filter(|&id| device.can_read(&device.groups[id]));
    for id in readable {
        calls.push(usage.group(id));
        let write_back = |write: String| write.replace("values)", &format!("{})", usage.group(id)));
        calls.extend(usage.write_group(id).map(write_back));
    }
    for (id, command) in device.commands.iter().enumerate() {
        calls.push(usage.call(id, &arguments(command.request(), id)));
    }
    for (id, program) in device.programs.iter().enumerate() {
        let mut order: Vec<_> = (0..program.instructions.len()).collect();
        order.sort_by_key(|&instruction| program.end == Some(instruction));
        let line = |instruction: usize| Line {
            instruction,
            arguments: arguments(&program.instructions[instruction].operands, instruction),
        };
        calls.push(usage.upload(id, &order.into_iter().map(line).collect::<Vec<_>>()));
    }
    calls
}
