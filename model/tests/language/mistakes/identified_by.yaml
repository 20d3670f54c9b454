format: 1
name: identified_by
holding:
  model: { address: 0, type: u16 }
  key: { address: 1, type: u16, access: w }
variants:
  small: { identified_by: { model: [60060-60064] } }
  large: { identified_by: { model: [60120, 60064-60069] } }
  moved: { identified_by: { model: 1 }, holding: { model: { address: 5 } } }
  misspelt: { identified_by: { modle: 2 } }
  unreadable: { identified_by: { key: 3 } }
  backwards: { identified_by: { model: [9-5, 70000] } }
