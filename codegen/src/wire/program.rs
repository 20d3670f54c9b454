//! Lists of instructions in holding registers.

use modbind_runtime::internal::Request;

use super::{
    Input, Packing, Strictness, decode_operands, encode_operands, free_operands, operands_len,
    parse_arguments, unknown, write,
};
use crate::model::{Datum, Line, Program, Span, Table};

/// One line of a program: `end`, `{ speed: 1000 }` or `{ wait: { time: 1000, then: 3 } }`.
pub fn parse_line(program: &Program, input: &Input) -> Result<Line, String> {
    let (name, arguments) = match input {
        Input::Text(name) => (name, &Input::Null),
        Input::Map(entries) if entries.len() == 1 => (&entries[0].0, &entries[0].1),
        _ => return Err(input.instead_of("one instruction, alone or with its operands")),
    };
    let names = || program.instructions.iter().map(|known| known.name.as_str());
    let instruction = names().position(|known| known == name);
    let instruction = instruction.ok_or_else(|| unknown("instruction", name, names()))?;
    let operands = &program.instructions[instruction].operands;
    let arguments = parse_arguments(operands, arguments, Strictness::Strict);
    Ok(Line {
        instruction,
        arguments: arguments.map_err(|error| format!("{name}: {error}"))?,
    })
}

/// The line that `bytes` begin with, and how many bytes it takes.
pub fn decode_line(program: &Program, bytes: &[u8]) -> Result<(Line, usize), String> {
    let (opcode, rest) = bytes.split_first_chunk().ok_or("there is no opcode")?;
    let opcode = u16::from_be_bytes(*opcode);
    let mut result = Err(format!("{opcode} is not an opcode"));
    // Instructions may share an opcode and differ in a fixed operand.
    for (instruction, known) in program.instructions.iter().enumerate() {
        if known.opcode == opcode && result.is_err() {
            let len = operands_len(&known.operands, Packing::Registers);
            let data = rest.get(..len).unwrap_or(rest);
            result = decode_operands(&known.operands, data, Packing::Registers)
                .map(|arguments| {
                    (
                        Line {
                            instruction,
                            arguments,
                        },
                        2 + len,
                    )
                })
                .map_err(|error| format!("{}: {error}", known.name));
        }
    }
    result
}

/// One write for each of `lines`, which need not be a whole program.
pub fn line_requests(program: &Program, lines: &[Line]) -> Result<Vec<Request>, String> {
    let mut used = 0;
    let request = |(number, line): (usize, &Line)| {
        let instruction = &program.instructions[line.instruction];
        let operands = encode_operands(&instruction.operands, &line.arguments, Packing::Registers);
        let operands = operands.map_err(|error| format!("line {number}: {error}"))?;
        let data = [&instruction.opcode.to_be_bytes(), &operands[..]].concat();
        let offset = used;
        used += data.len() / 2;
        if used > program.words.into() {
            return Err(format!(
                "line {number} passes the program's {} registers",
                program.words
            ));
        }
        let at = |offset: usize| program.address + offset as u16;
        write::request(
            Span::new(Table::Holding, at(offset), at(used - 1)),
            &data,
            true,
        )
    };
    lines.iter().enumerate().map(request).collect()
}

/// Whether `lines` are a whole program: they fit, jump only to each other, and end properly.
pub fn check_program(program: &Program, lines: &[Line]) -> Result<(), String> {
    let (count, most) = (lines.len(), program.max_instructions);
    if count == 0 || count > most.into() {
        return Err(format!(
            "a program has 1 to {most} instructions, not {count}"
        ));
    }
    for (number, line) in lines.iter().enumerate() {
        let operands = free_operands(&program.instructions[line.instruction].operands);
        for (_, target) in operands.zip(&line.arguments).filter(|(o, _)| o.jump) {
            if let Datum::Integer(target) = target
                && !(0..count as i128).contains(target)
            {
                return Err(format!(
                    "line {number} jumps to line {target}, which does not exist"
                ));
            }
        }
    }
    match program.end {
        Some(end) if lines[count - 1].instruction != end => Err(format!(
            "the last instruction must be `{}`",
            program.instructions[end].name
        )),
        _ => line_requests(program, lines).map(drop),
    }
}

/// The writes of a whole, checked program. [`Program::finish`] comes after them.
pub fn upload_requests(program: &Program, lines: &[Line]) -> Result<Vec<Request>, String> {
    check_program(program, lines)?;
    line_requests(program, lines)
}
