format: 1
name: acme
types:
  celsius: { type: i16, scale: 0.1, unit: °C, max: 100.5 }
holding:
  a: { address: 0, type: u8, max: 256 }
  b: { address: 1, type: celsius, min: -3276.9 }
  c: { address: 2, type: celsius, min: 5.05 }
  d: { address: 3, type: u16, min: 10, max: 5 }
  e: { address: 4, type: celsius, default: 101 }
  f: { address: 5, type: celsius, default: 21.55 }
  g: { address: 6, type: celsius, scale: 1 }
  h: { address: 7, type: u16, scale: 0 }
  i: { address: 8, type: u16, scale: 1e-30 }
  j: { address: 9, type: u16, max: 1e99 }
