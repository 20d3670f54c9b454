format: 1
name: later_keys
title: A device that uses every key that format 1 gained after its first release
manual: None; the device is imaginary
doc: Later releases must read this file whole, and give it the same meaning.

variants:
  small: { identified_by: { model: [60060-60064] } }
  large:
    identified_by: { model: [60120, 60180-60189] }
    holding:
      boost: { address: 0x70, type: bool, access: rw }

link:
  quirks: [any_transaction_id, any_unit_id]

protocol:
  word_order: high_first
  write_whole: { holding: [16-18] }

holding:
  model: { address: 0, type: u16 }
  firmware: { address: 1, type: u16, version: d.dd }
  baud: { address: 2, type: f32, access: rw, role: line_setting, enum: { 0: b2400, 2: b9600 } }
  unit_id: { address: 4, type: f32, access: rw, min: 1, max: 247, role: unit_id }
  chemistry: { address: 6, type: u16, access: rw, enum: { 1: lead, 4: { name: lifepo4, also: [7] } } }
  gain: { address: 7, type: f16, access: rw, max: 100, unit: dB }
  tag: { address: 8, type: string, words: 4, chars_per_word: 1, access: rw }
  year: { address: 12, type: u16, access: rw, offset: 2000, max: 2099 }
  valve: { address: 13, type: u16, access: rw, fields: { shut: { bit: 1, inverted: true }, speed: { bits: 7-4 } } }
  events: { address: 14, type: u16, access: rw, read_clears: true, flags: { 0: door } }

  # Taken only together
  absorption: { address: 16, type: u16, access: rw, scale: 0.01, unit: V, max: 16, label: 吸收电压 }
  float: { address: 17, type: u16, access: rw, scale: 0.01, unit: V, max: 16 }
  duration: { address: 18, type: u16, access: rw, unit: min }

  # Dates and times
  clock: { address: 0x20, type: datetime, layout: mm ss DD hh YY MM, access: rw }
  start: { address: 0x23, type: time, layout: hhmm, access: rw }
  stop: { address: 0x24, type: time, layout: __ hh __ mm, access: rw }
  serviced: { address: 0x26, type: datetime, layout: unix, access: rw }
  built: { address: 0x28, type: date, layout: YYYY MM DD, encoding: bcd, access: rw }
  alarm: { address: 0x2A, type: time, layout: minutes, access: rw, missing: [0xFFFF] }

  decimals: { address: 0x30, type: u16 }
  current: { address: 0x31, type: u16, access: rw, unit: A, scale_register: decimals, scales: { 0: 1, 1: 0.1, 2: 0.01 } }

  slot:
    address: 0x40
    count: 3
    first: 1
    points:
      from: { address: 0, type: time, layout: hhmm, access: rw }
      power: { address: 1, type: u16, access: rw, unit: W, max: 5000 }

  bought: { addresses: [78, 80], type: u32, word_order: low_first, scale: 0.1, unit: kWh }
  grid_frequency: { address: 79, type: u16, scale: 0.01, unit: Hz }

  # Steps
  mode: { address: 0x60, type: u16, access: rw, enum: { 0: automatic, 1: forced } }
  state: { address: 0x61, type: u16, enum: { 0: idle, 1: charging } }
  target: { address: 0x62, type: u16, access: rw, unit: W, max: 5000 }
  page: { address: 0x63, type: u16, access: rw }
  history: { address: 0x64, type: u16, before_read: [{ write: page, value: 2 }] }
  lock: { address: 0x600, type: u16, access: w, enum: { 1234: open } }
  limit: { address: 0x601, type: u16, access: rw, before_write: [{ write: lock, value: open }] }
  protection:
    address: 0x610
    before_write: [{ write: lock, value: open }]
    after_write: [{ call: commit }]
    points:
      low: { address: 0, type: u16, access: rw }
      high: { address: 1, type: u16, access: rw }

