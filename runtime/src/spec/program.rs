//! The table of a program, and what makes a list of instructions fit to upload.

use super::{Data, Step};

/// One line of a device's program. Only generated code implements it.
pub trait Instruction: Sync {
    #[doc(hidden)]
    const PROGRAM: &'static Program;

    #[doc(hidden)]
    fn encode(&self) -> Data;
}

/// Where a program goes, and what follows its upload.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs, reason = "named after keys of the description")]
pub struct Program {
    pub name: &'static str,
    pub address: u16,
    pub rules: ProgramRules,
    /// Only steps that call a command or expect a value.
    pub finish: &'static [Step],
}

#[allow(
    missing_docs,
    reason = "each method is named after a key of the description"
)]
impl Program {
    pub const fn new(name: &'static str, address: u16, words: u16, max_instructions: u16) -> Self {
        Self {
            name,
            address,
            rules: ProgramRules {
                words,
                max_instructions,
                needs_end: false,
            },
            finish: &[],
        }
    }

    pub const fn needs_end(mut self) -> Self {
        self.rules.needs_end = true;
        self
    }

    pub const fn finish(self, finish: &'static [Step]) -> Self {
        Self { finish, ..self }
    }
}

/// What a device's program area can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ProgramRules {
    /// Registers in the area.
    pub words: u16,
    /// Lines in a program.
    pub max_instructions: u16,
    /// Whether the last line must be the closing instruction.
    pub needs_end: bool,
}

/// What the rules need to know of one line.
#[derive(Clone, Copy, Debug)]
pub struct LineFacts {
    /// Its registers, the opcode included.
    pub words: u16,
    /// The least and the greatest line that it can jump to.
    pub jumps: Option<(i128, i128)>,
    /// Whether it is the closing instruction.
    pub is_end: bool,
}

impl ProgramRules {
    /// Checks capacity, jump targets and the closing instruction. The error is a line, counted
    /// from 0, and what is wrong with it.
    pub fn check(
        &self,
        lines: impl ExactSizeIterator<Item = LineFacts>,
    ) -> Result<(), (u16, &'static str)> {
        let count = lines.len();
        let invalid = |line: usize, reason| Err((line as u16, reason));
        if count == 0 {
            return invalid(0, "the program is empty");
        }
        if count > self.max_instructions.into() {
            return invalid(
                self.max_instructions.into(),
                "the device takes no more instructions",
            );
        }
        let mut words = 0;
        for (line, facts) in lines.enumerate() {
            words += u32::from(facts.words);
            if words > self.words.into() {
                return invalid(line, "the program's registers are full");
            }
            if facts
                .jumps
                .is_some_and(|(least, greatest)| least < 0 || greatest >= count as i128)
            {
                return invalid(line, "it jumps to a line that the program does not have");
            }
            if self.needs_end && line + 1 == count && !facts.is_end {
                return invalid(line, "the last line is not the closing instruction");
            }
        }
        Ok(())
    }
}
