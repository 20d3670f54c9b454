# yaml-language-server: $schema=../schema/modbind.schema.json
format: 1
name: deye_hybrid
title: Deye single-phase hybrid inverter
vendor: Deye
manual: Modbus RTU Protocol V1.18
doc: |
  Joins solar panels, a 48 V battery, the grid and a generator. It is also sold as Sunsynk. The manual covers string
  inverters and microinverters too, which give many addresses other meanings; only the hybrid is described here.

  Many settings decide how the inverter behaves on the public grid. Those for which the manual gives no range are
  unchecked.

  Model-transcribed from the manual, and checked against the sunsynk driver on the simulator. It has not run on
  hardware.

link: { serial: 9600 8N1, unit_id: 1, unit_ids: 1-247 }

protocol:
  word_order: low_first
  functions: [0x03, 0x10]
  readable: { holding: [0-809] }        # what is reserved or not supported reads as zero

types:
  volts: { type: u16, scale: 0.1, unit: V, doc: A voltage of the grid or the panels. }
  amps: { type: i16, scale: 0.01, unit: A, doc: A current with a direction. }
  watts: { type: i16, unit: W, doc: A power with a direction. }
  hertz: { type: u16, scale: 0.01, unit: Hz, doc: A frequency. }
  celsius: { type: u16, scale: 0.1, offset: -100, unit: °C, doc: A temperature. }
  percent: { type: u16, unit: "%", max: 100, doc: A share of the whole. }
  energy: { type: u16, scale: 0.1, unit: kWh, doc: The energy of a day or a month. }
  long_energy: { type: u32, scale: 0.1, unit: kWh, doc: The energy of a year or more. }
  hours: { type: u16, scale: 0.1, unit: h, doc: A length of time. }
  battery_volts: { type: u16, scale: 0.01, unit: V, doc: A voltage of the battery. }
  battery_threshold: { type: battery_volts, min: 38, max: 61, doc: A battery voltage at which something happens. }
  battery_amps: { type: u16, unit: A, max: 185, doc: A limit on the battery's current. }
  power_limit: { type: u16, unit: W, max: 8000, doc: A limit on a power. }
  grid_hertz: { type: hertz, min: 45, max: 65, doc: A limit on the grid's frequency. }
  grid_volts: { type: volts, min: 100, max: 300, doc: A grid voltage on a curve of the grid code. }
  ride_through_time: { type: u16, unit: s, max: 300, doc: How long a fault of the grid is ridden through. 0 stands for 0.16 s. }
  regulation: { type: u16, scale: 0.1, unit: "%", max: 120, doc: A share of the rated power. }
  switch_request: { type: u8, enum: { 0: { name: unchanged, also: [1] }, 2: disable, 3: enable }, doc: Two bits that switch a function or leave it alone. }
  sd_card_state: { type: u16, enum: { 1000: fault, 2000: ok }, doc: The state of the SD card. }

holding:
  # Intrinsic attributes
  device_type:
    address: 0
    type: u16
    default: single_phase_hybrid
    constant: true
    label: 设备类型
    doc: The kind of inverter.
    enum:
      2: string
      3: { name: single_phase_hybrid, also: [0x0300] }
      4: { name: microinverter, also: [0x0400] }
      5: { name: three_phase_hybrid, also: [0x0500] }
      6: three_phase_high_voltage_hybrid
      0x0200: { name: string_or_hybrid, doc: A string inverter in the manual. The driver has met it on a hybrid with three trackers. }
  unit_id: { address: 1, type: u16, min: 1, max: 247, default: 1, label: Modbus address, doc: The inverter's address on the bus. }
  protocol_version: { address: 2, type: u16, version: b.b, constant: true, label: 通讯协议版本, doc: The version of this protocol that the firmware follows. }
  serial_number: { address: 3, type: string, words: 5, constant: true, label: SN, doc: The serial number. }
  power_class: { address: 8, type: u16, constant: true, enum: { 2: single_phase, 3: three_phase, 8: single_phase_hybrid }, label: 功率等级, doc: The family of the inverter. }
  chip:
    address: 9
    type: u16
    constant: true
    label: 芯片类型
    doc: The processor in the inverter.
    fields: { kind: { bits: 3-0, enum: { 1: at32f403a, 2: sxx32f103, 3: gd32f103, 4: gd32f303 } } }
  communication_firmware_2: { address: 10, type: u16, label: 通讯板固件版本字段 2, doc: The second part of the communication board's version. }
  auxiliary_firmware: { address: 11, type: u16, label: 控制板辅助程序版本, doc: The version of the control board's helper program. }
  control_firmware_2: { address: 12, type: u16, label: 控制板固件版本字段 2, doc: The second part of the control board's version. }
  control_firmware: { address: 13, type: u16, label: 控制板固件版本, doc: The version of the control board. }
  communication_firmware: { address: 14, type: u16, label: 通讯板固件版本, doc: The version of the communication board. }
  safety_type: { address: 15, type: u16, label: 安规类型, doc: "Below 3 the battery has 48 V, and at 3 it has 24 V." }
  rated_power: { address: 16, type: u32, scale: 0.1, unit: W, constant: true, label: 额定功率, doc: The power that the inverter is built for. }
  layout:
    address: 18
    type: u16
    constant: true
    label: MPPT 路数及相数
    doc: How many solar inputs and phases there are.
    fields: { trackers: { bits: 15-8, min: 1, max: 8 }, phases: { bits: 7-0, min: 1, max: 3 } }
  grid_voltage_class: { address: 19, type: u16, access: rw, enum: { 0: v127_220, 1: v220_380 }, label: 并网电压等级, doc: The nominal voltage of the grid. }

  # Variable attributes
  remote_lock: { address: 20, type: u16, access: rw, unchecked: true, enum: { 0: on, 2: off }, label: 远程锁定使能, doc: The remote lock. The manual does not say which of the two stops the inverter. }
  startup_check_time: { address: 21, type: u16, access: rw, unit: s, max: 1000, label: 开机自检时间, doc: The length of the self-check at power-up. }
  clock: { address: 22, type: datetime, layout: YY MM DD hh mm ss, access: rw, label: 系统时间, doc: The date and time that the schedule and the counters go by. }
  min_insulation: { address: 25, type: u16, access: rw, scale: 0.1, unit: kΩ, min: 10, max: 2000, label: 绝缘阻抗下限, doc: The least insulation resistance that is allowed. }
  max_dc_voltage: { address: 26, type: volts, access: rw, min: 200, max: 1000, label: 直流电压上限, doc: The upper limit of the DC voltage. }
  max_grid_voltage: { address: 27, type: volts, access: rw, min: 160, max: 550, label: 电网电压上限, doc: The upper limit of the grid's voltage. }
  min_grid_voltage: { address: 28, type: volts, access: rw, min: 160, max: 550, label: 电网电压下限, doc: The lower limit of the grid's voltage. }
  max_grid_frequency: { address: 29, type: grid_hertz, access: rw, label: 电网频率上限, doc: The upper limit of the grid's frequency. }
  min_grid_frequency: { address: 30, type: grid_hertz, access: rw, label: 电网频率下限, doc: The lower limit of the grid's frequency. }
  max_grid_current: { address: 31, type: u16, access: rw, scale: 0.1, unit: A, min: 1, max: 2000, label: 电网电流上限, doc: The upper limit of the grid current. }
  max_start_voltage: { address: 32, type: volts, access: rw, min: 700, max: 900, label: 开机电压上限, doc: The highest voltage at which the inverter starts. }
  min_start_voltage: { address: 33, type: volts, access: rw, min: 450, max: 900, label: 开机电压下限, doc: The lowest voltage at which the inverter starts. }
  derating_frequency: { address: 34, type: grid_hertz, access: rw, label: 过频降载起始点, doc: The power is reduced above this frequency. }
  derating_rate: { address: 35, type: percent, access: rw, label: 过频降载百分比, doc: How much the power is reduced there. }
  max_internal_temperature: { address: 36, type: u16, access: rw, scale: 0.1, unit: °C, min: 50, max: 300, label: 机内温度上限, doc: The upper limit of the temperature inside. }
  communication_address: { address: 37, type: u16, label: 通讯地址, doc: The address of the communication port. }
  communication_speed: { address: 38, type: u16, label: 通讯波特率, doc: The speed of the communication port. Its codes are not given. }
  power_factor_setpoint: { address: 39, type: u16, access: rw, scale: 0.001, offset: -1, max: 1, label: 功率因数调节, doc: The power factor to hold. }
  active_power_setpoint: { address: 40, type: regulation, access: rw, label: 有功功率调节, doc: The limit on the active power. }
  reactive_power_setpoint: { address: 41, type: regulation, access: rw, label: 无功功率调节, doc: The limit on the reactive power. }
  apparent_power_setpoint: { address: 42, type: regulation, access: rw, label: 视在功率调节, doc: The limit on the apparent power. }
  enabled: { address: 43, type: bool, access: rw, label: 开关机使能, doc: "True switches the inverter on, and false off." }
  factory_reset: { address: 44, type: bool, access: rw, self_clearing: true, label: 恢复出厂使能, doc: True puts every setting back to its default. }
  self_check_time: { address: 45, type: u16, access: rw, unit: s, max: 360, label: 自检时间, doc: The length of the self-check. }
  island_protection: { address: 46, type: bool, access: rw, label: 孤岛保护使能, doc: Stops feeding the grid when the grid fails. }
  tracker_setting: { address: 47, type: bool, access: rw, unchecked: true, label: MPPT路数, doc: "The manual calls it the number of trackers, but allows only 0 and 1." }
  meter_enabled: { address: 48, type: bool, access: rw, label: 电表使能, doc: Uses an external meter. On old firmware it switches the ground fault detection. }
  residual_current_protection: { address: 49, type: bool, access: rw, label: RCD使能, doc: Watches for leakage current. }
  insulation_check: { address: 50, type: bool, access: rw, label: RISO 使能, doc: Watches the insulation resistance. }
  grid_standard:
    address: 51
    type: u16
    access: rw
    label: 并网标准
    doc: The grid code to follow.
    enum: { 1: inmetro, 2: en50549, 3: en50438, 4: iec61727, 5: custom, 6: vde_ar_n_4105, 7: ute_c15_712_1, 8: rd_1699, 9: cei_0_21, 10: g98_g99, 11: as4777 }
  pv_curve_or_ct_ratio: { address: 52, type: u16, access: rw, max: 5000, unchecked: true, label: PV曲线使能 / CT变比, doc: "Either a switch for the PV curve, or the ratio of the current transformer." }
  max_solar_power: { address: 53, type: u16, access: rw, unit: W, label: 最大光伏功率, doc: The most power that is taken from the panels. }
  initialize_eeprom: { address: 54, type: u16, access: rw, self_clearing: true, unchecked: true, enum: { 0: idle, 1: control_board, 2: communication_board }, label: EEPROM 初始使能, doc: Erases the stored data of one board. }
  factory_test:
    address: 55
    type: u16
    access: rw
    self_clearing: true
    unchecked: true
    label: 功能测试下的指令1
    doc: Tests for the factory. The others work only together with `enable`.
    flags: { 0: enable, 1: fans, 2: display, 3: battery_port, 4: generator_relay, 5: restart_display }
  limiter_enabled: { address: 56, type: bool, access: rw, label: Limter功能使能, doc: Uses the export limiter. }
  energy_correction: { address: 57, type: u16, access: rw, scale: 0.01, unchecked: true, label: 发电量修正系数, doc: The factor by which the generated energy is corrected. }
  general_settings: { address: 58, type: u16, access: rw, unchecked: true, label: RSD使能 / 通用设置, doc: "Either a switch for rapid shutdown, or bits that choose what the display shows." }

  # Real-time data
  state: { address: 59, type: u16, enum: { 0: standby, 1: self_check, 2: normal, 3: alarm, 4: fault, 5: activating }, label: 运行状态, doc: What the inverter is doing. }
  active_energy_today: { address: 60, type: i16, scale: 0.1, unit: kWh, label: 当日有功发电量, doc: The active energy that the inverter has given today. }
  reactive_energy_today: { address: 61, type: i16, scale: 0.1, unit: kvarh, label: 当日无功发电量, doc: The reactive energy that the inverter has given today. }
  generator_energy_today: { address: 62, type: energy, label: 当日发电机发电量, doc: The energy from the generator today. }
  active_energy_total: { address: 63, type: long_energy, label: 总有功发电量, doc: All the active energy that the inverter has given. }
  pv_energy_month: { address: 65, type: energy, label: 当月PV发电量, doc: The energy from the panels this month. }
  load_energy_month: { address: 66, type: energy, label: 当月用电量, doc: The energy that the load has taken this month. }
  export_energy_month: { address: 67, type: energy, label: 电网当月卖电量, doc: The energy sold to the grid this month. }
  pv_energy_year: { address: 68, type: long_energy, label: PV当年发电量, doc: The energy from the panels this year. }
  charge_energy_today: { address: 70, type: energy, label: 电池当日充电量, doc: The energy into the battery today. }
  discharge_energy_today: { address: 71, type: energy, label: 电池当日放电量, doc: The energy out of the battery today. }
  charge_energy_total: { address: 72, type: long_energy, label: 电池累计充电量, doc: All the energy into the battery. }
  discharge_energy_total: { address: 74, type: long_energy, label: 电池累计放电量, doc: All the energy out of the battery. }
  import_energy_today: { address: 76, type: energy, label: 电网当日购电量, doc: The energy bought from the grid today. }
  export_energy_today: { address: 77, type: energy, label: 电网当日卖电量, doc: The energy sold to the grid today. }
  import_energy_total: { addresses: [78, 80], type: long_energy, label: 电网累计购电量, doc: All the energy bought from the grid. }
  grid_frequency: { address: 79, type: hertz, label: 电网频率, doc: The frequency of the grid. }
  export_energy_total: { address: 81, type: long_energy, label: 电网累计卖电量, doc: All the energy sold to the grid. }
  generator_time_today: { address: 83, type: hours, label: 发电机日工作时间, doc: How long the generator has run today. }
  load_energy_today: { address: 84, type: energy, label: 当日用电量, doc: The energy that the load has taken today. }
  load_energy_total: { address: 85, type: long_energy, label: 累计用电量, doc: All the energy that the load has taken. }
  load_energy_year: { address: 87, type: long_energy, label: 当年用电量, doc: The energy that the load has taken this year. }
  dc_temperature: { address: 90, type: celsius, max: 200, label: DC变压器温度, doc: The temperature of the DC transformer. }
  ac_temperature: { address: 91, type: celsius, max: 200, label: AC散热器温度, doc: The temperature of the heat sink on the AC side. }
  generator_energy_total: { addresses: [92, 95], type: long_energy, label: 总发电机发电量, doc: All the energy from the generator. Since protocol 1.17. }
  old_sd_card: { address: 92, type: sd_card_state, overlay: true, doc: The state of the SD card as the driver reads it. It has no meaning since protocol 1.17. }
  wiring_flags: { address: 93, type: u16, flags: { 0: amorphous_core, 1: grid_phase_wrong, 2: generator_phase_wrong }, label: 相位错误，非晶标志位, doc: The kind of transformer core and faults in the order of the phases. }
  sd_card: { address: 94, type: sd_card_state, label: SD卡状态, doc: The state of the SD card. }
  old_ambient_temperature: { address: 95, type: celsius, overlay: true, doc: The temperature of the air as the driver reads it. It has no meaning since protocol 1.17. }
  pv_energy_total: { address: 96, type: long_energy, label: 历史PV发电量, doc: All the energy from the panels. }
  export_energy_year: { address: 98, type: long_energy, label: 电网当年卖电量, doc: The energy sold to the grid this year. }
  test_results:
    address: 100
    type: u16
    label: 其他测试标志位
    doc: Which parts have passed the factory's tests.
    flags: { 0: arc_detector, 1: parallel_can, 8: battery_rs485, 9: battery_can, 10: keys, 11: display_interrupt }
  warnings: { address: 101, type: u32, flags: { 1: w02_fan, 2: w03_grid_phase, 3: w04_meter_communication }, label: 告警信息, doc: The present warnings. Bit 0 is W01. }
  faults:
    address: 103
    type: u64
    label: 故障信息
    doc: The present faults. Bit 0 is F01.
    flags:
      6: { name: f07_dc_soft_start, label: DC/DC 软起故障, doc: Check the battery's fuse. }
      9: { name: f10_auxiliary_supply, label: 辅助电源故障, doc: "If it stays, unplug the Wi-Fi stick." }
      12: { name: f13_mode_change, label: 模式切换, doc: It passes within a minute. }
      16: { name: f17_battery_hold, label: Active_Battery_Hold }
      17: { name: f18_ac_over_current, label: 硬件交流过流, doc: The load may be too large. }
      19: { name: f20_dc_over_current, label: 硬件直流过流, doc: Check the wiring of the panels and the battery. }
      21: { name: f22_emergency_stop, label: 急停故障, doc: The inverter is locked. }
      22: { name: f23_leakage_current, label: 瞬时漏电流故障, doc: Check the cables of the panels. }
      23: { name: f24_insulation, label: 方阵绝缘阻抗故障, doc: Check the panels and the earth wire. }
      24: { name: f25_battery_activation, label: AC_Active_Batt_Fault }
      25: { name: f26_dc_bus_unbalanced, label: 直流母线不平衡 }
      28: { name: f29_parallel_can, label: 并联通讯故障, doc: Check the parallel settings and the CAN cable. }
      30: { name: f31_soft_start, label: Soft_Start_Failed }
      34: { name: f35_no_grid, label: 无市电 }
      36: { name: f37_llc_software_over_current, label: DCLLC_Soft_Over_Cur }
      38: { name: f39_llc_over_current, label: DCLLC_Over_Current }
      39: { name: f40_battery_over_current, label: Batt_Over_Current }
      40: { name: f41_parallel_stop, label: 并联系统停机故障, doc: Another inverter of the group has a fault. }
      41: { name: f42_grid_voltage_low, label: 线电压过低故障 }
      45: { name: f46_backup_battery, label: 备份电池故障 }
      46: { name: f47_grid_frequency_high, label: 交流过频 }
      47: { name: f48_grid_frequency_low, label: 交流欠频 }
      48: { name: f49_backup_battery, label: 备份电池故障 }
      55: { name: f56_dc_bus_low, label: 母线电压过低, doc: The battery may be empty. }
      57: { name: f58_bms_communication, label: BMS 通讯故障 }
      59: { name: f60_generator, label: Gen_Volt_or_Fre_Fault, doc: The generator's voltage or frequency is wrong. }
      60: { name: f61_switched_off, label: Button_Manual_OFF }
      62: { name: f63_arc, label: 拉弧故障, doc: Only on models for the US. }
      63: { name: f64_heat_sink_hot, label: 散热器温度过高 }
  corrected_capacity: { address: 107, type: u16, unit: Ah, max: 1000, label: 电池校正后的容量, doc: The battery's capacity as the inverter has found it. }
  pv_energy_today: { address: 108, type: energy, label: 当日PV发电量, doc: The energy from the panels today. }
  pv:
    address: 109
    count: 4
    first: 1
    doc: The solar inputs.
    points:
      voltage: { address: 0, type: volts, label: 直流电压, doc: The voltage at this input. }
      current: { address: 1, type: u16, scale: 0.1, unit: A, label: 直流电流, doc: The current into this input. }
  alarm_status: { address: 117, type: u16, count: 2, first: 1, label: Alarms Status, doc: Alarm words for the data logger. Their bits are not given. }
  pv_damaged: { address: 119, type: u16, flags: { 0: pv1, 4: pv2, 8: pv3, 12: pv4 }, label: 是否损坏, doc: The solar inputs that are damaged. }
  debug_data: { address: 120, type: u16, count: 5, label: 调试数据, doc: Data for the vendor. }

  # Real-time data of the hybrid. Index 1 is L1 and index 2 is L2. 159 and 197 are reserved.
  grid_voltage: { address: 150, type: volts, count: 2, first: 1, label: 电网侧电压, doc: The grid's voltage from each line to neutral. }
  grid_line_voltage: { address: 152, type: volts, label: 电网侧电压L1-L2, doc: The grid's voltage between the lines. }
  relay_line_voltage: { address: 153, type: volts, label: 继电器中间侧电压, doc: "The voltage between the lines, between the two grid relays." }
  inverter_voltage: { address: 154, type: volts, count: 2, first: 1, label: 逆变器输出电压, doc: The inverter's voltage from each line to neutral. }
  inverter_line_voltage: { address: 156, type: volts, label: 逆变器输出电压L1-L2, doc: The inverter's voltage between the lines. }
  load_voltage: { address: 157, type: volts, count: 2, first: 1, label: 负载测电压, doc: The voltage of each line at the load output. }
  grid_current: { address: 160, type: amps, count: 2, first: 1, label: 电网侧电流, doc: The current in each line at the grid terminals. }
  ct_current: { address: 162, type: amps, count: 2, first: 1, label: 电网外置Limter电流, doc: The current at each external current transformer. }
  inverter_current: { address: 164, type: amps, count: 2, first: 1, label: 逆变器输出电流, doc: The inverter's current in each line. }
  generator_power: { address: 166, type: watts, label: Gen做微逆输入的功率, doc: "The power at the generator port: positive into a load, and negative from a microinverter." }
  grid_line_power: { address: 167, type: watts, count: 2, first: 1, label: 电网侧功率, doc: The power in each line at the grid terminals. }
  grid_power: { address: 169, type: watts, label: 电网, doc: "The power at the grid terminals: positive when bought, and negative when sold." }
  ct_line_power: { address: 170, type: watts, count: 2, first: 1, label: 电网外置Limter功率, doc: The power at each external current transformer. }
  ct_power: { address: 172, type: watts, label: 电网外置总功率, doc: The power at both external current transformers. }
  inverter_line_power: { address: 173, type: watts, count: 2, first: 1, label: 逆变器输出功率, doc: The inverter's power in each line. }
  inverter_power: { address: 175, type: watts, label: 逆变器输出总功率, doc: The inverter's power in both lines. }
  load_line_power: { address: 176, type: watts, count: 2, first: 1, label: 负载侧功率, doc: The load's power in each line. }
  load_power: { address: 178, type: watts, label: 负载侧总功率, doc: The load's power in both lines. }
  load_current: { address: 179, type: amps, count: 2, first: 1, label: 负载测电流, doc: The load's current in each line. }
  generator_voltage: { address: 181, type: volts, label: Gen口的电压, doc: The voltage at the generator port. }
  battery_temperature: { address: 182, type: celsius, max: 200, label: 电池温度, doc: The temperature of the battery. }
  battery_voltage: { address: 183, type: battery_volts, label: 电池电压, doc: The voltage of the battery. }
  state_of_charge: { address: 184, type: percent, label: 电池电量, doc: How full the battery is. }
  battery_state: { address: 185, type: u16, label: 电池充电状态, doc: The stage of charging. Its codes are not given. }
  pv_power: { address: 186, type: watts, count: 4, first: 1, label: PV输入功率, doc: The power into each solar input. }
  battery_power: { address: 190, type: watts, label: 电池输出功率, doc: The power out of the battery. It is negative while the battery charges. }
  battery_current: { address: 191, type: amps, label: 电池输出电流, doc: The current out of the battery. It is negative while the battery charges. }
  load_frequency: { address: 192, type: hertz, label: 负载频率, doc: The frequency at the load output. }
  inverter_frequency: { address: 193, type: hertz, label: 逆变器输出频率, doc: The inverter's frequency. }
  grid_connected: { address: 194, type: bool, label: 电网侧继电器状态, doc: The grid relay is closed. }
  generator_status:
    address: 195
    type: u16
    label: 发电机侧继电器状态
    doc: The state of the generator port.
    fields:
      relay: { bits: 3-0, enum: { 0: open, 1: closed, 2: unused, 3: closed_and_running } }
      switch: { bits: 7-4, enum: { 0: off, 1: on } }
      signal: { bits: 11-8, doc: The signal that the generator gives power. }
  generator_frequency: { address: 196, type: hertz, label: 发电机口的频率, doc: The frequency at the generator port. }

  # Variable attributes of the hybrid. 212, 249 and 371 to 375 are reserved.
  battery_type: { address: 200, type: u16, access: rw, enum: { 0: lead, 1: lithium }, label: 电池充电类型, doc: How the battery is charged. Lead has four stages. }
  equalization_voltage: { address: 201, type: battery_threshold, access: rw, label: Equalization V, doc: The voltage of the equalization stage. }
  absorption_voltage: { address: 202, type: battery_threshold, access: rw, label: Absorption V, doc: The voltage of the absorption stage. }
  float_voltage: { address: 203, type: battery_threshold, access: rw, label: Float V, doc: The voltage of the float stage. }
  battery_capacity: { address: 204, type: u16, access: rw, unit: Ah, max: 2000, label: 电池容量, doc: The battery's rated capacity. }
  empty_voltage: { address: 205, type: battery_volts, access: rw, unchecked: true, label: Empty_v, doc: The voltage at which the battery counts as empty. }
  zero_export_power: { address: 206, type: u16, access: rw, unchecked: true, unit: W, label: ZeroExport power, doc: The least power at which the export limiter acts. }
  equalization_interval: { address: 207, type: u16, access: rw, unit: d, max: 90, label: 均衡充几天执行一次, doc: The days from one equalization to the next. }
  equalization_time: { address: 208, type: u16, access: rw, scale: 0.5, unit: h, max: 10, label: 均衡充执行时间, doc: The length of an equalization. }
  temperature_compensation: { address: 209, type: i16, access: rw, unit: mV/°C, min: 0, max: 50, label: 温度补偿值, doc: How much the charging voltages change with temperature. }
  max_charge_current: { address: 210, type: battery_amps, access: rw, label: 电池最大充电电流, doc: The most current into the battery. }
  max_discharge_current: { address: 211, type: battery_amps, access: rw, label: 电池最大放电电流, doc: The most current out of the battery. }
  battery_control: { address: 213, type: u16, access: rw, enum: { 0: by_voltage, 1: by_charge, 2: no_battery }, label: 电池工作根据电压还是容量, doc: Whether the thresholds in volts or those in percent apply. }
  wake_battery: { address: 214, type: bool, inverted: true, access: rw, label: 锂电池唤醒标志位, doc: Wakes a lithium battery that has shut down. }
  battery_resistance: { address: 215, type: u16, access: rw, unit: mΩ, max: 6000, label: 电池内阻值, doc: The battery's inner resistance. }
  charge_efficiency: { address: 216, type: u16, access: rw, scale: 0.1, unit: "%", max: 100, label: 电池充电效率, doc: How much of the charge the battery keeps. }
  shutdown_charge: { address: 217, type: percent, access: rw, label: 电池容量ShutDown, doc: The inverter stops below this charge. }
  restart_charge: { address: 218, type: percent, access: rw, label: 电池容量Restart, doc: It starts again above this charge. }
  low_charge: { address: 219, type: percent, access: rw, label: 电池容量LowBatt, doc: The battery counts as low below this charge. }
  shutdown_voltage: { address: 220, type: battery_threshold, access: rw, label: 电池电压ShutDown, doc: The inverter stops below this voltage. }
  restart_voltage: { address: 221, type: battery_threshold, access: rw, label: 电池电压Restart, doc: It starts again above this voltage. }
  low_voltage: { address: 222, type: battery_threshold, access: rw, label: 电池电压LowBatt, doc: The battery counts as low below this voltage. }
  generator_max_run_time: { address: 223, type: hours, access: rw, label: 发电机最大运行时间, doc: The longest that the generator runs. }
  generator_cooling_time: { address: 224, type: hours, access: rw, label: 发电机冷却时间, doc: How long the generator then rests. }
  generator_start_voltage: { address: 225, type: battery_volts, access: rw, max: 63, label: 发电机充电启动电压点, doc: The generator charges below this voltage. }
  generator_start_charge: { address: 226, type: percent, access: rw, label: 发电机充电启动容量点, doc: The generator charges below this charge. }
  generator_charge_current: { address: 227, type: battery_amps, access: rw, label: 发电机对电池充电电流, doc: The current with which the generator charges. }
  grid_start_voltage: { address: 228, type: battery_volts, access: rw, max: 63, label: 市电充电启动电压点, doc: The grid charges below this voltage. }
  grid_start_charge: { address: 229, type: percent, access: rw, label: 市电充电启动容量点, doc: The grid charges below this charge. }
  grid_charge_current: { address: 230, type: battery_amps, access: rw, label: 市电对电池充电电流, doc: The current with which the grid charges. }
  generator_charge_enabled: { address: 231, type: bool, access: rw, label: 发电机充电使能, doc: The generator may charge the battery. }
  grid_charge_enabled: { address: 232, type: bool, access: rw, label: 市电充电使能, doc: The grid may charge the battery. }
  solar_input_source: { address: 233, type: u16, access: rw, enum: { 0: solar, 1: power_supply }, label: Solar输入为PSU, doc: What feeds the solar input. }
  force_smart_load: { address: 234, type: bool, access: rw, label: 强制开启发电机作为负载功能, doc: Keeps the smart load on. It needs `generator_port` set to `smart_load`. }
  generator_port: { address: 235, type: u16, access: rw, enum: { 0: generator, 1: smart_load, 2: microinverter }, label: 发电机输入作为负载输出使能, doc: What is connected to the generator port. }
  smart_load_off_voltage: { address: 236, type: battery_volts, access: rw, min: 38, max: 63, label: 发电机负载OFF电压, doc: The smart load goes off at this battery voltage. }
  smart_load_off_charge: { address: 237, type: percent, access: rw, label: 发电机负载OFF电量, doc: The smart load goes off at this charge. }
  smart_load_on_voltage: { address: 238, type: battery_volts, access: rw, min: 38, max: 63, label: 发电机负载ON电压, doc: The smart load comes on at this battery voltage. }
  smart_load_on_charge: { address: 239, type: percent, access: rw, label: 发电机负载ON电量, doc: The smart load comes on at this charge. }
  pwm_test: { address: 240, type: bool, access: rw, self_clearing: true, unchecked: true, label: PWM测试使能, doc: True starts a test of the power stage. }
  generator_min_solar_power: { address: 241, type: power_limit, access: rw, label: 开启发电机的最小solar功率, doc: The least solar power at which the generator port is switched on. }
  generator_grid_signal: { address: 242, type: u16, access: rw, unchecked: true, label: Gen_Grid_Signal On, doc: The start signals for the generator and the grid. Its codes are not given. }
  priority: { address: 243, type: u16, access: rw, enum: { 0: battery, 1: load }, label: 能量管理模式, doc: What gets the solar power first. }
  export_mode:
    address: 244
    type: u16
    access: rw
    label: limit控制功能
    doc: How far the inverter's power may go.
    enum:
      0: { name: sell, label: 使能卖电, doc: Into the grid. }
      1: { name: zero_export_to_load, label: 使能内置, doc: Only to the load output. }
      2: { name: zero_export_to_ct, label: 使能外置, doc: As far as the external current transformer. }
  export_limit: { address: 245, type: power_limit, access: rw, label: 限制并网最大功率输出, doc: The most power that goes into the grid. }
  ct_direction: { address: 246, type: u16, access: rw, unchecked: true, label: 外置电流传感器方向, doc: The direction of the external current transformers. Its codes are not given. }
  solar_export: { address: 247, type: bool, access: rw, label: 光伏卖电, doc: Sells the solar power that is left over. }
  schedule_days:
    address: 248
    type: u16
    access: rw
    label: 高级削峰填谷功能使能
    doc: Whether the schedule applies, and on which days.
    flags: { 0: enabled, 1: monday, 2: tuesday, 3: wednesday, 4: thursday, 5: friday, 6: saturday, 7: sunday, 8: { name: mode_3, doc: A working mode for Spain. } }
  schedule:
    address: 250
    count: 6
    first: 1
    stride: 1
    label: 卖电模式时间点
    doc: The six periods of a day. Each lasts until the next one starts.
    points:
      start: { address: 0, type: time, layout: hhmm, access: rw, doc: When the period starts. }
      power: { address: 6, type: power_limit, access: rw, doc: The most power that the battery gives. }
      voltage: { address: 12, type: battery_volts, access: rw, max: 63, doc: "The battery voltage to keep, if control is by voltage." }
      charge: { address: 18, type: percent, access: rw, doc: "The charge to keep, if control is by charge." }
      options:
        address: 24
        type: u16
        access: rw
        label: 充电使能
        doc: What may charge the battery, and the working mode.
        flags: { 0: grid_charge, 1: generator_charge, 2: { name: general_mode, label: GM }, 3: { name: backup_mode, label: BU }, 4: { name: charge_mode, label: CH } }
  functions:
    address: 280
    type: u16
    access: rw
    doc: Switches for several functions.
    flags:
      0: { name: microinverter_export_cutoff, doc: A microinverter's power is kept from the grid. }
      4: generator_peak_shaving
      8: grid_peak_shaving
      12: { name: on_grid_always_on, doc: The smart load stays on while there is a grid. }
      13: external_relay
      14: { name: battery_loss_fault, doc: Losing the lithium battery is a fault. }
      15: { name: drm, doc: Demand response modes. }
  ct_auto_detect: { address: 281, type: bool, access: rw, label: 外置传感器自动检测方向使能, doc: Finds the direction of the external current transformers. }
  reconnect_time: { address: 282, type: u16, access: rw, unit: s, min: 10, max: 300, label: 恢复并网时间, doc: The wait before the inverter joins the grid again. }
  arc_detection: { address: 283, type: u16, access: rw, enum: { 0: off, 1: on, 2: { name: clear_fault, doc: Clears an arc fault and then reads as `on`. } }, label: Solar Arc Fault模式开启, doc: Watches the panels' cables for arcs. }
  grid_mode: { address: 284, type: u16, access: rw, enum: { 0: general, 1: ul1741_ieee1547, 2: cpuc_rule21, 3: srd_ul1741 }, label: 并网标准, doc: The grid code to follow. }
  nominal_frequency: { address: 285, type: u16, access: rw, enum: { 0: hz50, 1: hz60 }, label: 电网频率设置, doc: The nominal frequency of the grid. }
  grid_type: { address: 286, type: u16, access: rw, enum: { 0: single_phase_230, 1: split_phase_120_240, 2: three_phase_120_208, 3: single_phase_120 }, label: 电网类型设置, doc: The kind of grid. }
  grid_trip_voltage_high: { address: 287, type: volts, access: rw, min: 180, max: 270, label: 电网高压保护点, doc: The inverter leaves the grid above this. }
  grid_trip_voltage_low: { address: 288, type: volts, access: rw, min: 180, max: 270, label: 电网低压保护点, doc: The inverter leaves the grid below this. }
  grid_trip_frequency_high: { address: 289, type: grid_hertz, access: rw, label: 电网频率高保护点, doc: The inverter leaves the grid above this. }
  grid_trip_frequency_low: { address: 290, type: grid_hertz, access: rw, label: 电网频率低保护点, doc: The inverter leaves the grid below this. }
  generator_on_grid_input: { address: 291, type: bool, access: rw, label: 发电机连接到电网输入端, doc: The generator is connected to the grid terminals. }
  generator_peak_power: { address: 292, type: u16, access: rw, unit: W, max: 16000, label: GEN peak shaving Power, doc: The most power from the generator during peak shaving. }
  grid_peak_power: { address: 293, type: u16, access: rw, unit: W, max: 16000, label: GRID peak shaving Power, doc: The most power from the grid during peak shaving. }
  smart_load_delay: { address: 294, type: u16, access: rw, unit: min, min: 1, max: 120, label: SmartLoad Open Delay, doc: The wait before the smart load comes on. }
  output_adjustment: { address: 295, type: u16, access: rw, scale: 0.1, unit: "%", min: 80, max: 120, label: 输出PF值设定（有功调节）, doc: Adjusts the output. The manual speaks of both the power factor and the active power. }
  external_relays: { address: 296, type: u16, access: rw, flags: { 0: relay_1, 1: relay_2, 2: relay_3, 3: relay_4, 4: relay_5, 5: relay_6, 6: relay_7, 7: relay_8 }, label: 外部继电器位, doc: The eight external relays. }
  arc_factory:
    doc: The factory's settings of the arc detector. The manual does not explain them.
    points:
      b: { address: 297, type: u32, word_order: high_first, access: rw, unchecked: true, label: ARC_facTory_B }
      i: { address: 299, type: u32, word_order: high_first, access: rw, unchecked: true, label: ARC_facTory_I }
      f: { address: 301, type: u32, word_order: high_first, access: rw, unchecked: true, label: ARC_facTory_F }
      d: { address: 303, type: u32, word_order: high_first, access: rw, unchecked: true, label: ARC_facTory_D }
      t: { address: 305, type: u32, word_order: high_first, access: rw, unchecked: true, label: ARC_facTory_T }
      c: { address: 307, type: u32, word_order: high_first, access: rw, unchecked: true, label: ARC_facTory_C }
      frz: { address: 309, type: u32, word_order: high_first, access: rw, unchecked: true, label: ARC_facTory_Frz }
  ups_delay: { address: 311, type: u16, access: rw, unchecked: true, unit: s, label: Ups_time, doc: The wait before the battery takes over the load. }
  bms:
    doc: What the lithium battery's management system reports. A write takes its place, so each is unchecked.
    points:
      charge_voltage: { address: 312, type: battery_volts, access: rw, unchecked: true, label: 充电电压, doc: The voltage to charge with. }
      discharge_voltage: { address: 313, type: battery_volts, access: rw, unchecked: true, label: 放电电压, doc: The voltage to discharge to. }
      charge_limit: { address: 314, type: i16, access: rw, unit: A, unchecked: true, label: 充电限流, doc: The most current in just now. }
      discharge_limit: { address: 315, type: i16, access: rw, unit: A, unchecked: true, label: 放电限流, doc: The most current out just now. }
      state_of_charge: { address: 316, type: percent, access: rw, unchecked: true, label: 当前容量, doc: How full the battery is. }
      voltage: { address: 317, type: battery_volts, access: rw, unchecked: true, label: 当前电压, doc: The battery's voltage. }
      current: { address: 318, type: i16, access: rw, unit: A, unchecked: true, label: 当前电流, doc: The battery's current. }
      temperature: { address: 319, type: celsius, access: rw, unchecked: true, label: 当前温度, doc: The battery's temperature. }
      max_charge_limit: { address: 320, type: u16, access: rw, unit: A, unchecked: true, label: 充电限流 最大值, doc: The most current in at any time. }
      max_discharge_limit: { address: 321, type: u16, access: rw, unit: A, unchecked: true, label: 放电限流 最大值, doc: The most current out at any time. }
      alarms: { address: 322, type: u16, access: rw, unchecked: true, label: 锂电池告警位, doc: Alarm bits. Their meanings are not given. }
      faults: { address: 323, type: u16, access: rw, unchecked: true, label: 锂电池故障位, doc: Fault bits. Their meanings are not given. }
      requests: { address: 324, type: u16, access: rw, unchecked: true, flags: { 1: force_charge }, label: 锂电池标志2, doc: What the battery asks for. }
  bms_protocol: { address: 325, type: u16, access: rw, max: 19, label: 锂电池类型, doc: The number of the battery's protocol. 0 is the common CAN protocol of Pylontech and others. }
  meter_setup:
    address: 326
    type: u16
    access: rw
    label: Ex_MeterCT
    doc: The external meters.
    fields:
      meter_1: { bit: 0 }
      phase_a: { bit: 1 }
      phase_b: { bit: 2 }
      phase_c: { bit: 3 }
      ac_couple_on_grid: { bit: 6, label: ActoGrid }
      ac_couple_on_load: { bit: 7, label: ActoLoad }
      meter_model: { bits: 11-8, enum: { 0: none, 1: sdm630, 2: dtsu666, 3: sdm230, 4: ddsu666 } }
      meter_2: { bit: 12 }
      force_generator: { bit: 13 }
  ct_ratio: { address: 327, type: u16, access: rw, min: 200, max: 8000, label: CT变比, doc: The ratio of the external current transformer. }
  special_functions: { address: 328, type: u16, access: rw, flags: { 0: { name: ignore_ground_fault, doc: A model for the US runs on despite a ground fault. } }, unchecked: true, label: 特殊功能位, doc: Switches for special cases. }
  ac_couple_max_frequency: { address: 329, type: hertz, access: rw, min: 50, max: 65, label: AC couple 频率上限设置, doc: The highest frequency that is used to slow an AC-coupled inverter. }
  display_settings:
    address: 330
    type: u16
    access: rw
    label: 通讯板设置功能
    doc: The settings of the communication board.
    fields:
      time_sync: { bits: 1-0, type: switch_request }
      beep: { bits: 3-2, type: switch_request }
      am_pm: { bits: 5-4, type: switch_request }
      auto_dim: { bits: 7-6, type: switch_request }
      solarman_discern: { bits: 9-8, type: switch_request, label: Solarm Discern }
      hide_battery_packs: { bits: 11-10, type: switch_request, doc: The web page does not show each pack. }
  california:
    doc: The curves of California's grid code.
    points:
      voltage_ride_through: { address: 331, type: bool, access: rw, label: CA_LHVRT, doc: Stays on the grid through a short fault of its voltage. }
      high_voltage_2: { address: 332, type: grid_volts, access: rw, label: CA_HV2 }
      high_voltage_1: { address: 333, type: grid_volts, access: rw, label: CA_HV1 }
      low_voltage: { address: 334, type: volts, count: 3, first: 1, access: rw, unchecked: true, label: CA_LV }
      high_voltage_2_time: { address: 337, type: ride_through_time, access: rw, label: CA_HV2_Time }
      high_voltage_1_time: { address: 338, type: ride_through_time, access: rw, label: CA_HV1_Time }
      low_voltage_time: { address: 339, type: ride_through_time, count: 3, first: 1, access: rw, label: CA_LV_Time }
      frequency_ride_through: { address: 342, type: bool, access: rw, label: CA_LHFRT, doc: Stays on the grid through a short fault of its frequency. }
      high_frequency_2: { address: 343, type: grid_hertz, access: rw, label: CA_HF2 }
      high_frequency_1: { address: 344, type: grid_hertz, access: rw, label: CA_HF1 }
      low_frequency: { address: 345, type: grid_hertz, count: 2, first: 1, access: rw, label: CA_LF }
      high_frequency_2_time: { address: 347, type: ride_through_time, access: rw, label: CA_HF2_Time }
      high_frequency_1_time: { address: 348, type: ride_through_time, access: rw, label: CA_HF1_Time }
      low_frequency_time: { address: 349, type: ride_through_time, count: 2, first: 1, access: rw, label: CA_LF_Time }
      volt_var: { address: 351, type: bool, access: rw, label: CA_QV, doc: The reactive power follows the voltage. }
      volt_var_voltage: { address: 352, type: grid_volts, count: 4, first: 1, access: rw, label: CA_QV_V }
      volt_var_share: { address: 356, type: i16, count: 4, first: 1, access: rw, scale: 0.01, min: -0.44, max: 0.44, label: CA_QV_Q }
      frequency_watt: { address: 360, type: bool, access: rw, label: CA_FW, doc: The active power follows the frequency. }
      frequency_watt_start: { address: 361, type: grid_hertz, access: rw, unchecked: true, label: CA_Fstart }
      frequency_watt_stop: { address: 362, type: grid_hertz, access: rw, unchecked: true, label: CA_Fstop }
      volt_watt: { address: 363, type: bool, access: rw, label: CA_VW, doc: The active power follows the voltage. }
      volt_watt_start: { address: 364, type: grid_volts, access: rw, unchecked: true, label: CA_Vstart }
      volt_watt_stop: { address: 365, type: grid_volts, access: rw, unchecked: true, label: CA_Vstop }
      ramp_rate: { address: 366, type: percent, access: rw, min: 1, label: 正常上升斜率, doc: How fast the power rises. }
      soft_start_rate: { address: 367, type: percent, access: rw, min: 1, default: 100, label: 软启动上升速率, doc: How fast the power rises after a start. }
      volt_var_response: { address: 368, type: u16, access: rw, unit: s, max: 90, label: QV Response time }
      volt_watt_response: { address: 369, type: u16, access: rw, unit: s, max: 60, label: VW Response time }
      frequency_watt_response: { address: 370, type: u16, access: rw, unit: s, unchecked: true, label: FW Response time }
  calibration:
    doc: One number for each sensor. The manual gives only their names.
    points:
      grid_current: { address: 376, type: u16, count: 2, first: 1, label: Grid_I }
      grid_voltage: { address: 378, type: u16, count: 2, first: 1, label: Grid_V }
      ct_current: { address: 380, type: u16, count: 2, first: 1, label: Limit_I }
      pv_voltage: { address: 382, type: u16, count: 2, first: 1, stride: 2, label: PV_V }
      pv_current: { address: 383, type: u16, count: 2, first: 1, stride: 2, label: PV_I }
      inverter_current: { address: 386, type: u16, label: INV_I }
      inverter_voltage: { address: 387, type: u16, label: INV_V }
      battery_current: { address: 388, type: u16, label: BAT_I }
      battery_voltage: { address: 389, type: u16, label: BAT_V }
  wind_input: { address: 390, type: bool, count: 2, first: 1, access: rw, label: Solar做Wind输入使能, doc: A wind turbine feeds this solar input. }
  wind_curve:
    address: 392
    count: 12
    first: 1
    stride: 1
    doc: The current that is drawn from a wind turbine at each voltage.
    points:
      voltage: { address: 0, type: volts, access: rw, min: 50, max: 500 }
      current: { address: 12, type: u16, access: rw, scale: 0.1, unit: A, max: 20 }
  force_off_grid: { address: 416, type: bool, access: rw, unchecked: true, label: 强制离网运行位, doc: Runs without the grid although there is one. }
  parallel_setup:
    address: 417
    type: u16
    access: rw
    label: 并联寄存器1
    doc: This inverter's place among several that work together.
    fields:
      enabled: { bit: 0 }
      master: { bit: 1 }
      phase: { bits: 9-8, enum: { 0: a, 1: b, 2: c } }
      number: { bits: 15-10, label: Modbus SN }
  parallel_count:
    address: 418
    type: u16
    label: 并联寄存器2
    doc: How many inverters work on each phase.
    fields: { phase_a: { bits: 4-0 }, phase_b: { bits: 9-5 }, phase_c: { bits: 14-10 } }
  battery_firmware: { address: 419, type: u32, label: 锂电版本号, doc: The version of the last lithium battery in the row. }
  master_clock: { address: 421, type: datetime, layout: YY MM DD hh mm ss, missing: [0], label: 系统时间, doc: The time that an inverter takes over when it is not the master. }
  meter:
    doc: What the external meter measures. A power is positive when it is sold.
    points:
      power: { address: 424, type: i32, unit: W, label: 电表合相有功功率, doc: The active power of all phases. }
      phase_power: { address: 426, type: i32, count: 3, first: 1, unit: W, label: 电表A/B/C相有功功率, doc: The active power of each phase. }
      export_today: { address: 432, type: u16, scale: 0.01, unit: kWh, label: 电表当日卖电量, doc: The energy sold today. }
      export_total: { address: 433, type: long_energy, label: 电表累计卖电量, doc: All the energy sold. }
      import_today: { address: 435, type: u16, scale: 0.01, unit: kWh, label: 电表当日购电量, doc: The energy bought today. }
      import_total: { address: 436, type: long_energy, label: 电表累计购电量, doc: All the energy bought. }

  # Real-time data 3: battery packs, with TIAN-POWER batteries only
  pack_id: { address: 500, type: string, words: 6, count: 15, first: 1, label: 电池 ID, doc: The serial number of each pack. }
  pack:
    address: 600
    count: 15
    first: 1
    doc: What each pack reports.
    points:
      voltage: { address: 0, type: battery_volts, label: Module Voltage }
      current: { address: 1, type: i16, scale: 0.1, unit: A, label: Module Current }
      temperature: { address: 2, type: celsius, label: Temperater-AVE, doc: The mean temperature of the cells. }
      state_of_charge: { address: 3, type: u16, scale: 0.1, unit: "%", max: 100, label: SOC }
      remaining_capacity: { address: 4, type: u16, scale: 0.1, unit: Ah }
      total_capacity: { address: 5, type: u16, scale: 0.1, unit: Ah }
      charge_voltage: { address: 6, type: battery_volts }
      charge_current: { address: 7, type: u16, scale: 0.1, unit: A }
      discharge_current: { address: 8, type: u16, scale: 0.1, unit: A }
      max_cell_voltage: { address: 9, type: battery_volts }
      min_cell_voltage: { address: 10, type: battery_volts }
      cycles: { address: 11, type: u16, label: Cycle number }
      warnings: { address: 12, type: u16, label: Warming, doc: Warning bits. Their meanings are not given. }
      faults: { address: 13, type: u16, label: Fault, doc: Fault bits. Their meanings are not given. }

  # Memory records
  fault_log: { address: 1000, type: bytes, words: 100, count: 5, optional: true, label: 逆变器故障信息, doc: "Past faults: 500 registers, here in five parts. Their layout is not given." }

derived:
  total_pv_power: { formula: pv_power.1 + pv_power.2 + pv_power.3 + pv_power.4, unit: W, doc: The power into all solar inputs. }
  total_grid_current: { formula: grid_current.1 + grid_current.2, unit: A, doc: The currents of both lines at the grid terminals added up. }
  essential_power: { formula: inverter_power + grid_power - generator_power, unit: W, doc: The power to the load output. }
  non_essential_power: { formula: "max(ct_power - grid_line_power.1, 0)", unit: W, doc: The power to loads between the inverter and the external current transformer. }

groups:
  identity: { points: [device_type, protocol_version, serial_number, rated_power], doc: Which inverter this is. }
  live: { points: [grid_power, ct_power, inverter_power, load_power, battery_power, battery_voltage, battery_temperature, state_of_charge, grid_connected, total_pv_power], doc: Where the power flows now. }
  today: { points: [pv_energy_today, import_energy_today, export_energy_today, charge_energy_today, discharge_energy_today, load_energy_today], doc: The energies since midnight. }
  totals: { points: [pv_energy_total, import_energy_total, export_energy_total, charge_energy_total, discharge_energy_total, load_energy_total], doc: The energies since the first start. }
  health: { points: [state, warnings, faults, dc_temperature, ac_temperature], doc: Whether all is well. }
  export_settings: { points: [priority, export_mode, export_limit, solar_export], doc: What goes into the grid. }
  battery_settings:
    points: [battery_type, equalization_voltage, absorption_voltage, float_voltage, battery_capacity, max_charge_current, max_discharge_current, battery_control, shutdown_charge, restart_charge, low_charge, shutdown_voltage, restart_voltage, low_voltage]
    doc: The settings that follow from the battery.

examples:
  - doc: The manual prints only the function and its data. The unit id is added here.
    read: [corrected_capacity, pv_energy_today, pv.1.voltage]
    request: 01 03 00 6B 00 03 XX XX
    reply: 01 03 06 02 2B 00 00 00 64 XX XX
    value: [555, 0, 10]
  - doc: Shows function 10 only. These two registers cannot be written.
    raw_write: { table: holding, address: 1 }
    value: [0x000A, 0x0102]
    request: 01 10 00 01 00 02 04 00 0A 01 02 XX XX
    reply: 01 10 00 01 00 02 XX XX

errata:
  - about: device_type
    text: The manual puts the code in the high byte. The sunsynk driver finds it in the low byte on real inverters, so both read alike here.
  - about: state
    text: The manual gives the range as 0 to 5 but names only 0 to 4. The name of 5 is the driver's.
  - about: active_energy_total
    text: The manual calls it signed, and gives the range of an unsigned number. The driver reads it as unsigned, and so does this description.
  - about: [pv_energy_month, load_energy_month, export_energy_month]
    text: The manual gives steps of 1 kWh. The driver has 0.1 kWh since a user reported the scale from a real inverter, and is taken to be right.
  - about: [generator_energy_total, sd_card, old_sd_card, old_ambient_temperature]
    text: The driver reads the SD card at 92 and the air temperature at 95. The manual gave both addresses to the generator's energy in version 1.17, and has the SD card at 94. The manual is right for firmware since then.
  - about: inverter_current
    text: The driver reads it as unsigned, so that -1 A shows as 654.36 A. The manual says that it is signed, and is right.
  - about: generator_frequency
    text: The driver has steps of 0.1 Hz. The manual has 0.01 Hz, as for every other frequency, and is taken to be right.
  - about: pack.state_of_charge
    text: The driver reads whole percent. The manual has steps of 0.1, and is taken to be right.
  - about: faults
    text: The driver gives the right numbers, but puts the wrong text after some, because it looks the text up by the bit's mask. The manual's table is right.
  - about: schedule.options
    text: The driver takes bits 2 to 4 as one number, and writes 3 for the charge mode. The manual gives each mode a bit of its own, and is taken to be right.
  - about: functions
    text: The driver takes bits 12 to 15 as one switch, so it misreads bit 12 when another is set, and clears the others when it writes. It also calls bit 0 peak shaving. The manual is taken to be right, and the driver marks both as doubtful.
  - about: bms_protocol
    text: The manual lists 0 to 10 and the driver 0 to 19, with other makers for the same numbers. So the numbers have no names here. Take them from the vendor's list of approved batteries.
  - about: [equalization_voltage, absorption_voltage, float_voltage]
    text: The manual's examples of about 14 V lie outside its range, which is that of a 48 V battery.
  - about: [self_check_time, charge_efficiency, generator_start_charge, grid_start_charge, grid_mode, schedule.options, factory_test, external_relays, arc_detection, functions, grid_voltage_class, grid_standard]
    text: The manual's range does not fit its own explanation of these. The explanation is taken to be right.
  - about: force_smart_load
    text: The English text says that it depends on register 234, which is itself. The Chinese has 235.
  - about: california.volt_var_share
    text: The manual prints its range one row too high, beside the last voltage.

assumptions:
  - about: [export_limit, schedule.power]
    text: The limit of 8000 W is the manual's. The driver allows up to the rated power, so for a larger model extend this file and raise the `max` of the type `power_limit`.
  - about: [warnings, faults]
    text: The manual does not say which bit has which code. The driver counts the faults from bit 0 of the first register, and the warnings are taken to be alike.
  - about: [pv_power, bms.charge_limit, bms.discharge_limit, bms.current, pack.current]
    text: The manual does not say whether these have a sign. The driver reads the first three as signed.
  - about: [min_insulation, meter_enabled, max_solar_power]
    text: The manual gives each of these addresses two meanings, for old and new firmware or for other inverters. For the last, the driver shows which one applies.
  - about: [generator_max_run_time, generator_cooling_time, generator_grid_signal, priority, meter_setup, ct_ratio, special_functions, california, force_off_grid]
    text: The manual gives no access for these or some of their points, and often no scale. They stand among settings, and are taken to be writable and scaled like their neighbours.
  - about: [calibration, master_clock, meter, pack]
    text: The manual gives no access for these. They are taken to be read-only.
  - about: [generator_voltage, zero_export_power, reconnect_time]
    text: The manual gives no unit. The first is the driver's, and the others are taken to be W and s.
  - about: pv_damaged
    text: The manual gives the bits of inputs 3 and 4. Those of 1 and 2 are taken to follow the same pattern.
  - about: schedule.start
    text: 24:00 is not refused, but the manual's range ends at 23:59.
  - about: wiring_flags
    text: The manual also lists this address as a power factor. The flags are taken to be right.
  - about: active_power_setpoint
    text: The manual gives steps of both 0.1 % and 1 %. Check the step on your firmware.
  - about: pv_energy_year
    text: The manual says that DLN models have the two words the other way round. They are described as on the other models.
  - about: [dc_temperature, ac_couple_max_frequency]
    text: The manual gives no offset for the first and no scale for the second. They follow the driver, or like registers.
  - about: california
    text: Where the manual gives no limits for one of these, it has those of its neighbours.
  - The line's 8N1 and the unit id 1 are assumed.
  - Register 89 and the first table of addresses 150 to 324 belong to string inverters, and are left out.
