format: 1
name: acme
holding:
  a: { address: 0, type: u16, scale: 0,1 }
  b: { address: 1, type: u16, doc: Speed, in steps }
  c: { address:2, type: u16 }
  d: { address：3, type: u16 }
  e:
    address: 4
    type: u16
    scale: 0,1
  f:
    address: 5
    type: u16
    scale: 0.1
    default: 1,5
  g: { address: ６, type: u16 }
  h: { address: 7, type: i16, min: −5 }
  i: { address: 1.000, type: u16 }
  j: { address: 00FF, type: u16 }
  k: { address: 8, type: u16, unit: V，scale：0.1 }
  l: { address: 9, type: u16, enum: { 0: off，1：on } }
  m: { address: 10, type: u16, enum: { 0:off } }
  n: { address: 11, type: u16, flags: { 0：ready } }
