# yaml-language-server: $schema=../schema/modbind.schema.json
format: 1
name: eastron_sdm630
title: Eastron SDM630 three-phase energy meter
vendor: Eastron
manual: SDM630Modbus Smart Meter Modbus Protocol Implementation V1.8
doc: |
  Measures one phase, or three phases with three or four wires, on RS-485. Almost every value is a float, the
  settings and their codes too. With one phase, only index 1 of each array has a value.

  Model-transcribed from the manual, and checked against the sdm-modbus driver on the simulator. It has not run
  on hardware.

link: { serial: 9600 8N1, unit_id: 1, unit_ids: 1-247 }

protocol:
  word_order: high_first
  max_read: 80
  max_write: 2                          # one setting in a request
  functions: [0x03, 0x04, 0x08, 0x10]
  readable: { input: [0x0000-0x006B, 0x00C8-0x010D], holding: [0x0000-0x0025] }
  exceptions:
    0x01: illegal function
    0x02: { meaning: illegal data address, doc: "There is no such address, or the request takes half of a float." }
    0x03: illegal data value
    0x05: { meaning: device failure, doc: The meter could not store a setting. The standard gives this code another meaning. }

types:
  volts: { type: f32, unit: V, doc: A voltage. }
  amps: { type: f32, unit: A, doc: A current. }
  watts: { type: f32, unit: W, doc: An active power. }
  volt_amps: { type: f32, unit: VA, doc: An apparent power. }
  vars: { type: f32, unit: var, doc: A reactive power. }
  factor: { type: f32, doc: A power factor. It is negative while the current flows backwards. }
  degrees: { type: f32, unit: °, doc: An angle. }
  distortion: { type: f32, unit: "%", doc: A total harmonic distortion. }
  kilowatt_hours: { type: f32, unit: kWh, doc: An amount of active energy. }
  kilovar_hours: { type: f32, unit: kvarh, doc: An amount of reactive energy. }
  wiring:
    type: f32
    doc: How the meter is wired.
    enum:
      1: { name: single_phase, label: 1p2w }
      2: { name: three_wires, label: 3p3w }
      3: { name: four_wires, label: 3p4w }
  passcode: { type: f32, min: 0, max: 9999, doc: A password of four digits. }

