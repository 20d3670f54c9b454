format: 1
name: acme
holding:
  level: { address: 0, type: u16, scale: 0.1, unit: V }
  mode: { address: 1, type: u16, access: rw, enum: { 0: off, 2: eco } }
  far: { address: 9, type: u16 }
commands:
  save: { function: 0x41 }
examples:
  - { read: mode, request: 01 03 00 00 00 01 84 0A }
  - { read: level, request: 01 03 00 00 00 01 0A 84 }
  - { read: level, request: 01 03 00 00 00 01 84 0A, reply: 01 03 02 00 2A 39 9B, value: 42 }
  - { read: level, request: 01 03 00 00 00 01 84 0A, reply: 01 03 04 00 2A 00 00 XX XX }
  - { read: level, request: 01 03 00 00 00 01 84 0A, reply: 02 03 02 00 2A XX XX }
  - { read: level, request: 00 03 00 00 00 01 XX XX }
  - { read: [level, far], request: 01 03 00 00 00 0A XX XX }
  - { write: mode, value: eco, request: 01 06 00 01 00 02 XX XX, reply: 01 06 00 01 00 00 XX XX }
  - { write: level, value: 1, request: 01 06 00 00 00 0A XX XX }
  - { write: mode, request: 01 06 00 01 00 02 XX XX }
  - { call: svae, request: 01 41 XX XX }
  - { call: save, request: 01 41 C0 1O }
