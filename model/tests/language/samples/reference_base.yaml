format: 1
name: base
protocol:
  mirrors: [{ of: { holding: 1-2 }, at: { input: 0x1001 } }]
types:
  percent: { type: u8, max: 100 }
holding:
  mode: { address: 1, type: u16, access: rw, enum: { 0: off, 2: eco } }
  exponent: { address: 2, type: i16, constant: true }
  limit: { address: 0x30, type: u16, access: rw }
coils:
  relay: { address: 8, count: 2, first: 1, access: rw }
commands:
  save: { function: 0x41 }
  dim: { function: 0x42, request: { level: { type: percent } } }
programs:
  motion:
    address: 1024
    words: 64
    instructions:
      wait: { opcode: 65, operands: { time: { type: u16 } } }
      end: { opcode: 100 }
