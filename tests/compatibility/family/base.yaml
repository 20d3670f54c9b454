format: 1
name: family_base
vendor: ACME
link: { serial: 9600 8E1, unit_id: 1, timeout: 1s }
protocol:
  max_read: 16
types:
  celsius: { type: i16, scale: 0.1, unit: °C, label: 温度, doc: A temperature. }
input:
  firmware: { address: 0x70, type: u16 }
  retired: { address: 0x71, type: u16 }
