format: 1
name: acme
holding:
  a: { address: 0, type: u16
  b: { address: 1, type: u16 }
