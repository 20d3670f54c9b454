holding:
  fan: { address: 0, type: u16, access: rw, unit: rpm, min: 1, max: 3400, special: { 5000: boost } }
  line:
    address: 1
    type: u16
    access: rw
    fields:
      baud: { bits: 15-12, enum: { 0: b4800, 1: b9600 } }
      restart: { bit: 0, self_clearing: true }
