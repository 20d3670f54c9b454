format: 1
name: acme
holding:
  level: { address: 0, type: u16 }
  mode: { address: 1, type: u16, access: rw, enum: { 0: off } }
commands:
  a: { function: 0x81 }
  b: { busy_for: 1s }
  c: { function: 0x41, write: { address: 0, value: 1 } }
  d: { function: 0x42, reply: ehco }
  e: { function: 0x43, request: { a: { type: bytes, words: 125 }, b: { type: ipv4 } } }
  f: { function: 0x44, request: { code: { type: u8, value: 300 }, to: { type: u8, jump: true } } }
  g: { write: { point: level, value: 1 } }
  h: { write: { point: mode, value: on } }
  i: { write: { address: 65535, value: [1, 2] } }
examples:
  - { call: a, request: 01 81 XX XX }
