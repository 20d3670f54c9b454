format: 1
name: acme
input:
  a: { address: 0, type: u16, access: rw }
holding:
  b: { address: 0, type: u16, access: rx }
  c: { address: 1, type: u16, write_address: 9 }
  d: { address: 2, type: u16, access: w, read_clears: true }
  e: { address: 3, type: u16, access: rw, constant: true }
  f: { address: 4, type: u16, access: rw, scale: 2, role: unit_id }
  g: { address: 5, type: u16, access: rw, write_function: 0x05 }
