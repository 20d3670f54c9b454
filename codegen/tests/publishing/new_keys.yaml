format: 1
name: charger
title: ACME charger
variants:
  small: { identified_by: { model: [60060-60064, 7] } }
  large: { identified_by: { model: [60120] } }
link: { serial: 9600 8N1, unit_id: 1, quirks: [any_transaction_id, any_unit_id] }
protocol:
  word_order: low_first
  readable: { holding: [78-80] }
  write_whole: { holding: [16-18], coils: [8-17] }
holding:
  model: { address: 0, type: u16 }
  firmware: { address: 1, type: u16, version: d.dd, access: rw }
  range: { address: 2, type: u16, access: rw, enum: { 0: low, 1: high } }
  current: { address: 3, type: u16, unit: A, max: 20, access: rw, scale_register: range, scales: { 0: 0.001, 1: 0.025 } }
  chemistry: { address: 4, type: u16, access: rw, enum: { 1: lead, 4: { name: lifepo4, also: [7] } } }
  limit:
    address: 5
    type: u16
    access: rw
    doc: The most power, in max. 3 steps. It needs the lock to be open.
    before_write: [{ write: lock, value: open }]
    after_write: [{ wait: 1ms }, { call: commit }]
  page: { address: 6, type: u16, access: rw }
  history: { address: 7, type: i16, scale: 0.1, before_read: [{ write: page, value: 2 }] }
  state: { address: 8, type: u16, enum: { 0: idle, 1: charging } }
  unit: { address: 9, type: u16, access: rw, min: 1, max: 247, role: unit_id, after_write: [{ call: commit }] }
  standby: { address: 10, type: bool, access: rw, inverted: true }
  options: { address: 11, type: u16, access: rw, fields: { quiet: { bit: 0, inverted: true }, level: { bits: 7-4, max: 9 } } }
  boost: { address: 16, type: u16, scale: 0.01, unit: V, access: rw }
  float: { address: 17, type: u16, scale: 0.01, unit: V, access: rw }
  duration: { address: 18, type: u16, unit: min, access: rw }
  baud: { address: 28, type: f32, access: rw, enum: { 0: b2400, 2: b9600, 2.5: odd } }
  gain: { address: 30, type: f16, access: rw }
  power: { address: 32, type: f32, scale: 0.001, unit: kW, min: -5.1, max: 5.1, access: rw }
  precise: { address: 34, type: f64, access: rw }
  tag: { address: 40, type: string, words: 4, chars_per_word: 1, access: rw }
  alarms: { address: 44, type: bytes, words: 5, access: rw, flags: { 0: fan, 70: { name: ground, label: 接地 } } }
  offset: { address: 50, type: i32, encoding: sign_magnitude, scale: -0.5, access: rw }
  trim: { address: 52, type: i8, access: rw }
  hardware: { address: 53, type: u32, version: b.b.b.b, access: rw }
  serial: { address: 55, type: string, words: 3, byte_order: low_first, access: rw }
  bought: { addresses: [78, 80], type: u32, scale: 0.1, unit: kWh, access: rw }
  start: { address: 250, type: time, layout: hhmm, access: rw }
  stop: { address: 251, type: time, layout: minutes, access: rw }
  wake: { address: 252, type: time, layout: __ hh __ mm, access: rw }
  built: { address: 254, type: date, layout: YYYY MM DD, encoding: bcd, access: rw }
  booted: { address: 256, type: datetime, layout: unix, access: rw }
  lock: { address: 0x600, type: u16, access: w, enum: { 1234: open } }
  clock: { address: 0x9013, type: datetime, layout: mm ss DD hh YY MM, access: rw }
coils:
  heater: { address: 0, access: rw, inverted: true }
  bank: { address: 8, count: 10, access: rw }
derived:
  half: { formula: bought / 2, unit: kWh, label: 一半 }
  flow: { formula: "if(state == charging, half + limit, none)" }
groups:
  voltages: [boost, float, duration]
  summary: [state, half]
commands:
  commit: { function: 0x41 }
  charge:
    request: { watts: { type: u16, default: 500 } }
    steps: [{ write: range, value: high }, { wait: 100ms }, { write: limit, argument: watts }, { expect: state, value: charging }]
  read_log: { function: 0x44, reply: { text: { type: bytes, length: u8 } } }
examples:
  - { read: half, request: 01 03 00 4E 00 03 XX XX, reply: 01 03 06 86 A0 00 00 00 01 XX XX, value: 5000 }
