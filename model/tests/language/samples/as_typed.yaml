---
# Means the same as tidy.yaml.
format: "1"
name: 'acme'
title: >
  ACME H2
  加热器
x-temperature: &temperature
  type: INT16
  access: R/W
  scale: "0.10"
  unit: "\u00B0C"
  default: 30
link:
  serial: 9600,8,e,1
  timeout: 0.5 s
protocol:
  word_order: Low-First
holding:
  setpoint:
    <<: *temperature
    address: H0020
    default: 21.50 °C
  limit: { address: 0021H, <<: [*temperature] }
  mode:
    address: 0100   # decimal
    type: uint16
    access: RW
    label: null
    enum:
      "0": off
      0x1: no
      0b10: null
input:
  "energy":
    { "address": "0xA0", "type": "UINT32", "scale": 1/1000, "access": "RO",
      "doc": 'Total, since made.' }
discrete:
coils:
  relay: { address: 8, type: BOOL, count: "2", first: 1, access: read/write, default: yes }
groups:
  status:
  - energy
  - relay.1
...
