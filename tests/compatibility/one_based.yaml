format: 1
name: one_based
protocol: { addressing: one_based }
holding:
  tenth: { address: 40010, type: u16 }
