format: 1
name: acme
title: ACME H2 加热器
link: { serial: 9600 8E1, timeout: 500ms }
protocol: { word_order: low_first }
holding:
  setpoint: { address: 32, type: i16, access: rw, scale: 0.1, unit: °C, default: 21.5 }
  limit: { address: 33, type: i16, access: rw, scale: 0.1, unit: °C, default: 30 }
  mode: { address: 100, type: u16, access: rw, enum: { 0: "off", 1: "no", 2: "null" } }
input:
  energy: { address: 160, type: u32, scale: 0.001, doc: "Total, since made." }
coils:
  relay: { address: 8, count: 2, first: 1, access: rw, default: true }
groups:
  status: [energy, "relay[1]"]
