# yaml-language-server: $schema=../schema/modbind.schema.json
format: 1
name: th_servo
title: TH servo drive
manual: TH 伺服-Modbus 通讯功能说明 V3.1
doc: |
  A servo drive with an RS-485 port for its parameters and status. Modbus is off as delivered: set
  P-181 to a unit id at the drive, save, and cycle the power.

  Model-transcribed from the manual. It has not run on hardware.

link: { serial: 19200 8E1, unit_id: 1, unit_ids: 1-32 }

protocol:
  word_order: low_first
  max_read: 8
  max_write: 10
  functions: [0x03, 0x04, 0x06, 0x10]
  readable: { input: [0x00-0x27] }
  mirrors: [{ of: { input: 0x00-0x27 }, at: { holding: 0x1000 } }]
  exceptions:
    0x01: illegal function
    0x02: illegal data address
    0x03: illegal data value
    0x04: device failure
    0x05: acknowledge
    0x06: device busy

types:
  pulses: { type: i32, unit: pulses, doc: A position or a distance. }
  rpm: { type: i16, unit: r/min, doc: A speed of rotation. }
  torque: { type: i16, unit: "%", doc: A share of the rated torque. }
  amperes: { type: i16, scale: 0.1, unit: A, doc: A motor current. }
  millivolts: { type: i16, unit: mV, doc: The voltage at an analog input. }
  load: { type: u16, unit: "%", doc: A load ratio. }
  ping_data: { type: u16, doc: Any number. }
  servo_state:
    type: u8
    doc: Whether the servo drives its motor.
    enum:
      0x55: { name: on, label: 使能 }
      0xAA: { name: off, label: 关断 }

holding:
  # 2 Communication parameters
  unit_id:
    address: 181
    type: i16
    access: rw
    min: -1
    max: 32
    default: off
    label: P-181 驱动器通讯 ID 号
    doc: The drive's address on the bus. A change takes effect after a save and a power cycle.
    special:
      -1: { name: off, doc: Modbus is turned off. It cannot be turned on again over the bus. }
  baud_rate:
    address: 182
    type: u16
    access: rw
    role: line_setting
    default: b19200
    label: P-182 MODBUS 通讯波特率
    doc: The speed of the serial line. A change takes effect after a save and a power cycle.
    enum: { 0: b4800, 1: b9600, 2: b19200, 3: b38400 }
  line_format:
    address: 183
    type: u16
    access: rw
    role: line_setting
    default: even_1_stop
    label: P-183 MODBUS 通讯数据模式选择
    doc: Parity and stop bits, always with 8 data bits. A change takes effect after a save and a power cycle.
    enum: { 0: none_1_stop, 1: even_1_stop, 2: odd_1_stop, 3: none_2_stop, 4: even_2_stop, 5: odd_2_stop }

  # 4 Reading and writing parameters
  parameter:
    address: 0
    type: u16
    count: 250
    access: rw
    overlay: true
    unchecked: true
    label: 参数
    doc: >
      Any of P-000 to P-249 by its number, as a raw register. All can be read. Write only those that the drive's
      commissioning manual lists: the rest are reserved, and writing one may upset the drive.

