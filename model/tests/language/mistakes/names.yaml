format: 1
name: acme
holding:
  motor_speed: { address: 0, type: u16 }
  MotorSpeed: { address: 1, type: u16 }
  p1.2: { address: 2, type: u16 }
  "--": { address: 3, type: u16 }
  mode: { address: 4, type: u16, enum: { 0: stand by, 1: stand-by } }
coils:
  save: { address: 0 }
commands:
  save: { function: 0x41 }
