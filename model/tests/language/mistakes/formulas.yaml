format: 1
name: formulas
holding:
  volts: { address: 0, type: u16 }
  direction: { address: 1, type: u16, enum: { 0: charging, 1: discharging } }
  status: { address: 2, type: u16, flags: { 0: running } }
  cell: { address: 3, type: u16, count: 4 }
  tag: { address: 7, type: string, words: 2 }
  events: { address: 9, type: u16, read_clears: true }
derived:
  misspelt: { formula: 2 * vlots }
  follows_it: { formula: misspelt + 1 }
  hen: { formula: egg + 1 }
  egg: { formula: 2 * hen }
  choice: { formula: "if(direction == dischargin, -volts, volts)" }
  whole_register: { formula: status + cell + tag + events }
  unclosed: { formula: (volts + 1 }
  ends_early: { formula: volts * }
  assigned: { formula: volts = 1 }
  chained: { formula: 1 < volts < 3 }
  unknown_function: { formula: sqrt(volts) }
  too_few: { formula: "if(volts, 1)" }
  unquoted: { formula: min(volts, 1) }
  folded:
    formula: >-
      cell[0] + cell[1]
      + cell[4]
  deep: { formula: 1-(1-(1-(1-(1-(1-(1-(1-(1-(1-(1-(1-(1-(1-(1-(1-volts))))))))))))))) }
