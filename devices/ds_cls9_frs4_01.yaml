# yaml-language-server: $schema=../schema/modbind.schema.json
format: 1
name: ds_cls9_frs4_01
title: DS-CLS9-FRS4-01 closed-loop stepper drive
manual: DS-CLS9-FRS4-01 闭环步进电机驱动器 使用说明书 Ver1.3
doc: |
  Drives a two-phase stepper motor with an encoder, from pulse inputs, from registers or from a stored
  program. A bus takes up to 32 drives. The manual calls its register list provisional, and says that some
  settings are fixed.

  The drive needs silence between frames: 2 ms at 19200 baud and above, 2.7 ms at 14400, 4 ms at 9600, 8 ms at
  4800 and 16 ms at 2400. Within a frame it allows pauses of 0.8, 1.1, 1.7, 3.4 and 6.8 ms at those speeds.

  Model-transcribed from the manual. It has not run on hardware.

link: { serial: 19200 8E1, unit_id: 1, unit_ids: 1-255, timeout: 1s, frame_gap: 2ms, broadcast_delay: 200ms }

protocol:
  word_order: low_first
  max_read: 125
  max_write: 120
  functions: [0x03, 0x06, 0x10]
  exceptions:
    0x01: { meaning: illegal function, label: 非法功能 }
    0x02: { meaning: illegal data address, label: 非法数据地址 }
    0x03: { meaning: illegal data value, label: 非法数据值 }
    0x04: { meaning: device failure, label: 从站设备故障 }
    0x05: { meaning: acknowledge, label: 确认, doc: The request was accepted and will take a long time. }
    0x06: { meaning: device busy, label: 从属设备忙 }
    0x08: { meaning: memory parity error, label: 存储奇偶性差错 }
    0x0A: { meaning: gateway path unavailable, label: 不可用网关路径 }
    0x0B: { meaning: gateway target failed to respond, label: 网关目标设备响应失败 }
    0x0C: { meaning: pause within a frame, label: 字节之间发送超时, doc: Two bytes were more than 1.5 characters apart. The frame was dropped. }
    0x0D: { meaning: frames too close together, label: 帧之间发送小于最小间隔时间, doc: Data came less than 3.5 characters after a frame. It was dropped. }

types:
  position: { type: i32, unit: pulses, min: -2000000000, max: 2000000000, doc: A position or a distance. }
  program_position: { type: i32, unit: pulses, min: -2147483647, max: 2147483647, doc: A position or a distance in a program. }
  speed: { type: u16, scale: 0.01, unit: rps, min: 0.01, max: 50, doc: A speed with no direction. }
  velocity: { type: i16, scale: 0.01, unit: rps, min: -50, max: 50, doc: A speed whose sign is its direction. }
  ramp_speed: { type: u16, scale: 0.01, unit: rps, min: 0.01, max: 20, doc: The speed at which a move starts or ends. }
  acceleration: { type: u16, unit: rps², min: 5, max: 10000, doc: How fast the speed rises or falls. }
  pulses_per_turn: { type: u32, unit: ppr, min: 200, max: 102400, doc: Pulses in one turn. }
  torque: { type: u16, unit: "%", min: 0, max: 120, doc: A torque as a share of the set current. }
  gain: { type: u16, min: 0, max: 30000, doc: A gain of a control loop. }
  line: { type: u8, doc: "A line of a program, counted from 0." }
  wait_time: { type: u16, unit: ms, doc: A pause in a program. }
  repeat_count: { type: u16, doc: How often a loop in a program runs. }
  pulse_mode:
    type: u16
    doc: How the pulse inputs are read.
    enum:
      1: { name: pulse_and_direction, label: 脉冲+方向模式 }
      2: { name: double_pulse, label: 双脉冲模式 }
  outputs: { type: u16, flags: { 0: out1, 1: out2, 2: out3, 3: out4 }, doc: One bit for each digital output. }
  output_function:
    type: u16
    min: 100
    max: 104
    doc: What a digital output shows.
    enum:
      100: { name: general, label: 通用端口, doc: Follows its bit in the output control register. }
      101: { name: alarm, label: 报警输出功能, doc: On while there is no alarm. }
      102: { name: in_position, label: 到位信号, doc: Shows that the target has been reached. }
      103: { name: motor_disabled, label: 使能控制输出, doc: On while the motor is disabled. }