# 5 Status values. Words 0x21 to 0x27 are reserved.
input:
  speed: { address: 0x00, type: rpm, label: 电机速度, doc: The motor's speed. }
  input_pulses: { address: 0x01, type: pulses, label: 原始位置指令, doc: The position command as it arrived at the pulse input. }
  position_command: { address: 0x03, type: pulses, label: 位置指令, doc: The position that the drive is told to reach. }
  position: { address: 0x05, type: pulses, label: 当前电机位置, doc: The motor's position. }
  position_error: { address: 0x07, type: pulses, label: 位置偏差, doc: How far the motor is from the position command. }
  torque: { address: 0x09, type: torque, label: 电机转矩, doc: The motor's torque. }
  peak_torque: { address: 0x0A, type: torque, label: 峰值转矩, doc: The highest torque within one second. }
  current: { address: 0x0B, type: amperes, label: 电机瞬时电流, doc: The motor's current. }
  peak_current: { address: 0x0C, type: amperes, label: 电机峰值电流, doc: The highest current within one second. }
  pulse_frequency: { address: 0x0D, type: i16, scale: 0.1, unit: kHz, label: 位置指令脉冲频率, doc: The rate of the position command's pulses. }
  speed_command: { address: 0x0E, type: rpm, label: 速度指令, doc: The speed that the drive is told to hold. }
  torque_command: { address: 0x0F, type: torque, label: 转矩指令, doc: The torque that the drive is told to give. }
  speed_command_voltage: { address: 0x10, type: millivolts, label: 速度模拟指令电压, doc: The analog speed command. }
  torque_command_voltage: { address: 0x11, type: millivolts, label: 转矩模拟指令电压, doc: The analog torque command. }
  inputs:
    address: 0x12
    type: u16
    label: 输入端子 DI 状态
    doc: The digital inputs that are at a high level.
    flags: { 0: di1, 1: di2, 2: di3, 3: di4, 4: di5, 5: di6 }
  outputs:
    address: 0x13
    type: u16
    label: 输出端子 DO 状态
    doc: The digital outputs that are at a high level.
    flags: { 0: do1, 1: do2, 2: do3, 3: do4, 4: do5, 5: do6 }
  single_turn_position: { address: 0x14, type: u32, unit: pulses, label: 电机编码器单圈绝对位置, doc: The encoder's absolute position within one turn. }
  encoder_turns: { address: 0x16, type: i16, label: 电机编码器多圈的位置, doc: The encoder's count of whole turns. 0 if it keeps none. }
  braking_load: { address: 0x17, type: load, label: 再生制动负载率, doc: The load on the regenerative brake. }
  average_load: { address: 0x18, type: load, label: 平均负载率, doc: The average load. }
  output_voltage: { address: 0x19, type: u16, unit: "%", label: 输出电压, doc: The drive's output voltage. }
  alarm_code: { address: 0x1A, type: u16, label: 报警代码, doc: The present alarm. This manual does not list the codes. }
  fine_speed: { address: 0x1B, type: i16, scale: 0.1, unit: r/min, label: 电机速度, doc: The motor's speed in finer steps. }
  second_encoder_position: { address: 0x1C, type: pulses, label: 第二编码器位置, doc: The position of the second encoder. }
  bus_voltage: { address: 0x1E, type: u16, label: 直流母线电压, doc: "The DC bus voltage, as a raw number." }
  absolute_position: { address: 0x1F, type: pulses, label: 电机绝对位置, doc: The turns and the position within a turn as one number. }

groups:
  motion: { points: [speed, position_command, position, position_error, torque], doc: How the motor is moving. }
  status: { points: [speed, position, torque, current, inputs, outputs, alarm_code], doc: What an operator would watch. }
  loads: { points: [peak_torque, peak_current, braking_load, average_load], doc: How hard the drive is working. }
  settings: { points: [unit_id, baud_rate, line_format], doc: The settings of the RS-485 port. }

# 6.5 to 6.8 Special functions
commands:
  ping:
    function: 0x08
    request: { data: { type: ping_data } }
    label: 诊断功能
    doc: Tests the link. The drive sends the same number back. Unlike the standard's function 08, it has no sub-function.
  save: { function: 0x41, busy_for: 5s, label: 保存参数, doc: Stores the parameters in EEPROM. }
  save_by_register: { write: { address: 0x1001, value: 0x1234 }, busy_for: 5s, label: 第二种保存参数的方法, doc: Stores the parameters in EEPROM with a standard function. }
  set_enabled:
    function: 0x42
    request: { state: { type: servo_state, label: 使能关断标志 } }
    label: 伺服使能/关断
    doc: Enables or disables the servo.
  clear_alarm: { function: 0x43, label: 报警清除, doc: Clears the alarm. }

examples:
  - read: parameter[5-6]
    request: 01 03 00 05 00 02 D4 0A
    erratum: The manual gives the CRC as 94 37. Its own algorithm gives D4 0A.
  - { read: speed, request: 01 04 00 00 00 01 XX XX }
  - { read: input_pulses, request: 01 04 00 01 00 02 XX XX }
  - { read: "parameter[0]", request: 01 03 00 00 00 01 XX XX }
  - { read: "parameter[1-2]", request: 01 03 00 01 00 02 XX XX }
  - { write: "parameter[0]", value: 100, request: 01 06 00 00 00 64 XX XX, reply: 01 06 00 00 00 64 XX XX }
  - { write: "parameter[1]", value: 0x0102, request: 01 06 00 01 01 02 XX XX, reply: 01 06 00 01 01 02 XX XX }
  - doc: The manual leaves the two values open. These only fill the frame.
    write: parameter[1-2]
    value: [1, 2]
    request: 01 10 00 01 00 02 04 00 01 00 02 XX XX
    reply: 01 10 00 01 00 02 XX XX
  - { call: ping, arguments: { data: 0x1234 }, request: 01 08 12 34 XX XX, reply: 01 08 12 34 XX XX }
  - { call: save, request: 01 41 XX XX, reply: 01 41 XX XX }
  - { call: save_by_register, request: 01 06 10 01 12 34 XX XX }
  - { call: set_enabled, arguments: { state: on }, request: 01 42 55 XX XX, reply: 01 42 55 XX XX }
  - { call: set_enabled, arguments: { state: off }, request: 01 42 AA XX XX, reply: 01 42 AA XX XX }
  - { call: clear_alarm, request: 01 43 XX XX, reply: 01 43 XX XX }

errata:
  - A table heading allows 122 registers in one write, but the note above it allows 10. The note is followed.
  - about: bus_voltage
    text: The manual calls this word both reserved and the DC bus voltage, and gives no unit. Check it against a meter before relying on it.

assumptions:
  - >
    The manual does not say which status values are signed. Speeds, torques, currents, the pulse rate, analog commands,
    turns and positions are taken as signed; loads, voltages of the drive, codes and the position within a turn as unsigned.
  - The manual gives no reply timeout, so the default applies. Unit id 1 is that of its examples.
  - about: unit_id
    text: 0 is inside the manual's range, but is not explained. Only a number above 0 is said to turn Modbus on, so 0 may turn it off.
  - about: absolute_position
    text: The manual gives no unit. It is taken to be pulses, like the position within a turn.
  - about: save_by_register
    text: >
      The manual asks for 5 s of rest after function 0x41. This way of saving is taken to need the same.
      Reading its address gives a status word, not the value written.
