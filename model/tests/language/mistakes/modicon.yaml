format: 1
name: acme
protocol: { addressing: modicon }
holding:
  a: { address: 30001, type: u16 }
  b: { address: 40000, type: u16 }
  c: { address: 12, type: u16 }
  d: { address: 465537, type: u16 }
coils:
  e: { address: 10001 }