# Addresses are decimal, as in the manual: 0323 is 0x0143.
holding:
  # 9.1 Status (class 01)
  motor_current: { address: 0100, type: u16, scale: 0.001, unit: A, label: 电机电流, doc: The motor's current. }
  supply_voltage: { address: 0101, type: u16, scale: 0.01, unit: V, label: 输入电压, doc: The supply voltage. }
  active_pulses_per_turn: { address: 0104, type: pulses_per_turn, label: 设置细分, doc: The pulses per turn in use. }
  active_pulse_mode: { address: 0106, type: pulse_mode, label: 脉冲方式, doc: The pulse mode in use. }
  fault:
    address: 0108
    type: u16
    label: 故障代码
    doc: The cause of the alarm.
    enum:
      0: { name: none, label: 无故障 }
      10: { name: overcurrent, label: 电机过流, doc: "Too much phase current, or a fault in the drive. One red flash." }
      11: { name: open_phase, label: 电机缺相, doc: The motor is not connected. Two red flashes. }
      12: { name: too_many_corrections, label: 电机过流, doc: More corrections than the set limit. Five red flashes. }
      13: { name: undervoltage, label: 欠压, doc: The supply is below 18 V. Four red flashes. }
      14: { name: overvoltage, label: 过压, doc: The supply is above 60 V. Three red flashes. }
      25: { name: position_error, label: 位置超差, doc: The position error is over its limit. Steady red. }
  state:
    address: 0109
    type: u16
    label: 运行状态
    doc: What the drive is doing.
    enum:
      1: { name: disabled, label: 使能断开, doc: The motor turns freely. }
      2: { name: stopped, label: 停止中, doc: The motor is enabled and holds still. }
      3: { name: running, label: 运行中, doc: The motor is moving. }
  hardware_version: { address: 0110, type: u16, label: 硬件版本, doc: The version of the hardware. }
  software_version: { address: 0111, type: u16, label: 软件版本, doc: The version of the firmware. }
  commanded_position: { address: 0117, type: position, label: 当前位置, doc: The position that the drive is commanding. }
  actual_speed: { address: 0119, type: velocity, label: 实际转速显示, doc: The motor's speed. }
  actual_position: { address: 0126, type: i16, unit: pulses, label: 实际位置, doc: "The motor's position, in one register only." }
  input_segment: { address: 0174, type: u16, label: IO 选择多段运行段落, doc: The program segment that the inputs select. }
  error_line: { address: 0176, type: u16, label: 多段编写出错 No, doc: Where the program has a mistake. }
  running_line: { address: 0178, type: u16, label: 多段运行 No, doc: Where the program is running. }
  inputs:
    address: 0135
    type: u16
    label: 输入端口状态
    doc: The state of the digital inputs.
    flags: { 0: in1, 1: in2, 2: in3, 3: in4, 4: in5, 5: in6, 6: in7 }
  outputs: { address: 0136, type: outputs, label: 输出端口状态, doc: The state of the digital outputs. }

  # 9.2 Basic settings (class 02)
  direction: { address: 0201, type: u16, access: rw, min: 0, max: 1, label: 电机方向切换, doc: Which way the motor turns. The manual does not say which value is which. }
  idle_current_percent: { address: 0213, type: u16, access: rw, unit: "%", min: 10, max: 120, label: 半流比例, doc: The share of the current kept at a standstill. Open loop only. }
  control_mode:
    address: 0217
    type: u16
    access: rw
    default: closed_loop
    label: 电机控制模式
    doc: Whether the encoder corrects the motor.
    enum:
      0: { name: open_loop, label: 开环 }
      1: { name: closed_loop, label: 闭环 }
  angle_filter: { address: 0224, type: u16, access: rw, min: 1, max: 700, label: 角度滤波, doc: Lower is smoother and lags more. }
  pulse_filter: { address: 0234, type: u16, access: rw, min: 1, max: 15, label: 数字滤波, doc: Filters the pulse input. Higher passes only slower pulses. }
  current_setting: { address: 0241, type: u16, access: rw, scale: 0.001, unit: A, min: 0.1, max: 4.5, label: 输入电流, doc: The current that the motor is driven with. }
  pulses_per_turn: { address: 0242, type: pulses_per_turn, access: rw, label: 设置细分, doc: Pulses in one turn. }
  pulse_mode: { address: 0244, type: pulse_mode, access: rw, label: 脉冲方式, doc: How the pulse inputs are read. }
  idle_delay: { address: 0245, type: u16, access: rw, unit: ms, min: 1, max: 32767, label: 半流时间, doc: The time from a stop until the idle current applies. Open loop only. }
  forward_torque: { address: 0283, type: torque, access: rw, default: 50, label: 正向力矩设定值百分比, doc: The forward torque in torque mode. Keep both directions equal at high speed. }
  reverse_torque: { address: 0284, type: torque, access: rw, default: 50, label: 反向力矩设定值百分比, doc: The reverse torque in torque mode. Keep both directions equal at high speed. }
  homing_torque: { address: 0285, type: u16, access: rw, unit: "%", min: 10, max: 120, default: 80, label: 回原点力矩设定值百分比, doc: "The torque for homing by torque, as a share of the set current." }
  torque_detection_time: { address: 0286, type: u16, access: rw, unit: ms, min: 1, max: 10000, default: 10, label: 力矩检测时间, doc: The time taken to decide that the torque has been reached. }
  torque_mode_speed: { address: 0287, type: velocity, access: rw, min: -20, max: 20, label: 力矩模式运行速度, doc: In torque mode the motor runs at this speed until it reaches the torque. }
  operating_mode:
    address: 0296
    type: u16
    access: rw
    min: 0
    max: 6
    default: external_pulse
    label: 运行模式选择
    doc: What moves the motor. A change takes effect after a power cycle.
    enum:
      0: { name: external_pulse, label: 外部脉冲 }
      1: { name: internal_pulse, label: 内部脉冲 }
      5: { name: torque, label: 扭力模式 }
      6: { name: position_press, label: 位置下压模式 }
  unit_id: { address: 0298, type: u16, access: rw, min: 1, max: 255, default: 1, role: unit_id, label: 通讯地址, doc: The drive's address on the bus. }
  baud_rate: { address: 0299, type: u32, access: rw, role: line_setting, unit: baud, min: 1600, max: 115200, default: 19200, label: 通讯波特率, doc: The speed of the serial line. }

  # 9.3 Closed-loop settings (class 04)
  encoder_resolution: { address: 0246, type: u16, access: rw, min: 200, max: 65535, label: 编码器分辨率, doc: Counts in one turn. Four times the encoder's lines. }
  in_position_window: { address: 0247, type: u32, access: rw, unit: counts, min: 0, max: 1000, default: 0, label: 到位脉冲宽度, doc: "How near the target counts as in position, in encoder counts." }
  speed_kp: { address: 0251, type: gain, access: rw, label: 速度环 Kp, doc: The proportional gain of the speed loop. }
  speed_ki: { address: 0252, type: gain, access: rw, label: 速度环 Ki, doc: The integral gain of the speed loop. }
  position_kp: { address: 0255, type: gain, access: rw, label: 位置环 Kp, doc: The proportional gain of the position loop. }
  position_error_limit: { address: 0258, type: u16, access: rw, unit: counts, min: 0, max: 30000, label: 位置超差阈值, doc: "The position error that raises an alarm, in encoder counts." }

  # 9.4 Motion (class 05)
  start_speed: { address: 0301, type: ramp_speed, access: rw, default: 1, label: 启动频率, doc: The speed at which a move starts. }
  stop_speed: { address: 0302, type: ramp_speed, access: rw, default: 1, label: 停止频率, doc: The speed at which a move ends. }
  acceleration: { address: 0303, type: acceleration, access: rw, default: 100, label: 加速度, doc: How fast the motor speeds up. }
  deceleration: { address: 0304, type: acceleration, access: rw, default: 100, label: 减速度, doc: How fast the motor slows down. }
  homing_mode:
    address: 0305
    type: u16
    access: rw
    min: 0
    max: 9
    default: clockwise
    label: 回原点模式
    doc: How the drive finds its home position.
    enum:
      0: { name: clockwise, label: 顺时针回原点 }
      1: { name: counterclockwise, label: 逆时针回原点 }
      2: { name: positive_limit, label: 正限位回原点 }
      3: { name: negative_limit, label: 反限位回原点 }
      6: { name: forward_torque, label: 正向扭力回原点 }
      7: { name: reverse_torque, label: 反向扭力回原点 }
      8: { name: clockwise_index, label: 顺时针 Z 脉冲回原点, doc: Clockwise to the encoder's Z pulse. }
      9: { name: counterclockwise_index, label: 逆时针 Z 脉冲回原点, doc: Counterclockwise to the encoder's Z pulse. }
  move_speed: { address: 0306, type: speed, access: rw, default: 10, label: 定长运行速度, doc: The speed of absolute and relative moves. }
  run_speed: { address: 0307, type: velocity, access: rw, default: 10, label: 速度模式运行速度, doc: The speed and direction in speed mode. }
  jog_speed: { address: 0308, type: speed, access: rw, default: 10, label: 点动运行速度, doc: The speed of a jog. }
  homing_speed: { address: 0309, type: speed, access: rw, default: 10, label: 回原点运行速度, doc: The speed of the search for home. }
  homing_creep_speed: { address: 0310, type: speed, access: rw, default: 10, label: 回原点蠕动速度, doc: The speed once home has been touched. }
  home_offset: { address: 0311, type: position, access: rw, default: 0, label: 回原点偏移量, doc: The offset applied in homing. }
  target: { address: 0313, type: position, access: rw, default: 0, label: 输出脉冲, doc: "Where an absolute move ends, or how far a relative move goes." }
  positive_soft_limit: { address: 0317, type: position, access: rw, default: 2000000000, label: 正软限位, doc: The highest position allowed. Ignored in homing. }
  negative_soft_limit: { address: 0319, type: position, access: rw, default: -2000000000, label: 负软限位, doc: The lowest position allowed. Ignored in homing. }
  position_preset: { address: 0321, type: position, access: rw, default: 0, label: 设置当前位置, doc: The value that the apply_position_preset command gives the present position. }
  control:
    address: 0323
    type: u16
    access: rw
    min: 0
    max: 29
    default: none
    label: 控制命令
    doc: Writing a code starts its action. Each but none is also a command of the same name, and is explained there.
    enum:
      0: { name: none, label: 空 }
      1: { name: move_absolute, label: 绝对运行 }
      2: { name: move_relative, label: 相对运行 }
      3: { name: run, label: 速度模式 }
      4: { name: jog_forward, label: 正向点动 }
      5: { name: jog_reverse, label: 反向点动 }
      6: { name: stop, label: 减速停止 }
      7: { name: emergency_stop, label: 急停 }
      8: { name: apply_position_preset, label: 设定当前位置 }
      12: { name: home, label: 回原点 }
      13: { name: clear_alarm, label: 报警清除 }
      14: { name: verify_program, label: 多段数据校验 }
      15: { name: save_program, label: 多段数据保存 }
      16: { name: start_program, label: 多段数据开始 }
      17: { name: pause_program, label: 多段数据暂停 }
      18: { name: end_program, label: 多段数据结束 }
  soft_limits:
    address: 0324
    type: u16
    access: rw
    default: 0
    label: 内部控制开关
    doc: The soft limits that are turned on.
    flags:
      0: { name: positive, label: 正软限位 }
      1: { name: negative, label: 负软限位 }
  segment_count: { address: 0327, type: u16, access: rw, min: 1, max: 32, default: 1, label: 多段段落个数, doc: How many segments the program has. }
  segment: { address: 0328, type: u16, access: rw, min: 0, max: 31, default: 0, label: 多段选择, doc: The program segment to run. 0 is the manual's segment 1. Inputs that select a segment overrule it. }

  # 9.5 Inputs (class 06)
  input_function:
    address: 0400
    type: u16
    count: 7
    first: 1
    access: rw
    min: 0
    max: 30
    default: none
    label: IN 功能选择
    doc: >
      What each of IN1 to IN7 does. A code that has a command of the same name acts like it.
      IN6 is the CCW port and IN7 the CW port; they do nothing with external pulses.
      The segment bits choose segment 1 to 32 as 0 to 31, and must be steady for 20 ms before the start signal.
    enum:
      0: { name: none, label: 空 }
      1: { name: move_absolute, label: 绝对运行 }
      2: { name: move_relative, label: 相对运行 }
      3: { name: run, label: 速度模式 }
      4: { name: jog_forward, label: 正向点动 }
      5: { name: jog_reverse, label: 反向点动 }
      6: { name: stop, label: 减速停止 }
      7: { name: emergency_stop, label: 急停 }
      8: { name: apply_position_preset, label: 设定当前位置 }
      9: { name: positive_limit, label: 正限位 }
      10: { name: negative_limit, label: 负限位 }
      11: { name: home_switch, label: 原点信号 }
      12: { name: home, label: 回原点 }
      13: { name: clear_alarm, label: 报警清除 }
      14: { name: verify_program, label: 多段数据校验 }
      15: { name: save_program, label: 多段数据保存 }
      16: { name: start_program, label: 多段数据开始 }
      17: { name: pause_program, label: 多段数据暂停 }
      18: { name: end_program, label: 多段数据结束 }
      20: { name: enable, label: 使能 }
      25: { name: segment_bit_0, label: IO 端口配置多段选择 Bit0 }
      26: { name: segment_bit_1, label: IO 端口配置多段选择 Bit1 }
      27: { name: segment_bit_2, label: IO 端口配置多段选择 Bit2 }
      28: { name: segment_bit_3, label: IO 端口配置多段选择 Bit3 }
      29: { name: segment_bit_4, label: IO 端口配置多段选择 Bit4 }
  input_logic: { address: 0429, type: u16, access: rw, unchecked: true, label: 通用数字输入逻辑, doc: "The logic of the digital inputs, as a raw number." }
  virtual_input: { address: 0410, type: bool, count: 7, first: 1, access: rw, default: false, label: 伪通讯设定 IN, doc: True acts as if that input were on. 6 and 7 do nothing with external pulses. }

  # 9.6 Outputs (class 07)
  out1_function: { address: 0420, type: output_function, access: rw, default: alarm, label: OUT1 功能选择, doc: What OUT1 shows. }
  out2_function: { address: 0421, type: output_function, access: rw, default: general, label: OUT2 功能选择, doc: What OUT2 shows. }
  out3_function: { address: 0422, type: output_function, access: rw, default: general, label: OUT3 功能选择, doc: What OUT3 shows. }
  out4_function: { address: 0423, type: output_function, access: rw, default: general, label: OUT4 功能选择, doc: What OUT4 shows. }
  output_control: { address: 0428, type: outputs, access: rw, label: 通用数字输出控制, doc: Switches the outputs whose function is general. }
  output_logic: { address: 0430, type: outputs, access: rw, label: 数字输出逻辑, doc: The logic of each output. The manual does not say which value inverts. }

groups:
  status: { points: [motor_current, supply_voltage, fault, state, commanded_position, actual_speed], doc: What an operator would watch. }
  versions: { points: [hardware_version, software_version], doc: The versions of the drive. }
  terminals: { points: [inputs, outputs], doc: The digital inputs and outputs. }
  profile: { points: [start_speed, stop_speed, acceleration, deceleration, move_speed], doc: The shape of a move. }
  tuning: { points: [speed_kp, speed_ki, position_kp, position_error_limit], doc: The settings of the control loops. }
  progress: { points: [input_segment, error_line, running_line], doc: Where the stored program is. }

# The codes of register 0323
commands:
  move_absolute: { write: { point: control, value: move_absolute }, label: 绝对运行, doc: Moves to the target. A new target takes effect during the move. }
  move_relative: { write: { point: control, value: move_relative }, label: 相对运行, doc: Moves by the target. Its sign gives the direction. A new target has no effect during the move. }
  run: { write: { point: control, value: run }, label: 速度模式, doc: Runs in speed mode. }
  jog_forward: { write: { point: control, value: jog_forward }, label: 正向点动, doc: Jogs forward. }
  jog_reverse: { write: { point: control, value: jog_reverse }, label: 反向点动, doc: Jogs in reverse. }
  stop: { write: { point: control, value: stop }, label: 减速停止, doc: Slows to a stop. }
  emergency_stop: { write: { point: control, value: emergency_stop }, label: 急停, doc: Stops at once. }
  apply_position_preset: { write: { point: control, value: apply_position_preset }, label: 设定当前位置, doc: Takes the preset as the present position. Only at a standstill. }
  home: { write: { point: control, value: home }, label: 回原点, doc: Searches for the home position. }
  clear_alarm: { write: { point: control, value: clear_alarm }, label: 报警清除, doc: Clears the alarm. }
  verify_program: { write: { point: control, value: verify_program }, label: 多段数据校验, doc: Has the drive check the uploaded program. }
  save_program: { write: { point: control, value: save_program }, label: 多段数据保存, doc: Stores the program in EEPROM. It must have been verified. }
  start_program: { write: { point: control, value: start_program }, label: 多段数据开始, doc: Starts the selected segment. }
  pause_program: { write: { point: control, value: pause_program }, label: 多段数据暂停, doc: Pauses the program. }
  end_program: { write: { point: control, value: end_program }, label: 多段数据结束, doc: Ends the program. }

# 9.7 Multi-segment positioning (class 08)
programs:
  motion:
    address: 1024
    words: 512
    max_instructions: 256
    end: end
    finish: [{ call: verify_program }, { expect: error_line, value: 0 }, { call: save_program }]
    label: 多段位置模式
    doc: Moves that the drive stores and runs by itself. A program has up to 32 segments, each closed by an end instruction.
    instructions:
      move_to: { opcode: 1, operands: { position: { type: program_position, default: 0 } }, label: 绝对运行, doc: Moves to a position. }
      move_by: { opcode: 2, operands: { distance: { type: program_position, default: 0 } }, label: 相对运行, doc: Moves by a distance. }
      start_speed: { opcode: 51, operands: { speed: { type: ramp_speed, default: 1 } }, label: 启动速度, doc: Sets the speed at which moves start. }
      stop_speed: { opcode: 53, operands: { speed: { type: ramp_speed, default: 1 } }, label: 停止速度, doc: Sets the speed at which moves end. }
      speed: { opcode: 54, operands: { speed: { type: speed, default: 10 } }, label: 定长速度, doc: Sets the speed of moves. }
      acceleration: { opcode: 61, operands: { rate: { type: acceleration, default: 100 } }, label: 加速度, doc: Sets how fast the motor speeds up. }
      deceleration: { opcode: 62, operands: { rate: { type: acceleration, default: 100 } }, label: 减速度, doc: Sets how fast the motor slows down. }
      wait:
        opcode: 65
        operands:
          time: { type: wait_time, label: 等待时间 }
          then: { type: line, jump: true, label: 跳转地址 }
        label: 等待跳转
        doc: Waits, then goes to a line.
      repeat:
        opcode: 66
        operands:
          to: { type: line, jump: true, label: 跳转地址 }
          times: { type: repeat_count, label: 循环次数 }
        label: 跳转序列
        doc: Jumps to a line a number of times.
      end: { opcode: 100, operands: { unused: { type: u16, value: 0 } }, label: 多段结束, doc: Closes a segment. }

examples:
  # 9.7
  - doc: The first three lines of the manual's program.
    upload: motion
    lines: [{ speed: 10 }, { move_by: 10000 }, { wait: { time: 1000, then: 3 } }]
    requests:
      - 01 10 04 00 00 02 04 00 36 03 E8 21 DF
      - 01 10 04 02 00 03 06 00 02 27 10 00 00 20 CB
      - 01 10 04 05 00 03 06 00 41 03 E8 00 03 1F DE
  - doc: Rebuilt from the manual's key to this frame.
    call: verify_program
    request: 01 06 01 43 00 0E XX XX
  - call: save_program
    request: 01 06 01 43 00 0F 39 E6
    erratum: The manual's notes on this frame call code 15 verify. It is save.

  # 13: the manual prints these with no unit id and no CRC
  - doc: Shows function 03 only. The drive has no register 0107.
    raw_read: { table: holding, address: 0x6B, count: 3 }
    request: 01 03 00 6B 00 03 XX XX
    reply: 01 03 06 02 2B 00 00 00 64 XX XX
    value: [555, 0, 100]
  - doc: Shows function 06 only. The drive has no such register.
    raw_write: { table: holding, address: 1 }
    value: 3
    request: 01 06 00 01 00 03 XX XX
    reply: 01 06 00 01 00 03 XX XX
    erratum: The manual's table of the reply gives the function as 03. Its example's 06 is right.
  - doc: Shows function 10 only. The drive has no such registers.
    raw_write: { table: holding, address: 1 }
    value: [0x000A, 0x0102]
    request: 01 10 00 01 00 02 04 00 0A 01 02 XX XX
    reply: 01 10 00 01 00 02 XX XX

errata:
  - The manual gives both 120 and 123 as the most registers in one write. 120 is taken.
  - about: fault
    text: Fault 12 is named overcurrent, like fault 10, but described as too many corrections. The description is followed.
  - about: [fault, state]
    text: The manual points to tables 1-1 and 1-2, which it does not have. The codes are those of chapter 7.
  - about: commanded_position
    text: The manual names this the present position, and describes it as the target position. The description is followed.
  - about: actual_position
    text: >
      The manual lists one register, though every other position has two. The table is followed, so this value
      may wrap outside -32768 to 32767.
  - about: inputs
    text: The manual puts IN1 at bit 0 and IN2 at bit 1, but IN7 at bit 7. IN7 is taken to be bit 6.
  - about: torque_mode_speed
    text: The manual gives both -5000 to 5000 and 0.01 to 20 rps. The first is -50 to 50 rps. Its sign is taken, with the slower limit.
  - about: unit_id
    text: >
      The manual gives 1 to 255 for this register, 1 to 247 in chapter 14 and 1 to 47 in chapter 15, where it also
      says that the address is the DIP switches plus one. The register's range is taken.
  - about: in_position_window
    text: The manual's range is 1 to 1000, but its default is 0. 0 is accepted, so that the default can be written back.
  - about: [input_function, start_program]
    text: One passage gives 15 for starting the program. Both tables give 16, and 15 for saving it. The tables are followed.
  - about: virtual_input
    text: The manual says that each of the seven triggers the action of IN1. Each is taken to trigger that of its own input.
  - about: motion
    text: The manual gives the addresses as 1024 to 1536, which is 513 registers. 512 are used.

assumptions:
  - The manual has 11-bit characters with a parity bit, but does not name the parity. Even is the standard's default.
  - The manual does not state the word order. Its program example puts the low word first, and that is taken for every 32-bit value.
  - "The manual's addresses are decimal despite the leading zero: 0323 is 0x0143."
  - The manual has no access column. Class 01 is taken as read-only, and the other classes as read and write.
  - about: [motor_current, supply_voltage]
    text: The manual's units, 0.1%A and 1%V, are read as 0.001 A and 0.01 V. Both values are taken as unsigned.
  - about: [commanded_position, actual_speed, actual_position]
    text: The manual gives no sign and no range. It is taken as signed; any range shown is that of the matching setting.
  - about: unit_id
    text: The manual does not say when a change takes effect, so a reply from the old id or the new is accepted.
  - about: input_logic
    text: The manual gives only the name, so writes are unchecked.
  - about: [operating_mode, homing_mode, control, input_function, out1_function, out2_function, out3_function, out4_function]
    text: The manual's range includes codes that it does not explain. Those cannot be written.
  - about: [motion, error_line]
    text: >
      The manual allows a save only after a successful verify, but does not say how success shows. An error
      line of 0, read once the drive has answered, is taken as success. If lines count from 0 there too, a mistake in
      the first would be missed.
  - about: motion
    text: >
      The manual's "jump address" is taken as a line number, counted from 0 across all segments, as its wait example
      suggests. Its column "word" is taken to count operand registers, without the opcode.
  - about: [motion, segment_count]
    text: An upload leaves the number of segments alone. Set it first for a program that has several.
  - about: motion
    text: >
      The end instruction has one operand register that the manual does not explain; it is sent as 0. The manual
      shows no frame for repeat; its low word, the line, is sent first, as for wait.
