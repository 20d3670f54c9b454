//! An example for everything that a device has, with frames from the model-driven code.

use modbind_model::model::{Datum, Device, Example, Frames, Framing, Line, Operation};
use modbind_model::wire;

pub fn of(device: &Device) -> Result<Vec<Example>, String> {
    operations(device)
        .into_iter()
        .map(|operation| example(device, operation))
        .collect()
}

fn operations(device: &Device) -> Vec<Operation> {
    let mut operations = Vec::new();
    for (id, point) in device.points.iter().enumerate() {
        let elements: Vec<_> = device
            .elements_of(id)
            .last()
            .map(|element| element.id)
            .into_iter()
            .collect();
        let values = vec![wire::sample_value(device, point)];
        if point.access.readable() {
            operations.push(Operation::Read {
                elements: elements.clone(),
                values: values.clone(),
                mirrored: false,
            });
        }
        if point.table.holds_bits() && point.is_array {
            let elements: Vec<_> = device.elements_of(id).map(|element| element.id).collect();
            let states = [1, 0].into_iter().cycle().map(Datum::Integer);
            operations.push(Operation::Read {
                values: states.take(elements.len()).collect(),
                elements,
                mirrored: false,
            });
        }
        if point.access.writable() {
            operations.push(Operation::Write { elements, values });
        }
    }
    for (id, command) in device.commands.iter().enumerate() {
        let (arguments, results) = (
            wire::sample_arguments(command.request()),
            wire::sample_arguments(wire::command_reply(command)),
        );
        operations.push(Operation::Call {
            command: id,
            arguments,
            results,
        });
    }
    for (id, program) in device.programs.iter().enumerate() {
        let lines = program.instructions.iter().enumerate();
        let lines = lines.map(|(instruction, known)| Line {
            instruction,
            arguments: wire::sample_arguments(&known.operands),
        });
        operations.push(Operation::Upload {
            program: id,
            lines: lines.collect(),
        });
    }
    operations
}

fn example(device: &Device, operation: Operation) -> Result<Example, String> {
    let (requests, replies) = (
        wire::operation_requests(device, &operation)?,
        wire::operation_replies(device, &operation)?,
    );
    let frames = requests.iter().zip(replies).map(|(request, reply)| Frames {
        request: wire::rtu_frame(1, request.pdu()),
        reply: reply.map(|pdu| wire::rtu_frame(1, &pdu)),
        crc_from_manual: false,
    });
    Ok(Example {
        doc: None,
        erratum: None,
        framing: Framing::RtuOverTcp,
        unit: 1,
        frames: frames.collect(),
        operation,
    })
}
