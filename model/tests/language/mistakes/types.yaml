format: 1
name: acme
types:
  celsius: { type: i16, scale: 0.1 }
  egg: { type: hen }
  hen: { type: egg }
  u16: { type: i16 }
holding:
  a: { address: 0 }
  b: { address: 1, type: celcius }
  c: { address: 2, type: int }
  d: { address: 4, type: u32 }
  e: { address: 6, type: string }
  f: { address: 8, type: u16, words: 2 }
  g: { address: 10, type: egg }
  h: { address: 11, type: i16, encoding: bcd }
  i: { address: 12, type: bool, scale: 2 }
  j: { address: 13, type: celsius, enum: { 0: off } }
  k: { address: 14, type: u16, enum: { 0: off }, flags: { 0: run } }
coils:
  l: { address: 0, type: u16 }
  m: { address: 1, enum: { 0: open } }
