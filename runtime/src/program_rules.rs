//! What makes a list of instructions fit to upload.

/// What a device's program area can hold.
#[derive(Clone, Copy, Debug)]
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
