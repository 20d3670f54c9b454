format: 1
name: acme
holding:
  a: { address: 0, type: u16, unit: % }
