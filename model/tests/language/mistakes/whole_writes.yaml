format: 1
name: whole_writes
protocol:
  word_order: high_first
  max_write: 4
  write_whole: { holding: [0-2, 10-11, 20-24, 30-31, 40-41], input: [0-1] }
holding:
  before_gap: { address: 0, type: u16, access: rw, count: 2 }
  first: { address: 10, type: u16, access: rw }
  across: { address: 11, type: u32, access: rw }
  long: { address: 20, type: u16, access: rw, count: 5 }
  setting: { address: 30, type: u16, access: rw }
  trigger: { address: 31, type: u16, access: rw, self_clearing: true }
  plain: { address: 40, type: u16, access: rw }
  locked: { address: 41, type: u16, access: rw, before_write: [{ wait: 1s }] }
commands:
  poke: { write: { address: 30, value: 1 } }
