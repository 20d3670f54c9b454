format: 1
name: acme
groups:
  status: [mode, relay[1]]
