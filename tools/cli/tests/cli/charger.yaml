format: 1
name: charger
title: A battery charger made up for the tests

link: { serial: 9600 8N1, timeout: 20s }

protocol:
  write_whole: { holding: [16-18] }

holding:
  model: { address: 0, type: u16 }
  lock: { address: 0x600, type: u16, access: w, enum: { 1234: open } }
  clock: { address: 1, type: datetime, layout: mm ss DD hh YY MM, access: rw }
  limit: { address: 5, type: u16, access: rw, unit: W, before_write: [{ write: lock, value: open }] }
  state: { address: 6, type: u16, enum: { 0: idle, 1: charging } }
  page: { address: 7, type: u16, access: rw }
  yesterday: { address: 8, type: u16, before_read: [{ write: page, value: 1 }] }
  tag: { address: 9, type: string, words: 4 }
  boost: { address: 16, type: u16, access: rw, scale: 0.01, unit: V }
  float: { address: 17, type: u16, access: rw, scale: 0.01, unit: V }
  time: { address: 18, type: u16, access: rw, unit: min }

derived:
  margin: { formula: boost - float, unit: V, label: Headroom }

groups:
  charging: [boost, float, time]

commands:
  beat: { function: 0x41 }
  charge:
    request: { watts: { type: u16 } }
    steps: [{ write: limit, argument: watts }, { wait: 10ms }, { expect: state, value: charging }, { call: beat }]

variants:
  small: { identified_by: { model: [100-199] } }
  large: { identified_by: { model: [200] }, holding: { limit: { scale: 10 } } }
