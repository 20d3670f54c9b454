# yaml-language-server: $schema=../schema/modbind.schema.json
format: 1
name: epever_tracer
title: EPEVER Tracer solar charge controller
vendor: EPEVER
manual: B-Series MODBUS Specification V2.3
doc: |
  Charges a battery from solar panels and switches a load. The LS-B, VS-B, Tracer-B and A-series controllers share
  this map. RS-485 is on an RJ45 socket: B on pins 3 and 4, A on 5 and 6, and ground on 7 and 8. Leave pins 1 and 2
  open: they carry a supply voltage, and a load there can destroy the controller.

  Model-transcribed from the manual, and checked against the epevermodbus driver on the simulator. It has not run
  on hardware.

link: { serial: 115200 8N1, unit_id: 1 }

protocol:
  word_order: low_first
  functions: [0x01, 0x02, 0x03, 0x04, 0x05, 0x10]
  write_whole: { holding: [0x9003-0x900E, 0x9013-0x9015] }

types:
  volts: { type: u16, scale: 0.01, unit: V, doc: A voltage. }
  amps: { type: u16, scale: 0.01, unit: A, doc: A current. }
  watts: { type: u32, scale: 0.01, unit: W, doc: A power. }
  kilowatt_hours: { type: u32, scale: 0.01, unit: kWh, doc: An amount of energy. }
  celsius: { type: i16, scale: 0.01, unit: °C, doc: A temperature. }
  percent: { type: u16, unit: "%", max: 100, doc: A share of the battery's capacity. }
  minutes: { type: u16, unit: min, doc: A length of time. }
  hours_and_minutes:
    type: u16
    doc: A length of time.
    fields:
      hours: { bits: 15-8, unit: h, max: 24 }
      minutes: { bits: 7-0, unit: min, max: 59 }
  time_of_day: { type: time, layout: __ ss __ mm __ hh, doc: A time on the controller's clock. }

input:
  # Rated datum
  rated_pv_voltage: { address: 0x3000, type: volts, constant: true, label: array rated voltage, doc: The most voltage that the panels may give. }
  rated_pv_current: { address: 0x3001, type: amps, constant: true, label: array rated current, doc: The most current that the panels may give. }
  rated_pv_power: { address: 0x3002, type: watts, constant: true, label: array rated power, doc: The most power that the panels may give. }
  rated_battery_voltage: { address: 0x3004, type: volts, constant: true, label: Battery rated voltage, doc: The battery voltage that the controller is built for. }
  rated_charging_current: { address: 0x3005, type: amps, constant: true, label: Battery rated current, doc: The most current into the battery. }
  rated_charging_power: { address: 0x3006, type: watts, constant: true, label: Battery rated power, doc: The most power into the battery. }
  charging_method: { address: 0x3008, type: u16, constant: true, enum: { 0: on_off, 1: pwm, 2: mppt }, label: Charging mode, doc: How the controller regulates. }
  rated_load_current: { address: 0x300E, type: amps, constant: true, label: Rated current of load, doc: The most current through the load output. }

  # Real-time datum
  pv_voltage: { address: 0x3100, type: volts, label: PV array input voltage, doc: The voltage of the panels. }
  pv_current: { address: 0x3101, type: amps, label: PV array input current, doc: The current from the panels. }
  pv_power: { address: 0x3102, type: watts, label: PV array input power, doc: The power from the panels. }
  charging_voltage: { address: 0x3104, type: volts, doc: The voltage at the battery terminals. }
  charging_power: { address: 0x3106, type: watts, label: Battery power, doc: The power that charges the battery. }
  load_voltage: { address: 0x310C, type: volts, doc: The voltage at the load output. }
  load_current: { address: 0x310D, type: amps, doc: The current through the load output. }
  load_power: { address: 0x310E, type: watts, doc: The power through the load output. }
  battery_temperature: { address: 0x3110, type: celsius, doc: The temperature of the battery. }
  controller_temperature: { address: 0x3111, type: celsius, label: Temperature inside equipment, doc: The temperature inside the case. }
  state_of_charge: { address: 0x311A, type: percent, label: Battery SOC, doc: How full the battery is. }
  remote_temperature: { address: 0x311B, type: celsius, label: Remote battery temperature, doc: The temperature at the plug-in sensor. }
  system_voltage: { address: 0x311D, type: volts, label: Battery's real rated power, doc: "The nominal voltage in use: 12, 24, 36 or 48 V." }

  # Real-time status
  battery_status:
    address: 0x3200
    type: u16
    doc: The state of the battery.
    fields:
      voltage: { bits: 3-0, enum: { 0: normal, 1: over_voltage, 2: under_voltage, 3: low_voltage_disconnect, 4: fault } }
      temperature: { bits: 7-4, enum: { 0: normal, 1: too_high, 2: too_low }, doc: Compared with the two warning limits. }
      resistance_abnormal: { bit: 8, doc: The inner resistance is not normal. }
      wrong_rated_voltage: { bit: 15, doc: The nominal voltage was not recognised correctly. }
  charging_status:
    address: 0x3201
    type: u16
    label: Charging equipment status
    doc: The state of the charging side.
    fields:
      running: { bit: 0, doc: False is standby. }
      fault: { bit: 1 }
      stage: { bits: 3-2, enum: { 0: not_charging, 1: float, 2: boost, 3: equalization } }
      pv_short: { bit: 4, doc: The panel input is short-circuited. }
      circuits_unbalanced: { bit: 6, doc: The three charging circuits are not in balance. }
      load_mosfet_short: { bit: 7 }
      load_short: { bit: 8 }
      load_over_current: { bit: 9 }
      input_over_current: { bit: 10 }
      anti_reverse_mosfet_short: { bit: 11 }
      mosfet_fault: { bit: 12, doc: The charging MOSFET or the anti-reverse MOSFET has failed. }
      charging_mosfet_short: { bit: 13 }
      input_voltage: { bits: 15-14, enum: { 0: normal, 1: no_power, 2: too_high, 3: error } }
  discharging_status:
    address: 0x3202
    type: u16
    label: Discharging equipment status
    doc: The state of the load side.
    fields:
      running: { bit: 0, doc: False is standby. }
      fault: { bit: 1 }
      output_over_voltage: { bit: 4 }
      boost_over_voltage: { bit: 5 }
      high_side_short: { bit: 6, doc: The high-voltage side is short-circuited. }
      input_over_voltage: { bit: 7 }
      output_voltage_abnormal: { bit: 8 }
      cannot_stop: { bit: 9, doc: Discharging cannot be stopped. }
      cannot_discharge: { bit: 10 }
      short_circuit: { bit: 11 }
      load: { bits: 13-12, enum: { 0: light, 1: moderate, 2: rated, 3: overload } }
      input_voltage: { bits: 15-14, enum: { 0: normal, 1: low, 2: high, 3: no_access } }

  # Statistical parameters
  max_pv_voltage_today: { address: 0x3300, type: volts, doc: The highest voltage of the panels since midnight. }
  min_pv_voltage_today: { address: 0x3301, type: volts, doc: The lowest voltage of the panels since midnight. }
  max_battery_voltage_today: { address: 0x3302, type: volts, doc: The highest voltage of the battery since midnight. }
  min_battery_voltage_today: { address: 0x3303, type: volts, doc: The lowest voltage of the battery since midnight. }
  consumed:
    label: Consumed energy
    doc: The energy that the load has taken.
    points:
      today: { address: 0x3304, type: kilowatt_hours, doc: Since midnight. }
      month: { address: 0x3306, type: kilowatt_hours, doc: Since the first of the month. }
      year: { address: 0x3308, type: kilowatt_hours, doc: Since the first of January. }
      total: { address: 0x330A, type: kilowatt_hours, doc: Since the counters were cleared. }
  generated:
    label: Generated energy
    doc: The energy that the panels have given.
    points:
      today: { address: 0x330C, type: kilowatt_hours, doc: Since midnight. }
      month: { address: 0x330E, type: kilowatt_hours, doc: Since the first of the month. }
      year: { address: 0x3310, type: kilowatt_hours, doc: Since the first of January. }
      total: { address: 0x3312, type: kilowatt_hours, doc: Since the counters were cleared. }
  battery_voltage: { address: 0x331A, type: volts, doc: The voltage of the battery. }
  battery_current: { address: 0x331B, type: i32, scale: 0.01, unit: A, doc: The current into the battery. It is negative while the battery discharges. }

# Setting parameters
holding:
  battery_type:
    address: 0x9000
    type: u16
    access: rw
    doc: The kind of battery, which chooses the charging voltages.
    enum:
      0: { name: user_defined, doc: The values under `voltages` apply. }
      1: sealed
      2: gel
      3: flooded
      4: { name: lifepo4, also: [5, 6, 7], doc: Later models only. A write sends 4. }
      8: { name: li_nicomn, also: [9, 10, 11, 12], doc: Later models only. A write sends 8. }
  battery_capacity: { address: 0x9001, type: u16, access: rw, unit: Ah, doc: The battery's rated capacity. }
  temperature_compensation: { address: 0x9002, type: u16, access: rw, scale: 0.01, unit: mV/°C/2V, max: 9, label: Temperature compensation coefficient, doc: "How much the charging voltages change with temperature, for each cell of 2 V." }
  voltages:
    doc: The twelve thresholds of the battery. The controller takes them only together, so a write of some reads the others first.
    points:
      over_voltage_disconnect: { address: 0x9003, type: volts, access: rw, label: High Volt. disconnect, doc: The battery is cut off above this. }
      charging_limit: { address: 0x9004, type: volts, access: rw, doc: Charging never goes above this. }
      over_voltage_reconnect: { address: 0x9005, type: volts, access: rw, doc: "After an over-voltage, the battery is connected again below this." }
      equalization: { address: 0x9006, type: volts, access: rw, doc: The voltage of the equalization stage. }
      boost: { address: 0x9007, type: volts, access: rw, doc: The voltage of the boost stage. }
      float: { address: 0x9008, type: volts, access: rw, doc: The voltage of the float stage. }
      boost_reconnect: { address: 0x9009, type: volts, access: rw, doc: The boost stage starts again below this. }
      low_voltage_reconnect: { address: 0x900A, type: volts, access: rw, doc: The load is connected again above this. }
      under_voltage_recover: { address: 0x900B, type: volts, access: rw, doc: The warning ends above this. }
      under_voltage_warning: { address: 0x900C, type: volts, access: rw, doc: The warning starts below this. }
      low_voltage_disconnect: { address: 0x900D, type: volts, access: rw, doc: The load is cut off below this. }
      discharging_limit: { address: 0x900E, type: volts, access: rw, doc: Discharging never goes below this. }
  clock: { address: 0x9013, type: datetime, layout: mm ss DD hh YY MM, access: rw, label: Real time clock, doc: The date and time that the timers and counters go by. }
  battery_temperature_high: { address: 0x9017, type: celsius, access: rw, label: Battery temperature warning upper limit, doc: A warning is given above this. }
  battery_temperature_low: { address: 0x9018, type: celsius, access: rw, label: Battery temperature warning lower limit, doc: A warning is given below this. }
  controller_temperature_high: { address: 0x9019, type: celsius, access: rw, label: Controller inner temperature upper limit, doc: The controller protects itself above this. }
  controller_temperature_recover: { address: 0x901A, type: celsius, access: rw, label: Controller inner temperature upper limit recover, doc: It works again below this. }
  night_threshold: { address: 0x901E, type: volts, access: rw, label: Day Time Threshold Volt. (DTTV), doc: A panel voltage below this means sunset. }
  night_delay: { address: 0x901F, type: minutes, access: rw, label: Light signal startup (night) delay time, doc: How long it must be dark before it counts as night. }
  day_threshold: { address: 0x9020, type: volts, access: rw, label: Light Time Threshold Volt. (NTTV), doc: A panel voltage above this means sunrise. }
  day_delay: { address: 0x9021, type: minutes, access: rw, label: Light signal close (day) delay time, doc: How long it must be light before it counts as day. }
  load_mode: { address: 0x903D, type: u16, access: rw, enum: { 0: manual, 1: light, 2: light_and_timer, 3: clock }, label: Load controlling modes, doc: What switches the load. }
  working_time: { address: 0x903E, type: hours_and_minutes, count: 2, first: 1, access: rw, label: Working time length, doc: How long each timer keeps the load on. }
  timer:
    address: 0x9042
    count: 2
    first: 1
    doc: The two periods in which the clock switches the load on.
    points:
      on_at: { address: 0, type: time_of_day, access: rw, label: Turn on timing, doc: When the load is switched on. }
      off_at: { address: 3, type: time_of_day, access: rw, label: Turn off timing, doc: When the load is switched off. }
  backlight_time: { address: 0x9063, type: u16, access: rw, unit: s, doc: How long the display stays lit. }
  night_length: { address: 0x9065, type: hours_and_minutes, access: rw, label: Length of night, doc: How long a night is taken to be at first. }
  main_supply: { address: 0x9066, type: u16, access: rw, enum: { 1: battery, 2: mains }, label: Device configure of main power supply, doc: Which source is preferred. }
  nominal_voltage:
    address: 0x9067
    type: u16
    access: rw
    label: Battery rated voltage code
    doc: The nominal voltage of the battery.
    enum: { 0: auto, 1: v12, 2: v24, 3: v36, 4: v48, 5: v60, 6: v110, 7: v120, 8: v220, 9: v240 }
  load_on_by_default: { address: 0x906A, type: bool, access: rw, label: Default Load On/Off in manual mode, doc: In manual mode the load starts switched on. }
  equalization_time: { address: 0x906B, type: minutes, access: rw, label: Equalize duration, doc: The length of the equalization stage. Up to 120 minutes is usual. }
  boost_time: { address: 0x906C, type: minutes, access: rw, label: Boost duration, doc: The length of the boost stage. 10 to 120 minutes is usual. }
  discharge_depth: { address: 0x906D, type: percent, access: rw, label: Discharging percentage, doc: The charge that is left when discharging stops. 20 to 80 % is usual. }
  charge_depth: { address: 0x906E, type: percent, access: rw, label: Charging percentage, doc: The charge at which charging stops. }
  management_mode: { address: 0x9070, type: u16, access: rw, enum: { 0: voltage_compensation, 1: state_of_charge }, label: Management modes of battery charging and discharging, doc: What charging and discharging go by. }

# Switch values
coils:
  charging_enabled: { address: 0x00, access: rw, label: Charging device on/off, doc: True lets the controller charge. }
  manual_control: { address: 0x01, access: rw, label: Output control mode manual/automatic, doc: "True controls the load by hand, and false automatically." }
  manual_load: { address: 0x02, access: rw, label: Manual control the load, doc: Switches the load in manual mode. }
  default_load: { address: 0x03, access: rw, label: Default control the load, doc: Switches the load in the default mode. }
  load_test: { address: 0x05, access: rw, label: Enable load test mode, doc: True starts the test mode. }
  force_load: { address: 0x06, access: rw, label: Force the load on/off, doc: Switches the load for a short test. }
  restore_defaults_trigger: { address: 0x13, access: rw, self_clearing: true, label: Restore system defaults, doc: True puts every setting back to its default. }
  clear_statistics_trigger: { address: 0x14, access: rw, self_clearing: true, label: Clear generating electricity statistics, doc: True clears the energy counters. }

# Discrete values
discrete:
  over_temperature: { address: 0x2000, label: Over temperature inside the device, doc: The controller is hotter than its limit. }
  is_night: { address: 0x200C, label: Day/Night, doc: "True at night, and false by day." }

groups:
  ratings: { points: [rated_pv_voltage, rated_pv_current, rated_pv_power, rated_battery_voltage, rated_charging_current, rated_charging_power, charging_method, rated_load_current], doc: What the controller is built for. }
  live: { points: [pv_voltage, pv_current, pv_power, charging_power, load_voltage, load_current, load_power, battery_temperature, controller_temperature, state_of_charge, battery_voltage, battery_current], doc: The present measurements. }
  status: { points: [battery_status, charging_status, discharging_status], doc: The three status registers. }
  battery_settings: { points: [battery_type, battery_capacity, temperature_compensation, voltages, equalization_time, boost_time], doc: The settings that follow from the battery. }

commands:
  restore_defaults: { write: { point: restore_defaults_trigger, value: true }, doc: Puts every setting back to its default. }
  clear_statistics: { write: { point: clear_statistics_trigger, value: true }, doc: "Clears the energy counters. The manual says that this needs root privileges, and does not say how to get them." }

examples:
  - read: charging_voltage
    request: 01 04 31 04 00 01 7E F7
    reply: 01 04 02 04 CE 3A 64
    value: 12.3

errata:
  - The manual gives the default unit id as 0, which is the broadcast address. Its own example uses 1.
  - about: charging_voltage
    text: The manual's example reads the battery voltage at 0x3104, which its table leaves out.
  - about: [rated_load_current, system_voltage]
    text: The manual gives the units W and °C, and calls the second a power. They are a current in A and a voltage in V, as in the driver.
  - about: [state_of_charge, discharge_depth, charge_depth]
    text: The manual says that these are sent times 100. The epevermodbus driver reads whole percent from real controllers, and is taken to be right.
  - about: battery_type
    text: The manual lists 0 to 3. The driver also knows 4 to 12 from later models, and is taken to be right. It gives several numbers one name, and what tells them apart is not known here.
  - about: charging_status
    text: Bit 12 is a short circuit in the manual and an open circuit in the driver, so its name says neither. Only the driver has bit 6. The driver also notes that real controllers set `fault` when there is none.
  - about: [night_threshold, day_threshold]
    text: The manual swaps the two abbreviations. Its descriptions of these registers, and of their delays, show which is which.
  - about: discharge_depth
    text: The manual says that charging stops at this level. By its name and range, discharging is meant.
  - about: voltages
    text: The manual does not say that the twelve are taken only together. The driver always writes them so.
  - about: voltages
    text: The driver cuts off decimals where it should round, so it can write 0.01 V too little, also to the voltages that it was not asked to change. Exact steps are right.

assumptions:
  - about: battery_type
    text: The manual ends at 3, and the driver gives several codes to each lithium chemistry. They may stand for different numbers of cells, so check the charging voltages after you write a lithium type.
  - about: [restore_defaults_trigger, clear_statistics_trigger]
    text: The manual prints 13 and 14. They are taken as hexadecimal like its other addresses, which also fits their row numbers H20 and H21.
  - about: [battery_current, battery_temperature, controller_temperature, remote_temperature]
    text: The manual does not say which values have a sign. The driver reads these as signed, and the temperature limits are taken to be so too.
  - about: voltages
    text: The manual gives no ranges, and no order that the twelve must keep. Only the controller checks them.
  - Neither the manual nor the driver reads across an address that is not listed, so no read here does.
