format: 1
name: acme
protocol: { word_order: high_first }
holding:
  energy: { address: 0, type: u32 }
  power: { address: 1, type: u16 }
  setpoint: { address: 2, type: u16, access: rw, write_address: 3 }
  mode: { address: 3, type: u16, access: rw }
  channel:
    address: 16
    count: 2
    stride: 1
    points:
      total: { address: 0, type: u32 }
  events: { address: 32, type: u16, read_clears: true }
  events_view: { address: 32, type: i16, overlay: true }
  level: { address: 40, type: u16 }
  limit: { address: 39, type: u32, min: 9, max: 1 }
  order: { address: 40, type: u16, acess: w }
  speed: { address: 48, type: u32, unti: rpm }
  torque: { address: 49, type: u17 }
