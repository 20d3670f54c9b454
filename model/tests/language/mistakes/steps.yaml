format: 1
name: steps
holding:
  page: { address: 0, type: u16, access: rw, max: 3 }
  state: { address: 1, type: u16, enum: { 0: idle }, before_write: [{ wait: 1s }] }
  level: { address: 2, type: u16, unit: W }
  power: { address: 3, type: u16, access: rw, unit: W }
  a: { address: 4, type: u16, before_read: [{ write: page, value: 4 }, { write: level, value: 1 }] }
  b: { address: 5, type: u16, before_read: [{ write: page, argument: n }, { wait: 1s, value: 2 }] }
  paged: { address: 6, type: u16, before_read: [{ write: page, value: 1 }] }
  same_page: { address: 6, type: u16, before_read: [{ write: page, value: 1 }] }
  settings:
    before_write: [{ write: lock, value: 1 }]
    points:
      lock: { address: 7, type: u16, access: rw }
commands:
  ping: { steps: [{ call: pong }] }
  pong: { steps: [{ call: ping }] }
  empty: { steps: [] }
  set: { request: { kw: { type: u16, unit: kW } }, steps: [{ write: power, argument: kw }, { write: power, argument: kv }] }
  unused: { request: { watts: { type: u16 } }, steps: [{ wait: 1s }] }
  four: { steps: [{ wait: 1s }, { wait: 1s }, { wait: 1s }, { wait: 1s }] }
  twenty: { steps: [{ call: four }, { call: four }, { call: four }, { call: four }] }
  many: { steps: [{ call: twenty }, { call: twenty }, { call: twenty }, { call: twenty }] }
programs:
  motion: { address: 100, words: 8, instructions: { stop: { opcode: 0 } }, finish: [{ call: four }] }
