format: 1
name: meter
title: The device that the benchmarks talk to
link: { serial: 9600 8N1 }

holding:
  voltage: { address: 0, type: u16, scale: 0.1, unit: V, default: 0.1 }
  current: { address: 1, type: u16, scale: 0.01, unit: A, default: 0.02 }
  power: { address: 2, type: i16, unit: W, default: 3 }
  frequency: { address: 3, type: u16, scale: 0.01, unit: Hz, default: 0.04 }
  temperature: { address: 4, type: i16, scale: 0.1, unit: °C, default: 0.5 }
  hours: { address: 5, type: u16, unit: h, default: 6 }
  starts: { address: 6, type: u16, default: 7 }
  limit: { address: 7, type: u16, access: rw, unit: W, max: 5000, default: 8 }
  mode: { address: 8, type: u16, access: rw, enum: { 0: off, 1: on, 9: auto }, default: auto }
  faults: { address: 9, type: u16, flags: { 1: overheat, 3: overload }, default: [overheat, overload] }

groups:
  status: [voltage, current, power, frequency, temperature, hours, starts, limit, mode, faults]