input:
  kwh: { address: 0, type: u16, unit: kWh }
  mwh: { address: 1, type: u16, unit: MWh, missing: [0xFFFF] }
  magnitude: { address: 2, type: u16, unit: W }
  direction: { address: 3, type: u16, enum: { 0: charging, 1: discharging } }
  secondary: { address: 4, type: f32, unit: mA }
  ratio: { address: 6, type: u16 }
  alarms: { address: 8, type: bytes, words: 5, flags: { 0: low_voltage, 79: { name: overheat, doc: The heat sink is too hot. } } }

coils:
  heater: { address: 0, access: rw, inverted: true }

derived:
  energy: { formula: mwh * 1000 + kwh, unit: kWh, label: 总电量, doc: All that was ever charged. }
  power: { formula: "if(direction == discharging, -magnitude, magnitude)", unit: W }
  primary: { formula: secondary * 0.001 * ratio, unit: A }
  share: { formula: "if(valve.shut, none, min(abs(power) / ratio, max(pow10(2), 1)))" }

groups:
  charging: [absorption, float, duration]
  times: [clock, start, stop]
  schedule: [slot]
  levels: [target, year, chemistry]
  unlocked_target: [lock, target]
  meter: [magnitude, energy, power]

commands:
  commit: { write: { address: 0x602, value: 1 } }
  charge:
    request: { watts: { type: u16 } }
    steps:
      - { write: mode, value: forced }
      - { wait: 100ms }
      - { write: target, argument: watts }
      - { expect: state, value: charging }
  read_log: { function: 0x44, reply: { text: { type: bytes, length: u8 } } }
  rename: { function: 0x45, request: { name: { type: string, words: 4, length: rest } }, reply: { status: { type: u8, value: 0 } } }

examples:
  - { read: clock, request: 01 03 00 20 00 03 XX XX, reply: 01 03 06 1E 2D 15 0E 1A 0C XX XX, value: 2026-12-21T14:30:45 }
  - { read: serviced, request: 01 03 00 26 00 02 XX XX, reply: 01 03 04 69 55 B9 00 XX XX, value: 2026-01-01T00:00:00Z }
  - { write: built, value: 2024-02-29, request: 01 10 00 28 00 02 04 20 24 02 29 XX XX }
  - { write: start, value: "05:30", request: 01 06 00 23 02 12 XX XX }
  - { read: firmware, request: 01 03 00 01 00 01 XX XX, reply: 01 03 02 00 68 XX XX, value: "1.04" }
  - { read: gain, request: 01 03 00 07 00 01 XX XX, reply: 01 03 02 4A 40 XX XX, value: 12.5 }
  - { write: baud, value: b9600, request: 01 10 00 02 00 02 04 40 00 00 00 XX XX }
  - { read: chemistry, request: 01 03 00 06 00 01 XX XX, reply: 01 03 02 00 07 XX XX, value: lifepo4 }
  - { read: tag, request: 01 03 00 08 00 04 XX XX, reply: 01 03 08 00 41 00 42 00 43 00 00 XX XX, value: ABC }
  - { read: current, request: 01 03 00 30 00 02 XX XX, reply: 01 03 04 00 01 04 D2 XX XX, value: 123.4 }
  - { read: bought, request: 01 03 00 4E 00 03 XX XX, reply: 01 03 06 86 A0 13 88 00 01 XX XX, value: 10000.0 }
  - { read: alarms, request: 01 04 00 08 00 05 XX XX, reply: 01 04 0A 80 00 00 00 00 00 00 00 00 00 XX XX, value: [overheat] }
  - { write: heater, value: true, request: 01 05 00 00 00 00 XX XX }
  - { read: energy, request: 01 04 00 00 00 02 XX XX, reply: 01 04 04 01 59 00 0C XX XX, value: 12345 }
  - write: charging
    value: { absorption: 14.4, float: 13.8, duration: 120 }
    request: 01 10 00 10 00 03 06 05 A0 05 64 00 78 XX XX
  - { write: limit, value: 9, requests: [01 06 06 00 04 D2 XX XX, 01 06 06 01 00 09 XX XX] }
  - { call: read_log, request: 01 44 XX XX, reply: 01 44 02 AB CD XX XX, value: { text: AB CD } }
