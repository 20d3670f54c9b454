format: 1
name: acme
link: { serial: 9600, unit_id: 256, timeout: 300, frame_gap: 2h, quirks: [slow] }
protocol:
  word_order: lowfrist
  byte_order: big
  max_read: 126
  functions: [3, 6, 10]
  write_function: [0x06, 0x10]
  readable: { holding: [9-3, 0..4] }
  exceptions: { 8: CRC error, 0x08: parity error }
holding:
  a: { address: 0, type: u32 }
