format: 1
name: later_layouts
doc: The later keys again, in the combinations that later_keys.yaml lacks.
link: { quirks: [any_transaction_id, any_unit_id] }

protocol:
  word_order: low_first
  functions: [0x01, 0x03, 0x04, 0x05, 0x06, 0x0F, 0x10, 0x11, 0x16, 0x17, 0x2B]
  write_whole: { holding: [16-18] }

variants:
  small: { identified_by: { model: [60060-60064] } }
  large: { identified_by: { model: [60120, 60180-60189] }, holding: { limit: { max: 6000 } } }

types:
  mode: { type: u16, enum: { 0: idle, 1: forced, 4: { name: storage, also: [7] } } }

input:
  model: { address: 0, type: u16 }
  firmware: { address: 1, type: u16, version: d.dd }
  hardware: { address: 2, type: u32, version: b.b.b }
  boot_loader: { address: 4, type: u16, version: x.xx }
  humidity: { address: 5, type: f16, unit: "%", missing: [nan] }
  bought: { addresses: [6, 8], type: u32, scale: 0.1, unit: kWh }
  frequency: { address: 7, type: u16, scale: 0.01, unit: Hz }
  sold: { addresses: [300, 9], type: u32, scale: 0.1, unit: kWh }
  kwh: { address: 10, type: u16 }
  mwh: { address: 11, type: u16, missing: [0xFFFF] }
  magnitude: { address: 12, type: u16, unit: W }
  direction: { address: 13, type: u16, enum: { 0: charging, 1: discharging } }
  status: { address: 14, type: u16, fields: { shut: { bit: 0, inverted: true }, decimals: { bits: 5-4 } } }
  alarms: { address: 15, type: bytes, words: 5, flags: { 0: fan, 17: fuse, 79: door } }
  made_on: { address: 20, type: date, layout: YYYY MM DD, encoding: bcd }
  last_fault: { address: 22, type: datetime, layout: unix, missing: [0] }
  secondary_power: { address: 24, type: f32, unit: W }
  today:
    before_read: [{ write: page, value: 0 }]
    points: { energy: { address: 40, type: u16, unit: Wh } }
  yesterday:
    before_read: [{ write: page, value: 1 }]
    points: { energy: { address: 40, type: u16, unit: Wh } }

holding:
  lock: { address: 0, type: u16, access: w, enum: { 1234: open } }
  page: { address: 1, type: u16, access: rw, max: 1 }
  mode: { address: 2, type: mode, access: rw }
  range: { address: 3, type: u16, default: fine, enum: { 0: coarse, 1: fine } }
  current: { address: 4, type: u16, access: rw, unit: A, scale_register: range, scales: { 0: 0.005, 1: 0.0001 } }
  limit:
    address: 5
    type: u16
    access: rw
    unit: W
    max: 3000
    before_write: [{ write: lock, value: open }]
    after_write: [{ call: commit }]
  unit_id: { address: 6, type: f32, access: rw, role: unit_id, min: 1, max: 247 }
  baud: { address: 8, type: f32, access: rw, role: line_setting, enum: { 0: b2400, 2: b9600 } }
  clock: { address: 10, type: datetime, layout: mm ss DD hh YY MM, access: rw }
  start: { address: 13, type: time, layout: hhmm, access: rw, default: "05:30" }
  stop: { address: 14, type: time, layout: minutes, access: rw }
  quiet: { address: 15, type: bool, inverted: true, access: rw }
  charging:
    points:
      boost: { address: 16, type: u16, access: rw, scale: 0.01, unit: V }
      float: { address: 17, type: u16, access: rw, scale: 0.01, unit: V }
      time: { address: 18, type: u16, access: rw, unit: min }
  tag: { address: 20, type: string, words: 4, chars_per_word: 1, access: rw }
  preset_total: { addresses: [24, 26], type: u32, access: rw }
  options: { address: 25, type: u16, access: rw, fields: { silent: { bit: 3, inverted: true }, level: { bits: 2-0 } } }

coils:
  heater: { address: 0, access: rw, inverted: true }

derived:
  energy: { formula: mwh * 1000 + kwh, unit: kWh, label: 电能, doc: All the energy so far. }
  power: { formula: "if(direction == discharging, -magnitude, magnitude)", unit: W }
  reading: kwh / pow10(status.decimals)
  primary_power: { formula: secondary_power * 0.001 * 20, unit: kW }
  headroom: { formula: "if(status.shut, none, max(0, min(limit - abs(power), 1000)))", unit: W }

groups:
  totals: [bought, energy, power]
  unlock_and_set: [lock, page]

commands:
  commit: { function: 0x41 }
  charge:
    request: { watts: { type: u16 } }
    steps: [{ write: mode, value: forced }, { wait: 100ms }, { write: limit, argument: watts }, { expect: mode, value: forced }]
  switch_off: { write: { point: limit, value: 0 } }
  read_log: { function: 0x44, reply: { text: { type: bytes, length: u8 } } }
  rename: { function: 0x45, request: { name: { type: string, words: 8, length: rest } }, reply: empty }

examples:
  - { read: clock, request: 01 03 00 0A 00 03 XX XX, reply: 01 03 06 1E 2D 15 0E 1A 0C XX XX, value: 2026-12-21T14:30:45 }
  - { read: bought, request: 01 04 00 06 00 03 XX XX, reply: 01 04 06 86 A0 13 88 00 01 XX XX, value: 10000 }
  - { read: energy, request: 01 04 00 0A 00 02 XX XX, reply: 01 04 04 01 59 00 0C XX XX, value: 12345 }
  - write: charging
    value: { boost: 14.4, float: 13.8, time: 120 }
    request: 01 10 00 10 00 03 06 05 A0 05 64 00 78 XX XX

assumptions:
  - { about: energy, text: The two counters change together. }