# 1.2.1 Input registers. A value that the wiring system does not have reads as zero.
input:
  voltage: { address: 0x0000, type: volts, count: 3, first: 1, label: line to neutral volts, doc: The voltage from each line to neutral. Not with three wires. }
  current: { address: 0x0006, type: amps, count: 3, first: 1, doc: The current in each line. }
  power: { address: 0x000C, type: watts, count: 3, first: 1, doc: The active power of each phase. Not with three wires. }
  apparent_power: { address: 0x0012, type: volt_amps, count: 3, first: 1, label: volt amps, doc: The apparent power of each phase. Not with three wires. }
  reactive_power: { address: 0x0018, type: vars, count: 3, first: 1, doc: The reactive power of each phase. Not with three wires. }
  power_factor: { address: 0x001E, type: factor, count: 3, first: 1, doc: The power factor of each phase. Not with three wires. }
  phase_angle: { address: 0x0024, type: degrees, count: 3, first: 1, doc: The angle between voltage and current in each phase. Not with three wires. }
  average_voltage: { address: 0x002A, type: volts, label: Average line to neutral volts, doc: The mean of the three voltages. Only with four wires. }
  average_current: { address: 0x002E, type: amps, label: Average line current, doc: The mean of the line currents. }
  total_current: { address: 0x0030, type: amps, label: Sum of line currents, doc: The line currents added up. }
  total_power: { address: 0x0034, type: watts, label: Total system power, doc: The active power of all phases. It is negative while energy is exported. }
  total_apparent_power: { address: 0x0038, type: volt_amps, label: Total system volt amps, doc: The apparent power of all phases. }
  total_reactive_power: { address: 0x003C, type: vars, label: Total system VAr, doc: The reactive power of all phases. }
  total_power_factor: { address: 0x003E, type: factor, label: Total system power factor, doc: The power factor of all phases together. }
  total_phase_angle: { address: 0x0042, type: degrees, label: Total system phase angle, doc: The phase angle of all phases together. }
  frequency: { address: 0x0046, type: f32, unit: Hz, label: Frequency of supply voltages, doc: The frequency of the supply. }
  import_energy: { address: 0x0048, type: kilowatt_hours, label: Total Import kWh, doc: The active energy that has come in. }
  export_energy: { address: 0x004A, type: kilowatt_hours, label: Total Export kWh, doc: The active energy that has gone out. }
  import_reactive_energy: { address: 0x004C, type: kilovar_hours, label: Total Import kVArh, doc: The reactive energy that has come in. }
  export_reactive_energy: { address: 0x004E, type: kilovar_hours, label: Total Export kVArh, doc: The reactive energy that has gone out. }
  apparent_energy: { address: 0x0050, type: f32, unit: kVAh, label: Total VAh, doc: The apparent energy so far. }
  charge: { address: 0x0052, type: f32, unit: Ah, label: Ah, doc: The current summed over time. }
  power_demand: { address: 0x0054, type: watts, label: Total system power demand, doc: "Import less export, averaged over the demand period." }
  max_power_demand: { address: 0x0056, type: watts, label: Maximum total system power demand, doc: The highest power demand since the last reset. }
  import_power_demand: { address: 0x0058, type: watts, doc: "The imported power, averaged over the demand period." }
  max_import_power_demand: { address: 0x005A, type: watts, doc: The highest such import since the last reset. }
  export_power_demand: { address: 0x005C, type: watts, doc: "The exported power, averaged over the demand period." }
  max_export_power_demand: { address: 0x005E, type: watts, doc: The highest such export since the last reset. }
  apparent_power_demand: { address: 0x0064, type: volt_amps, label: Total system VA demand, doc: "The apparent power, averaged over the demand period." }
  max_apparent_power_demand: { address: 0x0066, type: volt_amps, label: Maximum total system VA demand, doc: The highest such apparent power since the last reset. }
  neutral_current_demand: { address: 0x0068, type: amps, doc: "The neutral current, averaged over the demand period. Only with four wires." }
  max_neutral_current_demand: { address: 0x006A, type: amps, doc: The highest such current since the last reset. Only with four wires. }
  line_voltage: { address: 0x00C8, type: volts, count: 3, first: 1, label: Line to line volts, doc: "The voltage from line 1 to 2, from 2 to 3, and from 3 to 1. Only with three phases." }
  average_line_voltage: { address: 0x00CE, type: volts, label: Average line to line volts, doc: The mean of those three. Only with three phases. }
  neutral_current: { address: 0x00E0, type: amps, doc: The current in the neutral wire. Only with four wires. }
  voltage_thd: { address: 0x00EA, type: distortion, count: 3, first: 1, label: L/N volts THD, doc: The distortion of each voltage to neutral. Not with three wires. }
  current_thd: { address: 0x00F0, type: distortion, count: 3, first: 1, label: Current THD, doc: The distortion of each line current. }
  average_voltage_thd: { address: 0x00F8, type: distortion, label: Average line to neutral volts THD, doc: The mean distortion of the voltages to neutral. Not with three wires. }
  average_current_thd: { address: 0x00FA, type: distortion, label: Average line current THD, doc: The mean distortion of the line currents. }
  second_power_factor: { address: 0x00FE, type: f32, doc: A second total power factor. The direction of its sign is not known. }
  current_demand: { address: 0x0102, type: amps, count: 3, first: 1, doc: "The current in each line, averaged over the demand period." }
  max_current_demand: { address: 0x0108, type: amps, count: 3, first: 1, doc: The highest such current in each line since the last reset. }
  line_voltage_thd: { address: 0x014E, type: distortion, count: 3, first: 1, label: Line to line volts THD, doc: The distortion of each voltage between lines. Only with three phases. }
  average_line_voltage_thd: { address: 0x0154, type: distortion, label: Average line to line volts THD, doc: The mean of those three. Only with three phases. }
  total_energy: { address: 0x0156, type: kilowatt_hours, label: Total kwh, doc: Imported and exported active energy added up. }
  total_reactive_energy: { address: 0x0158, type: kilovar_hours, label: Total kvarh, doc: Imported and exported reactive energy added up. }
  phase_import_energy: { address: 0x015A, type: kilowatt_hours, count: 3, first: 1, label: import kwh, doc: The active energy that has come in on each phase. }
  phase_export_energy: { address: 0x0160, type: kilowatt_hours, count: 3, first: 1, label: export kWh, doc: The active energy that has gone out on each phase. }
  phase_total_energy: { address: 0x0166, type: kilowatt_hours, count: 3, first: 1, label: total kwh, doc: "Both added up, for each phase." }
  phase_import_reactive_energy: { address: 0x016C, type: kilovar_hours, count: 3, first: 1, label: import kvarh, doc: The reactive energy that has come in on each phase. }
  phase_export_reactive_energy: { address: 0x0172, type: kilovar_hours, count: 3, first: 1, label: export kvarh, doc: The reactive energy that has gone out on each phase. }
  phase_total_reactive_energy: { address: 0x0178, type: kilovar_hours, count: 3, first: 1, label: total kvarh, doc: "Both added up, for each phase." }

