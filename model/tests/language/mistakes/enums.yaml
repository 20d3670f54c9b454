format: 1
name: acme
holding:
  a: { address: 0, type: u8, enum: { 256: high } }
  b: { address: 1, type: u16, enum: { 16: low, 0x10: high } }
  c: { address: 2, type: u16, enum: { off: 0 } }
  d: { address: 3, type: u16, enum: {} }
  e: { address: 4, type: u16, max: 1, enum: { 0: off, 2: eco } }
  f: { address: 5, type: u16, enum: { 0: off, 1: heat }, default: haet }
  g: { address: 6, type: u16, special: { 0xFFFF: boost }, missing: [-1] }
  h: { address: 7, type: u16, missing: [0x10000, nan] }
  i: { address: 8, type: u16, missing: [0], default: 0 }
