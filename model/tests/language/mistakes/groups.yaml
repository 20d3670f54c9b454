format: 1
name: acme
holding:
  speed: { address: 0, type: u16 }
  start: { address: 1, type: u16, access: w }
  channel: { address: 8, count: 2, first: 1, points: { gain: { address: 0, type: u16 } } }
groups:
  a: [sped, start]
  b: ["channel[3]", channel.gain, speed.1, channel.1.gian]
  c: [channel, channel.1.gain]
  d: []
errata:
  - { about: spede, text: The unit is wrong. }
  - The table says: rpm
