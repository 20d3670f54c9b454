coils:
  running: { address: 0 }
commands:
  save: { function: 0x41, busy_for: 5s }
  read_log: { function: 0x44, request: { index: { type: u8 } }, reply: { code: { type: u16 } } }
programs:
  recipe:
    address: 1024
    words: 64
    max_instructions: 16
    end: end
    finish: [{ call: save }]
    instructions:
      go_to: { opcode: 1, operands: { line: { type: u16, jump: true } } }
      end: { opcode: 100 }
