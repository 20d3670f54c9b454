format: 1
name: odd
title: An odd charger
vendor: Acme

protocol:
  word_order: low_first
  functions: [0x01, 0x03, 0x05, 0x06, 0x10, 0x11, 0x16, 0x17, 0x2B]
  readable: { holding: [0x12] }
  write_whole: { holding: [0x10-0x14] }

holding:
  model: { address: 0, type: u16 }
  unit_id: { address: 2, type: f32, access: rw, min: 1, max: 247, role: unit_id }
  range: { address: 8, type: u16, access: rw }
  current: { address: 9, type: u16, unit: A, access: rw, scale_register: range, scales: { 1: 0.001, 2: 0.0001 } }
  boost: { address: 0x10, type: u16, scale: 0.01, unit: V, access: rw, min: 9, max: 17 }
  float: { address: 0x11, type: u16, scale: 0.01, unit: V, access: rw, min: 9, max: 17 }
  cells: { address: 0x13, type: u16, default: 6 }
  boost_time: { address: 0x14, type: u16, unit: min, access: rw }
  clock: { address: 0x20, type: datetime, layout: mm ss DD hh YY MM, access: rw }
  start: { address: 0x23, type: time, layout: hhmm, access: rw }
  half: { address: 0x24, type: f16, access: rw }
  baud: { address: 0x25, type: f32, access: rw, enum: { 0: b2400, 2: b9600 } }
  chemistry: { address: 0x27, type: u16, access: rw, enum: { 0: lead, 4: { name: lifepo4, also: [7] } } }
  tag: { address: 0x28, type: string, words: 4, chars_per_word: 1 }
  firmware: { address: 0x2C, type: u16, version: d.dd }
  alarms: { address: 0x30, type: bytes, words: 5, flags: { 0: fan, 70: fuse } }
  bought: { addresses: [78, 80], type: u32, scale: 0.1, unit: kWh, access: rw }
  between: { address: 79, type: u16, default: 5 }
  kwh: { address: 0x60, type: u16 }
  mwh: { address: 0x61, type: u16 }
  page: { address: 0x70, type: u16, access: rw }
  first_cell: { address: 0x71, type: u16, default: 11, before_read: [{ write: page, value: 1 }] }
  second_cell:
    address: 0x71
    type: u16
    access: rw
    default: 22
    before_read: [{ write: page, value: 2 }]
    before_write: [{ write: page, value: 2 }]
  mode: { address: 0x80, type: u16, access: rw, enum: { 0: auto, 1: forced } }
  state: { address: 0x81, type: u16, enum: { 0: idle, 1: charging } }
  watts: { address: 0x82, type: u16, access: rw, max: 3000 }
  limit: { address: 5, type: u16, access: rw, before_write: [{ write: lock, value: 1234 }] }
  lock: { address: 0x600, type: u16, access: w }

coils:
  heater: { address: 0, access: rw, inverted: true }

derived:
  energy: { formula: mwh * 1000 + kwh, unit: kWh }
  share: { formula: kwh / mwh }

commands:
  charge:
    request: { power: { type: u16 } }
    steps: [{ write: mode, value: forced }, { wait: 100ms }, { write: watts, argument: power }, { expect: state, value: charging }]
  read_log: { function: 0x44, reply: { text: { type: string, length: u8 } } }
  show: { function: 0x45, request: { text: { type: string, length: u8 } }, reply: { rest: { type: bytes, length: rest } } }

variants:
  small: { identified_by: { model: [60060-60064] } }
  large: { identified_by: { model: [60180-60189] } }