# 1.3.1 Holding registers
holding:
  demand_time: { address: 0x0000, type: f32, unit: min, doc: How much of the first demand period has passed. }
  demand_period:
    address: 0x0002
    type: f32
    access: rw
    default: min60
    doc: The time over which demands are averaged. Writing it starts the period again.
    enum: { 0: { name: off, doc: A demand is the present value. }, 5: min5, 8: min8, 10: min10, 15: min15, 20: min20, 30: min30, 60: min60 }
  system_voltage: { address: 0x0006, type: volts, doc: The nominal voltage. }
  system_current: { address: 0x0008, type: amps, doc: The nominal current. }
  system_type: { address: 0x000A, type: wiring, access: rw, doc: How the meter is wired. A write needs the password first; `set_system_type` sends both. }
  pulse_width: { address: 0x000C, type: f32, access: rw, default: ms100, enum: { 60: ms60, 100: ms100, 200: ms200 }, label: Pulse1 Width, doc: The length of a pulse at output 1. }
  password_lock:
    address: 0x000E
    type: f32
    default: locked
    doc: Whether the protected settings are open. A read keeps them open for another minute.
    enum: { 0: locked, 1: unlocked }
  lock: { address: 0x000E, type: f32, access: w, enum: { 0: locked }, doc: Closes the protected settings. The meter takes any write here for that. }
  line_format:
    address: 0x0012
    type: f32
    access: rw
    role: line_setting
    default: none_1_stop
    label: Network Parity Stop
    doc: Parity and stop bits. A change takes effect after a restart.
    enum: { 0: none_1_stop, 1: even_1_stop, 2: odd_1_stop, 3: none_2_stop }
  unit_id: { address: 0x0014, type: f32, access: rw, role: unit_id, min: 1, max: 247, default: 1, label: Network Node, doc: The meter's address on the bus. A change takes effect after a restart. }
  pulse_divisor:
    address: 0x0016
    type: f32
    access: rw
    label: Pulse1 Divisor
    doc: The energy for one pulse at output 1, in Wh or varh.
    enum: { 0: wh2_5, 1: wh10, 2: wh100, 3: wh1000, 4: wh10000, 5: wh100000 }
  password: { address: 0x0018, type: passcode, access: rw, default: 0, self_clearing: true, doc: Writing the password opens the protected settings for a minute. It is 0 from the factory. }
  baud_rate:
    address: 0x001C
    type: f32
    access: rw
    role: line_setting
    default: b9600
    label: Network Baud Rate
    doc: The speed of the serial line.
    enum: { 0: b2400, 1: b4800, 2: b9600, 3: b19200, 4: b38400 }
  system_power: { address: 0x0024, type: watts, doc: The nominal power. }
  pulse_energy:
    address: 0x0056
    type: f32
    access: rw
    default: export_active
    label: Pulse 1 Energy Type
    doc: Which energy the pulses at output 1 count.
    enum: { 1: import_active, 2: total_active, 4: export_active, 5: import_reactive, 6: total_reactive, 8: export_reactive }
  reset: { address: 0xF010, type: u16, access: w, enum: { 0: max_demand }, doc: Writing clears what the value names. }
  other_pulse_divisor: { address: 0xF910, type: f32, optional: true, doc: Where the sdm-modbus driver looks for the code of the pulse divisor. Use `pulse_divisor`. }
  serial_number: { address: 0xFC00, type: u32, constant: true, doc: The serial number. }

derived:
  net_energy: { formula: import_energy - export_energy, unit: kWh, doc: The active energy that has come in less that which has gone out. }

groups:
  live: { points: [voltage, current, power, total_power, total_power_factor, frequency], doc: The present measurements. }
  energy: { points: [import_energy, export_energy, import_reactive_energy, export_reactive_energy], doc: The four main counters. }
  settings: { points: [demand_period, pulse_width, pulse_divisor, pulse_energy, line_format, unit_id, baud_rate], doc: Every setting that needs no password. }

commands:
  reset_max_demand: { write: { point: reset, value: max_demand }, doc: Clears every highest demand. }
  set_system_type:
    doc: Opens the protected settings, sets the wiring, and locks them again.
    request: { wiring: { type: wiring }, password: { type: passcode, default: 0 } }
    steps: [{ write: password, argument: password }, { write: system_type, argument: wiring }, { write: lock, value: locked }]
  loopback:
    function: 0x08
    label: Return Query Data
    doc: Tests the line. The meter sends the request back.
    request: { sub_function: { type: u16, value: 0 }, data: { type: u16 } }

examples:
  - read: voltage[1]
    request: 01 04 00 00 00 02 71 CB
    reply: 01 04 04 43 66 33 34 1B 38
    value: 230.2
  - read: demand_time
    request: 01 03 00 00 00 02 C4 0B
    reply: 01 03 04 3F 80 00 00 F7 CF
    value: 1
  - write: demand_period
    value: min60
    request: 01 10 00 02 00 02 04 42 70 00 00 67 D5
    reply: 01 10 00 02 00 02 E0 08
  - call: loopback
    arguments: { data: 0xAA55 }
    request: 01 08 00 00 AA 55 5E 94
    reply: 01 08 00 00 AA 55 5E 94

errata:
  - The manual says in section 1.1 that the meter takes broadcasts, and in section 3 that it does not. The sdm-modbus driver sends every write to unit 0, whatever unit it was given. That is wrong on a bus with several devices.
  - The table of functions has 15 for writing registers. Everywhere else it is 16, which is 0x10.
  - The manual describes a setting for the word order, but gives it no address. The meter must be left at its default.
  - about: max_power_demand
    text: The manual and the driver give the unit VA. It is the highest value of a power in W.
  - about: charge
    text: The driver calls this a current in A. The manual is right that it is in Ah, between the other counters.
  - about: demand_time
    text: The manual's example reads it, but its table leaves it out.
  - about: [demand_time, demand_period]
    text: The driver gives seconds. The manual gives the period in minutes, and is right.
  - about: [password_lock, lock]
    text: The table marks it as read-only, and the text says that a write locks the meter. The text is taken to be right.
  - about: [pulse_divisor, other_pulse_divisor]
    text: The driver reads the divisor at 0xF910, with 1 Wh for code 0. The manual has it at 0x0016, with 2.5 Wh, and is taken to be right.

assumptions:
  - about: [import_power_demand, max_import_power_demand, export_power_demand, max_export_power_demand, second_power_factor, system_voltage, system_current, system_power]
    text: The manual leaves these out, and the driver reads them. They are taken to be read-only.
  - The driver reads across the gaps that are listed as readable. The manual does not say whether that is allowed.
  - The manual asks for 60 ms of silence between requests only for the models 1000 and 2000, so none is added here.
  - about: password
    text: It is described as a trigger, so that no backup holds it. Its limit of 9999 is assumed.
