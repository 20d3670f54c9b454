format: 1
name: acme
holding:
  exponent: { address: 0, type: i16 }
  power: { address: 1, type: i16, count: 2, stride: 2, scale_register: exponent }
