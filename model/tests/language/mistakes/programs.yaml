format: 1
name: acme
protocol: { max_write: 4 }
holding:
  error: { address: 100, type: u16 }
commands:
  dim: { function: 0x42, request: { level: { type: u8 } } }
programs:
  a:
    address: 64
    words: 64
    end: stpo
    finish: [{ call: dim }, { call: verify }, { expect: error }]
    instructions:
      stop: { opcode: 0 }
  b:
    address: 65000
    words: 1000
    instructions:
      go: { opcode: 1 }
      run: { opcode: 1 }
      say: { opcode: 2, operands: { text: { type: string, words: 4 } } }
