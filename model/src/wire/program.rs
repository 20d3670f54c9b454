//! Lists of instructions in holding registers.

use std::fmt;

use modbind_runtime::internal::{LineFacts, ProgramRules};

use super::{
    Input, Packing, Strictness, decode_operands, free_operands, operands_len, parse_arguments,
    unknown,
};
use crate::model::{Datum, Line, Program};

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

/// Why some lines are no whole program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ProgramError {
    /// The line at fault, counted from 0. An empty program does not have it.
    pub line: usize,
    instruction: Option<String>,
    reason: &'static str,
}

impl fmt::Display for ProgramError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(name) = &self.instruction {
            write!(f, "line {} ({name}), counting from 0: ", self.line)?;
        }
        f.write_str(self.reason)
    }
}

/// Whether `lines` are a whole program: they fit, jump only to each other, and end properly.
pub fn check_program(program: &Program, lines: &[Line]) -> Result<(), ProgramError> {
    let rules = ProgramRules {
        words: program.words,
        max_instructions: program.max_instructions,
        needs_end: program.end.is_some(),
    };
    let checked = rules.check(lines.iter().map(|line| facts(program, line)));
    checked.map_err(|(number, reason)| ProgramError {
        line: number.into(),
        instruction: (lines.get(usize::from(number)))
            .map(|own| program.instructions[own.instruction].name.clone()),
        reason,
    })
}

fn facts(program: &Program, line: &Line) -> LineFacts {
    let operands = &program.instructions[line.instruction].operands;
    let free = free_operands(operands).zip(&line.arguments);
    let fixed = operands
        .iter()
        .filter_map(|operand| Some((operand, operand.fixed.as_ref()?)));
    let targets = free
        .chain(fixed)
        .filter_map(|(operand, value)| match value {
            Datum::Integer(target) if operand.jump => Some((*target, *target)),
            _ => None,
        });
    LineFacts {
        words: 1 + (operands_len(operands, Packing::Registers) / 2) as u16,
        jumps: targets.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))),
        is_end: program.end == Some(line.instruction),
    }
}
