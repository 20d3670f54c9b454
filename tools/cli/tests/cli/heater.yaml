format: 1
name: heater
title: A heater controller made up for the tests

link: { serial: 9600 8N1, unit_id: 1, timeout: 20s, broadcast_delay: 20ms }

protocol:
  word_order: low_first
  max_read: 8
  max_write: 4
  mirrors: [{ of: { input: 0-7 }, at: { holding: 0x1000 } }]
  exceptions:
    0x0C: { meaning: door open, doc: Close the door and try again. }

types:
  celsius: { type: i16, scale: 0.1, unit: °C }

holding:
  setpoint: { address: 0x20, type: celsius, access: rw, min: -5, max: 35, default: 21, label: 设定温度 }
  mode: { address: 0x21, type: u16, access: rw, enum: { 0: off, 1: heat, 2: eco } }
  fan: { address: 0x22, type: u16, access: rw, unit: rpm, min: 1, max: 3400, default: 900, special: { 5000: boost } }
  line:
    address: 0x23
    type: u16
    access: rw
    fields:
      baud: { bits: 15-12, enum: { 0: b4800, 1: b9600 } }
      terminated: { bit: 1 }
      restart: { bit: 8, self_clearing: true }
  unit_id: { address: 0x24, type: u16, access: rw, min: 1, max: 247, default: 1, role: unit_id }
  limit: { address: 0x25, type: i16, access: rw, unit: W, max: 3000, scale_register: limit_exponent }
  limit_exponent: { address: 0x26, type: i16, access: rw, min: -2, max: 2 }
  curve: { address: 0x30, type: celsius, count: 6, access: rw }
  key: { address: 0x38, type: u16, access: w, fields: { high: { bits: 15-8 }, low: { bits: 7-0 } } }
  parameter: { address: 0x20, type: u16, count: 2, access: rw, overlay: true, unchecked: true }
  zone:
    address: 0x40
    count: 2
    first: 1
    points:
      gain: { address: 0, type: i16, access: rw }
      trim: { address: 1, type: i16, access: rw, count: 2 }
  error_line: { address: 0x50, type: u16 }

input:
  temperature: { address: 0, type: celsius, count: 2, first: 1, missing: [0x8000] }
  faults: { address: 2, type: u16, flags: { 0: overheat, 1: sensor_open } }
  energy: { address: 4, type: u32, scale: 0.001, unit: kWh }
  power: { address: 6, type: i16, unit: W, scale_register: power_exponent }
  power_exponent: { address: 7, type: i16 }
  serial_number: { address: 8, type: string, words: 4 }
  events: { address: 12, type: u16, read_clears: true }
  湿度: { address: 14, type: u16, unit: "%", optional: true }
  pulses: { address: 16, type: u64 }
  flow: { address: 20, type: f32 }

coils:
  relay: { address: 8, count: 2, first: 1, access: rw }

discrete:
  door_open: { address: 0 }

groups:
  status: [temperature, faults, energy]

commands:
  save: { function: 0x41, busy_for: 150ms }
  set_output:
    function: 0x42
    request: { state: { type: u8, enum: { 0x55: on, 0xAA: off } } }
  read_log:
    function: 0x44
    request: { index: { type: u16, max: 99 } }
    reply: { code: { type: u8, enum: { 0: none, 1: trip } }, at: { type: celsius } }
  stop: { write: { address: 0x10, value: 1 } }

programs:
  schedule:
    address: 0x100
    words: 16
    end: end
    finish: [{ expect: error_line, value: 0 }, { call: save }]
    instructions:
      hold: { opcode: 1, operands: { at: { type: celsius }, time: { type: u16, unit: min } } }
      jump: { opcode: 2, operands: { to: { type: u16, jump: true } } }
      end: { opcode: 9 }
