format: 1
name: acme
protocol:
  word_order: high_first
  max_read: 4
  max_write: 2
  functions: [0x03, 0x06, 0x10]
  whole: { holding: [32-35, 40-47] }
  mirrors: [{ of: { holding: 0-3 }, at: { holding: 64 } }]
holding:
  a: { address: 0, type: string, words: 5 }
  b: { address: 8, type: u64, access: w }
  c: { address: 12, type: u32, access: rw, write_function: 0x06 }
  d: { address: 35, type: u32 }
  e: { address: 32, type: u16, read_clears: true }
  f: { address: 65, type: u16 }
input:
  g: { address: 0, type: u16 }
  h: { address: 1, type: u16 }
