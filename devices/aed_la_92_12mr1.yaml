# yaml-language-server: $schema=../schema/modbind.schema.json
format: 1
name: aed_la_92_12mr1
title: AED-LA-92-12MR1 linear actuator converter
vendor: Inspire Robots
manual: Modbus RTU 转换器使用说明
doc: |
  Puts one micro linear servo actuator on an RS-485 bus. The actuator's own port must be at its
  factory speed of 921600 baud.

  Model-transcribed from the manual. It has not run on hardware.

link: { serial: 9600 8E1, unit_id: 1, unit_ids: 1-254 }

protocol:
  functions: [0x03, 0x06, 0x10]

types:
  force: { type: i16, unit: g, min: -15000, max: 15000, doc: "A force on the rod, in grams." }

holding:
  # Settings
  unit_id: { address: H0001, type: u16, access: rw, min: 1, max: 254, role: unit_id, label: CMD-ID, doc: The address on the bus. A change takes effect at once. }
  baud_rate:
    address: H0002
    type: u16
    access: rw
    role: line_setting
    default: b9600
    label: CMD-BAUD
    doc: The speed of the RS-485 line. A change takes effect after a power cycle.
    enum: { 1: b1200, 2: b2400, 3: b4800, 4: b9600, 5: b14400, 6: b19200, 7: b38400, 8: b56000, 9: b57600, 10: b115200 }

  # Triggers: each is also a command, below
  save_trigger: { address: H0003, type: bool, access: rw, self_clearing: true, label: CMD-SAVE, doc: True saves the settings. They take effect after a power cycle. }
  zero_force_trigger: { address: H0004, type: bool, access: rw, self_clearing: true, label: CMD-SET-0N, doc: True takes the present force as zero. }
  emergency_stop_trigger: { address: H0010, type: bool, access: rw, self_clearing: true, label: CMD-STOP, doc: True makes an emergency stop. }
  resume_trigger: { address: H0011, type: bool, access: rw, self_clearing: true, label: CMD-RESTART, doc: True puts the actuator back to work. }
  clear_faults_trigger: { address: H0012, type: bool, access: rw, self_clearing: true, label: CMD-FAULTACK, doc: True clears the faults. }

  # Targets
  target_speed:
    address: H0014
    type: u16
    access: rw
    unit: steps/s
    min: 1
    max: 3400
    label: CMD-SETVEL
    doc: How fast the rod moves to its target, up to the actuator's speed with no load (Vmax).
    special:
      5000: { name: full_power, doc: As fast as the motor can go at full voltage. }
  target_force: { address: H001F, type: force, access: rw, label: CMD-SETFORCE, doc: The force to hold. Only for actuators with force control. }
  target_position: { address: H0020, type: u16, access: rw, unit: steps, min: 0, max: 2000, label: CMD-SETPOS, doc: Moves the rod. 0 is fully in and 2000 is the full stroke. }

  # Status
  position: { address: H0021, type: i16, unit: steps, min: -100, max: 2100, label: CMD_CURPOS, doc: Where the rod is. }
  temperature: { address: H0022, type: i16, unit: °C, min: -20, max: 100, label: CMD_CURTEMP, doc: The actuator's temperature. }
  current: { address: H0023, type: u16, unit: mA, min: 0, max: 2000, label: CMD_CURCUR, doc: The current that the actuator draws. }
  faults:
    address: H0024
    type: u16
    label: CMD_CURERR
    doc: The faults that are present.
    flags:
      0: { name: stalled, label: 堵转保护, doc: The stall protection has tripped. }
      1: { name: overheated, label: 过温保护, doc: The temperature protection has tripped. }
      2: { name: overcurrent, label: 过流保护, doc: The current protection has tripped. }
      3: { name: motor_fault, label: 电机异常, doc: The motor is not working properly. }
  force: { address: H0025, type: force, label: CMD_FORCE, doc: The force measured on the rod. }

groups:
  status: { points: [position, temperature, current, faults, force], doc: All that the actuator measures. }
  targets: { points: [target_speed, target_force, target_position], doc: What the actuator has been told to do. }
  settings: { points: [unit_id, baud_rate], doc: The settings of the RS-485 port. }

commands:
  save: { write: { point: save_trigger, value: true }, label: 参数保存, doc: Saves the settings. They take effect after a power cycle. }
  zero_force: { write: { point: zero_force_trigger, value: true }, label: 设定当前状态为受力基准值, doc: Takes the present force as zero. }
  emergency_stop: { write: { point: emergency_stop_trigger, value: true }, label: 急停, doc: Makes an emergency stop. }
  resume: { write: { point: resume_trigger, value: true }, label: 恢复工作, doc: Puts the actuator back to work. }
  clear_faults: { write: { point: clear_faults_trigger, value: true }, label: 故障清除, doc: Clears the faults. }

# The manual's frames show the three functions in general. They are not meant for this register map.
examples:
  - doc: Shows function 03 only. The converter has no such registers.
    erratum: >
      The manual swaps the address bytes (6B 00), has unit 0x01 answer a request to unit 0x11, and once calls
      the second register 0x0062.
    raw_read: { table: holding, address: 0x6B, count: 2 }
    request: 11 03 00 6B 00 02 XX XX
    reply: 11 03 04 00 01 00 02 XX XX
    value: [1, 2]
  - doc: Shows function 06 only. The converter has no such register.
    erratum: The manual prints zeros for the reply's address and value. Function 06 echoes the request.
    raw_write: { table: holding, address: 0x6B }
    value: 0x1000
    request: 11 06 00 6B 10 00 XX XX
    reply: 11 06 00 6B 10 00 XX XX
  - doc: Shows function 10 only. Do not send it, for it would change the unit id and set a baud rate that does not exist.
    raw_write: { table: holding, address: 1 }
    value: [0x000A, 0x0102]
    request: 11 10 00 01 00 02 04 00 0A 01 02 XX XX
    reply: 11 10 00 01 00 02 XX XX

assumptions:
  - Even parity appears only in the manual's set-up walk-through. Eight data bits and one stop bit are the standard's.
  - The manual gives no reply timeout, no limit on the size of a request and no exception codes, so the defaults apply.
  - about: unit_id
    text: The manual gives no factory unit id. 1 is assumed.
  - about: [save_trigger, zero_force_trigger, emergency_stop_trigger, resume_trigger, clear_faults_trigger]
    text: The manual does not say what a trigger reads as once it has acted. It is taken to return to false.
  - about: [unit_id, baud_rate]
    text: The manual does not say whether these need a save to outlast a power cycle. Call save first.
  - about: faults
    text: The manual lists the codes 1, 2, 4 and 8. They are taken as bits that can combine.
  - about: target_speed
    text: >
      Vmax depends on the actuator: 2000 × its top speed in mm/s ÷ its stroke in mm. The limit here, 3400, is that
      of the manual's one example, the LA10-02. For another actuator, extend this description and change the maximum.
