format: 1
name: acme
holding:
  a:
    address: 40001
    type: u16
    label: Relay #1
  b: { address: 40002, type: u16 }
