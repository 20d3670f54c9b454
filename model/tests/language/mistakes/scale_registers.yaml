format: 1
name: acme
protocol: { max_read: 8 }
holding:
  exponent: { address: 0, type: i16 }
  a: { address: 1, type: i16, scale_register: exponet }
  b: { address: 2, type: i16, scale_register: b }
  c: { address: 3, type: i16, scale: 0.1, scale_register: exponent }
  d: { address: 6, type: i16, count: 3, scale_register: exponent }
  e: { address: 10, type: i16, scale_register: rare }
  rare: { address: 11, type: i16, optional: true }
input:
  f: { address: 0, type: i16, scale_register: exponent }
