link: { serial: 9600 8N1, timeout: 300ms }
types:
  celsius: { type: i16, scale: 0.1, unit: °C }
holding:
  setpoint: { address: 0x20, type: celsius, access: rw, min: 5, max: 35, default: 21, label: P-32 设定值, doc: "The <b>wanted</b> [room] temperature." }
input:
  temperature: { address: 0, type: celsius, count: 2, first: 1, missing: [0x8000] }
  energy: { address: 2, type: u32, word_order: low_first, scale: 0.001, unit: kWh }
groups:
  status: [temperature, energy]
