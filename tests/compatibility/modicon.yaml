format: 1
name: modicon
protocol: { addressing: modicon }
holding:
  tenth: { address: 40010, type: u16 }
