//! What has been uploaded.

use std::fmt;

use modbind_model::model::{Device, Span, Table};
use modbind_model::wire::decode_line;

use super::command::named;
use super::layout::NO_PAGE;
use super::memory::Memory;
use crate::{Error, Value};

/// One instruction of an uploaded program. It displays as `wait time=1000 then=3`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Line {
    /// The instruction's name.
    pub instruction: String,
    /// A [`Value::Map`] of the operands that are not fixed.
    pub operands: Value,
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.instruction)?;
        let Value::Map(operands) = &self.operands else {
            return Ok(());
        };
        operands
            .iter()
            .try_for_each(|(name, value)| write!(f, " {name}={value}"))
    }
}

pub fn lines(model: &Device, memory: &Memory, index: usize) -> Result<Vec<Line>, Error> {
    let program = &model.programs[index];
    let uploaded = Span::counted(Table::Holding, program.address, memory.uploaded(index));
    let bytes = uploaded
        .map(|span| memory.load_span(NO_PAGE, span))
        .unwrap_or_default();
    let (mut rest, mut lines) = (&bytes[..], Vec::new());
    while !rest.is_empty() {
        let decoded = decode_line(program, rest);
        let (line, len) = decoded
            .map_err(|why| Error::value(format!("{}, line {}", program.name, lines.len()), why))?;
        let instruction = &program.instructions[line.instruction];
        lines.push(Line {
            instruction: instruction.name.clone(),
            operands: Value::Map(named(&instruction.operands, &line.arguments)),
        });
        rest = &rest[len..];
    }
    Ok(lines)
}
