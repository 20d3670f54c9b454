format: 1
name: acme
holding:
  a: &common { address: 0, type: u16 }
  b: &common { address: 1, type: i16 }
