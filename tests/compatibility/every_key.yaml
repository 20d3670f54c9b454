format: 1
name: every_key
extends: family/base.yaml
title: A device that uses every key of format 1
manual: None; the device is imaginary
doc: Later releases must read this file whole, and give it the same meaning.

variants:
  basic: { label: EK-1, doc: The plain model. }
  plus:
    title: The model with a second sensor
    input:
      outside: { address: 0x72, type: celsius }

link:
  unit_ids: 1-247
  forwards: 248-255
  tcp_port: 502
  frame_gap: 10ms
  broadcast_delay: 150ms
  connect_delay: 20ms
  settle: 2s
  response_time: 2ms
  quirks: [long_mbap_length]

protocol:
  addressing: zero_based
  word_order: high_first
  byte_order: high_first
  max_write: 8
  max_read_bits: 64
  max_write_bits: 8
  functions: [0x01, 0x02, 0x03, 0x04, 0x05, 0x06, 0x0F, 0x10]
  readable: { input: [0x20-0x25] }
  whole: { holding: [0x80-0x83] }
  mirrors: [{ of: { input: 0x00-0x03 }, at: { holding: 0x1000 } }]
  exceptions:
    0x0C: { meaning: door open, label: 门未关, doc: Close the door first. }
    0x0D: too hot

types:
  real: { type: f32 }
  gain: { type: i16, scale: 0.5, min: -10, max: 10 }
  serial: { type: string, words: 2, byte_order: high_first, missing: [0xFFFF] }
  total: { type: u32, word_order: low_first, default: 7 }

