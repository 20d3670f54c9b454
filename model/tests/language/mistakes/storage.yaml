format: 1
name: storage
protocol: { word_order: low_first }
holding:
  too_few: { addresses: [0], type: u32 }
  twice: { addresses: [2, 2], type: u32 }
  both: { address: 4, addresses: [4, 6], type: u32 }
  text: { addresses: [8, 10], type: string, words: 2 }
  total: { addresses: [20, 22], type: u32 }
  between: { address: 21, type: u16 }
  on_top: { address: 22, type: u16 }
  range: { address: 30, type: u16 }
  lonely: { address: 31, type: u16, scales: { 0: 0.1 } }
  third: { address: 29, type: u16, scale_register: range, scales: { 0: 1/3, 1: 0, 70000: 1 } }
  huge: { address: 40, type: f16, max: 70000 }
  code: { address: 42, type: f32, enum: { 1: one, 1.0: again } }
  kind: { address: 44, type: u16, enum: { 1: lead, 4: { name: lithium, also: [1] } } }
  upside_down: { address: 45, type: u16, inverted: true }
  tag: { address: 46, type: string, words: 2, chars_per_word: 3 }
  alarms: { address: 50, type: bytes, words: 5, flags: { 80: beyond } }
commands:
  first: { function: 0x41, reply: { text: { type: bytes, length: u8 }, code: { type: u8 } } }
  number: { function: 0x42, reply: { code: { type: u16, length: rest } } }
  fixed: { function: 0x43, reply: { text: { type: bytes, length: 4 } } }
