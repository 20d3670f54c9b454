format: 1
name: acme
holding:
  a: { address: 0, type: u16, flags: { 16: overheat, 0x04: stall } }
  b:
    address: 1
    type: u8
    fields:
      wide: { bits: 11-4 }
      low: { bits: 3-0, enum: { 16: all } }
      nowhere: { max: 3 }
  c:
    address: 2
    type: u16
    fields:
      speed: { bits: 7-0 }
      run: { bit: 7 }
      sign: { bit: 8, signed: true }
  d: { address: 3, type: u16, scale: 0.1, flags: { 0: run } }
