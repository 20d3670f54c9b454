format: 1
name: acme
title: ACME test controller
doc: |
  Uses every part of the language
  that a reference shows.

  A second paragraph.
variants:
  small: { label: A-1, doc: The plain model. }
  large:
    label: A-2
    link: { timeout: 2s }
    holding:
      setpoint: { max: 90 }
      boost: { address: 0x30, type: bool, access: rw }
    errata: [{ about: setpoint, text: Only the large one reaches 90. }]
link: { serial: 9600 8E1, tcp_port: 502, unit_id: 1, settle: 1500ms, connect_delay: 1s }
protocol:
  word_order: low_first
  max_read: 16
  readable: { input: [0-15] }
  mirrors: [{ of: { input: 0-15 }, at: { holding: 0x1000 } }]
  exceptions: { 0x0C: { meaning: too fast, label: 太快, doc: Slow down. } }
holding:
  setpoint: { address: 1, type: i16, access: rw, scale: 0.1, unit: °C, min: -20.5, max: 35, default: -1.5, label: 设定值 }
  mode:
    address: 2
    type: u16
    access: rw
    default: eco
    enum: { 0: off, 2: { name: eco, label: 节能, doc: Saves power. } }
  fan: { address: 3, type: i16, access: rw, unit: rpm, min: 1, max: 3400, special: { -1: auto } }
  line:
    address: 4
    type: u32
    access: rw
    fields:
      trim: { bits: 23-12, signed: true, scale: 0.5, unit: mV }
      baud: { bits: 7-4, enum: { 0: b4800, 1: b9600 } }
      go: { bit: 1, self_clearing: true }
      tripped: { bit: 0, write_one_clears: true }
  limit: { address: 0x90, write_address: 0x20, type: u16, access: rw, write_function: 0x10, busy_for: 2s }
  key: { address: 0x21, type: string, words: 2, access: w }
  channel:
    address: 0x100
    count: 2
    first: 1
    stride: 16
    doc: One amplifier.
    points:
      gain: { address: 0, type: i16, access: rw, scale_register: exponent }
      exponent: { address: 1, type: i16, constant: true }
      tap: { address: 2, type: u8, count: 3 }
input:
  faults: { address: 0, type: u16, flags: { 0: overheat, 9: { name: sensor_open, label: 断线 } } }
  total: { address: 1, type: u64, max: 9007199254740993 }
  third: { address: 5, type: u16, scale: 1/3, offset: -40, missing: [0xFFFF] }
  flow: { address: 6, type: f32, word_order: high_first, byte_order: low_first, missing: [nan] }
  clock: { address: 8, type: u16, encoding: bcd }
  events: { address: 10000, type: u16, read_clears: true, optional: true }
coils:
  relay: { address: 8, count: 2, first: 1, access: rw }
discrete:
  door: { address: 0 }
groups:
  status: [faults, total, "channel[2]", "relay[1]"]
commands:
  save: { function: 0x41, busy_for: 5s }
  read_log:
    function: 0x44
    request: { sub: { type: u8, value: 2 }, index: { type: u16, max: 99, default: 7 } }
    reply: { code: { type: u16, enum: { 1: jam } } }
  stop: { write: { address: 0x10, value: 1 } }
  rest: { write: { point: mode, value: off } }
programs:
  motion:
    address: 1024
    words: 64
    max_instructions: 2
    end: end
    finish: [{ call: save }, { expect: clock, value: 0 }]
    instructions:
      wait: { opcode: 65, operands: { time: { type: u16, unit: ms }, then: { type: u8, jump: true } } }
      beep: { opcode: 66 }
      end: { opcode: 100 }
examples:
  - { write: setpoint, value: -1.5, request: 01 06 00 01 FF F1 XX XX, erratum: The manual drops the sign. }
  - { read: faults, mirrored: true, request: 01 03 10 00 00 01 XX XX }
  - { call: read_log, arguments: { index: 3 }, request: 01 44 02 00 03 XX XX, reply: 01 44 00 01 XX XX, value: { code: jam } }
errata:
  - { about: [mode, save], text: The manual swaps two codes. }
assumptions:
  - { about: motion, text: Lines count from 0. }
