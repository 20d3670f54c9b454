format: 1
name: acme
link: { baud: 9600, timeout: }
holdng:
  a: { adress: 0, type: u16 }
  b: { address: 1, type: u16, description: The speed., colour: red }
  c: { address: 2, type: u16, unit: V, unit: A }
  d: { type: u16 }
  e: 5
  f: { address: [5], type: !secret kind }
  g: { address: 6, type: u16 }
  g: { address: 7, type: u16 }
groups:
  all: [a, b, c, d, e, f, g]
types:
  volts: { type: u16, access: rw }
