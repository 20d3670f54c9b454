format: 1
name: rig
link: { serial: 9600 8E1, timeout: 1s }

protocol:
  word_order: low_first
  max_read: 8
  max_write: 4
  functions: [0x01, 0x03, 0x04, 0x05, 0x06, 0x0F, 0x10]
  readable: { input: [0-7] }
  whole: { holding: [0x60-0x63] }
  mirrors: [{ of: { input: 0-9 }, at: { holding: 0x1000 } }]

holding:
  setpoint: { address: 0, type: i16, scale: 0.1, unit: °C, access: rw, min: 5, max: 35, default: 21 }
  mode: { address: 1, type: u16, access: rw, enum: { 1: heat, 2: eco } }
  target: { address: 2, type: i32, access: rw, min: -100000, max: 100000, missing: [-1] }
  version: { address: 4, type: u16, default: 3 }
  key: { address: 5, type: u16, access: w }
  trim: { address: 6, type: i8, access: rw }
  unit_id: { address: 0x10, type: u16, access: rw, min: 1, max: 32, default: 1, role: unit_id }
  start: { address: 0x11, type: bool, access: rw, self_clearing: true }
  control:
    address: 0x12
    type: u16
    access: rw
    flags: { 0: enabled, 1: { name: zero, self_clearing: true }, 2: { name: trip, write_one_clears: true } }
  line:
    address: 0x13
    type: u16
    access: rw
    fields:
      baud: { bits: 15-12, enum: { 0: b4800, 1: b9600 } }
      terminated: { bit: 0 }
  clock: { address: 0x14, type: u16, access: rw, encoding: bcd, write_function: 0x10 }
  limit: { address: 0x90, write_address: 0x20, type: u16, access: rw }
  power: { address: 0x30, type: i16, access: rw, max: 500, default: 12.5, scale_register: exponent }
  exponent: { address: 0x31, type: i16, access: rw }
  parameter: { address: 0x40, type: u16, count: 8, access: rw, overlay: true, unchecked: true }
  gain: { address: 0x41, type: u16, access: rw, min: 1, max: 9 }
  hours: { address: 0x42, type: u16 }
  filter: { address: 0x61, type: u16, access: rw, default: 7 }
  channel:
    address: 0x70
    count: 2
    first: 1
    points:
      offset: { address: 0, type: i16, access: rw }

input:
  temperature: { address: 0, type: i16, scale: 0.1, count: 2, first: 1, missing: [0x8000] }
  serial_number: { address: 2, type: string, words: 2 }
  events: { address: 8, type: u16, read_clears: true }

coils:
  relay: { address: 8, count: 10, first: 1, access: rw }
  lamp: { address: 18 }

commands:
  save: { function: 0x41, busy_for: 5s }
  enable: { function: 0x42, request: { state: { type: u8, enum: { 0x55: on, 0xAA: off } } } }
  reboot: { function: 0x43, reply: none }
  count_log: { function: 0x44, request: { sub: { type: u8, value: 1 } }, reply: { count: { type: u8, default: 4 } } }
  read_log: { function: 0x44, request: { sub: { type: u8, value: 2 }, index: { type: u16, max: 99 } }, reply: { code: { type: u16 } } }
  store: { write: { address: 0x1001, value: 0x1234 } }
  economise: { write: { point: mode, value: eco } }

programs:
  motion:
    address: 0x400
    words: 16
    max_instructions: 8
    end: end
    instructions:
      speed: { opcode: 54, operands: { speed: { type: u16, max: 5000 } } }
      wait: { opcode: 65, operands: { time: { type: u16 }, then: { type: u8, jump: true } } }
      end: { opcode: 100 }