holding:
  # Orders and widths
  abcd: { address: 0x00, type: real, access: rw }
  cdab: { address: 0x02, type: real, access: rw, word_order: low_first }
  badc: { address: 0x04, type: real, access: rw, byte_order: low_first }
  dcba: { address: 0x06, type: real, access: rw, word_order: low_first, byte_order: low_first }
  counter: { address: 0x08, type: u64, access: rw, word_order: low_first }
  balance: { address: 0x0C, type: i64, access: rw }
  distance: { address: 0x10, type: u48, access: rw }
  drift: { address: 0x13, type: i48, access: rw }
  precise: { address: 0x16, type: f64, access: rw, min: -1000, max: 1000 }
  level: { address: 0x1A, type: u8, access: rw }
  trim: { address: 0x1B, type: i8, access: rw }
  cycles: { address: 0x1C, type: total, access: rw }
  enabled: { address: 0x1E, type: bool, access: rw }

  # Scales and encodings
  valve: { address: 0x90, write_address: 0x20, type: u16, access: rw }
  offset_temperature: { address: 0x21, type: celsius, access: rw }
  setpoint: { address: 0x22, type: celsius, access: rw, min: 5, max: 35, default: 21, label: P-22 设定值, doc: What the room should be. }
  frequency: { address: 0x23, type: u16, access: rw, scale: 400/65536, unit: Hz }
  discharge: { address: 0x24, type: u16, access: rw, scale: -0.1, unit: Ah, min: -100 }
  coolant: { address: 0x25, type: u16, access: rw, scale: 0.5, offset: -40, unit: °C }
  third: { address: 0x26, type: u16, access: rw, scale: 1/3 }
  meter: { address: 0x27, type: u32, access: rw, encoding: bcd }
  tilt: { address: 0x29, type: i16, access: rw, encoding: sign_magnitude }
  pressure: { address: 0x2A, type: i32, access: rw, scale: 0.01, unit: bar, missing: [0x80000000] }
  ratio: { address: 0x2C, type: f32, access: rw, scale: 100, unit: "%", missing: [nan] }
  limit: { address: 0x2E, type: i16, access: rw, unit: W, min: -5000, max: 5000, scale_register: limit_exponent }
  limit_exponent: { address: 0x2F, type: i16, missing: [0x8000] }

  # Names and bits
  mode:
    address: 0x30
    type: u16
    access: rw
    default: off
    enum: { 0: off, 1: heat, 2: { name: eco, label: 节能, doc: Saves power. } }
  fan: { address: 0x31, type: u16, access: rw, unit: rpm, min: 1, max: 3400, special: { 5000: boost } }
  line:
    address: 0x32
    type: u16
    access: rw
    fields:
      baud: { bits: 15-12, label: 波特率, doc: The line's speed., enum: { 0: b4800, 1: b9600 } }
      delay: { bits: 8-11, scale: 0.5, offset: 1, unit: ms, min: 1, max: 6, special: { 15: auto } }
      hour: { bits: 7-3, encoding: bcd }
      restart: { bit: 2, self_clearing: true }
      tripped: { bit: 1, write_one_clears: true }
      terminated: { bit: 0 }
  options:
    address: 0x33
    type: u16
    access: rw
    flags:
      1: quiet
      8: { name: test, label: 自检, doc: Starts a self-test., self_clearing: true }
      9: { name: latched, write_one_clears: true }
  probes:
    address: 0x34
    type: u16
    access: rw
    fields:
      inner: { bits: 15-8, signed: true, encoding: sign_magnitude }
      outer: { bits: 7-0, type: i8, encoding: sign_magnitude }

  # Rows of bytes
  tag: { address: 0x38, type: string, words: 2, access: rw }
  swapped_tag: { address: 0x3A, type: string, words: 2, access: rw, word_order: low_first, byte_order: low_first }
  key: { address: 0x3C, type: bytes, words: 2, access: w }
  gateway: { address: 0x3E, type: ipv4, access: rw, word_order: low_first }
  station: { address: 0x40, type: mac, access: rw }

  # Ways of writing
  only_sixteen: { address: 0x48, type: u16, access: rw, write_function: 0x10 }
  flash_page: { address: 0x49, type: u16, access: rw, busy_for: 3s }
  go: { address: 0x4A, type: bool, access: rw, self_clearing: true }
  unit_id: { address: 0x4B, type: u16, access: rw, min: 1, max: 247, role: unit_id }
  parameter: { address: 0x48, type: u16, count: 6, access: rw, overlay: true, unchecked: true }
  curve: { address: 0x50, type: u16, count: 10, first: 1, access: rw, max: 100 }
  spaced: { address: 0x60, type: u16, count: 2, stride: 4, access: rw }
  block_start: { address: 0x80, type: u16 }
  block_end: { address: 0x83, type: u16, access: rw }

  channel:
    address: 0x100
    count: 2
    first: 1
    stride: 0x10
    label: 通道
    doc: One amplifier.
    points:
      gain: { address: 0, type: gain, access: rw }
      exponent: { address: 1, type: i16 }
      step:
        address: 2
        count: 2
        points:
          output: { address: 0, type: u16, access: rw, scale_register: exponent }
          time: { address: 1, type: u16, count: 2, access: rw, unit: s }

input:
  temperature: { address: 0, type: celsius, count: 2, first: 1, missing: [0x8000] }
  faults: { address: 2, type: u16, flags: { 0: overheat, 1: sensor_open } }
  state: { address: 3, type: u16, enum: { 0: idle, 1: busy } }
  clock: { address: 4, type: u16, encoding: bcd }
  at_10: { address: 10, type: u16 }
  at_12: { address: 12, type: u16 }
  at_13: { address: 13, type: u16 }
  events: { address: 14, type: u16, read_clears: true }
  at_15: { address: 15, type: u16 }
  humidity: { address: 16, type: u16, optional: true }
  at_32: { address: 0x20, type: u16 }
  at_37: { address: 0x25, type: u16 }
  serial_number: { address: 0x30, type: serial }
  energy: { address: 0x40, type: u32, unit: Wh, scale_register: energy_exponent }
  energy_exponent: { address: 0x60, type: i16, constant: true }
  retired: null

coils:
  relay: { address: 8, count: 10, first: 1, access: rw }
  buzzer: { address: 20, access: w, write_function: 0x0F }

discrete:
  door_open: { address: 0 }

groups:
  status: [temperature, faults, state, clock]
  scattered: [at_10, at_12, at_13, at_15]
  bridged: [at_32, at_37]
  extras: { points: [at_15, humidity, energy], label: 附加, doc: What not every device has. }
  amplifiers: [channel]
  picked: ["channel[2].gain", "relay[3]", door_open]

commands:
  save: { function: 0x41, busy_for: 5s, label: 保存, doc: Stores the settings. }
  set_output:
    function: 0x42
    request: { state: { type: u8, enum: { 0x55: on, 0xAA: off } } }
    reply: echo
  read_log:
    function: 0x44
    request:
      sub: { type: u8, value: 2 }
      index: { type: u16, min: 0, max: 99, default: 0, label: 序号, doc: Which entry. }
    reply:
      tag: { type: u8, value: 2 }
      time: { type: u32, word_order: low_first, unit: s }
      peak: { type: celsius, byte_order: low_first }
  sync: { function: 0x45, request: { now: { type: u32 } }, reply: empty }
  reboot: { function: 0x46, reply: none }
  stop: { write: { address: 0x70, value: 1 } }
  unlock: { write: { address: 0x71, value: [0x1234, 0x5678] } }
  release: { write: { table: coils, address: 30, value: 1 } }
  heat: { write: { point: mode, value: heat } }

programs:
  recipe:
    address: 0x400
    words: 12
    max_instructions: 5
    end: end
    finish: [{ call: stop }, { expect: state, value: idle }, { call: save }]
    label: 配方
    doc: Steps that the device runs by itself.
    instructions:
      heat_to: { opcode: 1, operands: { target: { type: celsius, min: 0, max: 90 } }, label: 加热, doc: Heats. }
      wait: { opcode: 2, operands: { time: { type: u32, unit: ms }, then: { type: u8, jump: true } } }
      end: { opcode: 100, operands: { unused: { type: u16, value: 0 } } }

examples:
  - { read: "temperature[1]", request: 01 04 00 00 00 01 31 CA, reply: 01 04 02 00 D7 F9 6E, value: 21.5, doc: The room. }
  - { read: faults, mirrored: true, request: 01 03 10 02 00 01 XX XX, reply: 01 03 02 00 01 XX XX, value: [overheat] }
  - { write: mode, value: eco, framing: tcp, request: 00 07 00 00 00 06 01 06 00 30 00 02, erratum: The manual has 00 03. }
  - { call: set_output, arguments: { state: on }, request: 01 42 55 XX XX, reply: 01 42 55 XX XX }
  - upload: recipe
    lines: [{ heat_to: 50 }, end]
    requests: [01 10 04 00 00 02 04 00 01 01 F4 XX XX, 01 10 04 02 00 02 04 00 64 00 00 XX XX]
    replies: [01 10 04 00 00 02 XX XX, 01 10 04 02 00 02 XX XX]
  - { raw_read: { table: holding, address: 0, count: 1 }, value: [42], request: 01 03 00 00 00 01 84 0A, reply: 01 03 02 00 2A 39 9B }
  - { raw_write: { table: holding, address: 1 }, value: [42], request: 01 10 00 01 00 01 02 00 2A 26 5E }

errata:
  - { about: [mode, save], text: The manual lists a mode that no device has. }

assumptions:
  - The timeout is a guess.
