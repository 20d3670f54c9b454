holding:
  model: { address: 0, type: u16, enum: { 1: { name: small, also: [3] }, 2: large } }
  start: { address: 1, type: time, layout: hhmm, access: rw, before_write: [{ wait: 5ms }] }
derived:
  size: { formula: "if(model == large, 2, 1)", unit: m }
groups:
  timer: [start]
commands:
  begin: { steps: [{ write: start, value: "05:30" }] }
variants:
  small: { identified_by: { model: small } }
  large: { identified_by: { model: large } }
