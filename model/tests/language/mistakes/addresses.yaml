format: 1
name: acme
protocol: { word_order: high_first, addressing: one_based }
holding:
  a: { address: 65537, type: u16 }
  b: { address: 65536, type: u32 }
  c: { address: 65000, type: u16, count: 300, stride: 2 }
  d: { address: 0, type: u16 }
  e: { address: 400001, type: u16 }
  f: { address: 1, type: u16, count: 0 }
  g: { address: 2, type: u32, count: 2, stride: 1 }
  h: { address: 8, type: u16, count: 2, first: 65535 }
  i: { address: 12, type: u16, first: 1 }
  j: { address: 16, points: {} }
