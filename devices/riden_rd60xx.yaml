# yaml-language-server: $schema=../schema/modbind.schema.json
format: 1
name: riden_rd60xx
title: Riden RD60xx bench power supply
vendor: Riden
manual: The register list of the rd6006 driver (github.com/Baldanos/rd6006). There is no vendor document.
doc: |
  An adjustable DC supply for up to 60 V, with a USB serial port. The models differ in their greatest current,
  and in the size of its steps, so choose the right variant or let it be detected.

  Model-transcribed from the register list, and checked against the rd6006 driver on the simulator. It has not
  run on hardware.

variants:
  rd6006:
    label: RD6006
    doc: Up to 6 A, in steps of 1 mA.
    identified_by: { model: 60060-60064 }
  rd6012:
    label: RD6012
    doc: Up to 12 A, in steps of 10 mA.
    identified_by: { model: 60120-60124 }
    types: { amps: { scale: 0.01 }, set_amps: { max: 12 } }
  rd6018:
    label: RD6018
    doc: Up to 18 A, in steps of 10 mA.
    identified_by: { model: 60180-60189 }
    types: { amps: { scale: 0.01 }, set_amps: { max: 18 } }
  rd6024:
    label: RD6024
    doc: Up to 24 A, in steps of 10 mA.
    identified_by: { model: 60240-60249 }
    types: { amps: { scale: 0.01 }, set_amps: { max: 24 } }

link: { serial: 115200 8N1, unit_id: 1 }

protocol:
  word_order: high_first
  functions: [0x03, 0x10]
  readable: { holding: [0-119] }

types:
  volts: { type: u16, scale: 0.01, unit: V, doc: A voltage. }
  amps: { type: u16, scale: 0.001, unit: A, doc: A current. }
  set_volts: { type: volts, max: 60, doc: A voltage that the output can be set to. }
  set_amps: { type: amps, max: 6, doc: A current that the output can be limited to. }

holding:
  # Identity
  model: { address: 0, type: u16, constant: true, label: ID, doc: "Ten times the model's number, plus one digit: 60062 is an RD6006." }
  serial_number: { address: 1, type: u32, constant: true, doc: The serial number. }
  firmware: { address: 3, type: u16, version: d.dd, constant: true, doc: The version of the firmware. }

  # The temperature inside
  internal:
    doc: The sensor inside the supply, as a sign and a size. `temperature` joins the two.
    points:
      is_negative: { address: 4, type: bool, doc: It is below 0 °C. }
      celsius: { address: 5, type: u16, unit: °C, doc: The temperature without its sign. }
      is_negative_fahrenheit: { address: 6, type: bool, doc: It is below 0 °F. }
      fahrenheit: { address: 7, type: u16, unit: °F, doc: The temperature without its sign. }

  # The output
  voltage_setpoint: { address: 8, type: set_volts, access: rw, label: Voltage set value, doc: The voltage that the output holds. }
  current_limit: { address: 9, type: set_amps, access: rw, label: Current set value, doc: The most current that the output gives. }
  voltage: { address: 10, type: volts, label: Voltage display value, doc: The voltage at the output. }
  current: { address: 11, type: amps, label: Current display value, doc: The current through the output. }
  power: { address: 12, type: u32, scale: 0.01, unit: W, label: Power display value, doc: The power at the output. }
  input_voltage: { address: 14, type: volts, label: Voltage input, doc: The voltage that feeds the supply. }
  keypad_locked: { address: 15, type: bool, label: Keypad lock, doc: The keys on the front are locked. }
  protection: { address: 16, type: u16, enum: { 0: none, 1: over_voltage, 2: over_current }, label: Protection status, doc: Which protection has switched the output off. }
  regulation: { address: 17, type: u16, enum: { 0: constant_voltage, 1: constant_current }, label: CV/CC, doc: Which of the two settings limits the output now. }
  output_enabled: { address: 18, type: bool, access: rw, label: Output enable, doc: True switches the output on. }
  recall_preset: { address: 19, type: u16, access: rw, max: 9, self_clearing: true, label: Change preset, doc: Writing a preset's number makes its settings the present ones. }

  # Charging a battery
  battery_mode: { address: 32, type: bool, label: Battery mode active, doc: A battery is connected to the charging terminal. }
  battery_voltage: { address: 33, type: volts, doc: The voltage at the charging terminal. }
  external:
    doc: The plug-in probe, as a sign and a size. `probe_temperature` joins the two.
    points:
      is_negative: { address: 34, type: bool, doc: It is below 0 °C. }
      celsius: { address: 35, type: u16, unit: °C, doc: The temperature without its sign. }
      is_negative_fahrenheit: { address: 36, type: bool, doc: It is below 0 °F. }
      fahrenheit: { address: 37, type: u16, unit: °F, doc: The temperature without its sign. }
  charge: { address: 38, type: u32, scale: 0.001, unit: Ah, label: Ah, doc: The charge that the output has given. }
  energy: { address: 40, type: u32, scale: 0.001, unit: Wh, label: Wh, doc: The energy that the output has given. }

  # The clock
  clock: { address: 48, type: datetime, layout: YYYY __ MM __ DD __ hh __ mm __ ss, access: rw, doc: The date and time on the display. }

  # Calibration data
  commit_calibration: { address: 54, type: u16, access: rw, unchecked: true, self_clearing: true, label: Commit calibration registers to NVRAM, doc: Stores the calibration for good. }
  calibration:
    doc: The factory's corrections. Wrong values make the output differ from its settings.
    points:
      output_voltage_zero: { address: 55, type: u16, access: rw, unchecked: true, doc: The offset of the set voltage. }
      output_voltage_scale: { address: 56, type: u16, access: rw, unchecked: true, doc: The gain of the set voltage. }
      measured_voltage_zero: { address: 57, type: u16, access: rw, unchecked: true, label: Back Voltage Zero, doc: The offset of the measured voltage. }
      measured_voltage_scale: { address: 58, type: u16, access: rw, unchecked: true, label: Back Voltage Scale, doc: The gain of the measured voltage. }
      output_current_zero: { address: 59, type: u16, access: rw, unchecked: true, doc: The offset of the set current. }
      output_current_scale: { address: 60, type: u16, access: rw, unchecked: true, doc: The gain of the set current. }
      measured_current_zero: { address: 61, type: u16, access: rw, unchecked: true, label: Back Current Zero, doc: The offset of the measured current. }
      measured_current_scale: { address: 62, type: u16, access: rw, unchecked: true, label: Back Current Scale, doc: The gain of the measured current. }

  # Settings
  options:
    doc: The choices of the settings menu.
    points:
      confirm_recall: { address: 66, type: bool, access: rw, label: Take ok, doc: Asks before a preset is recalled. }
      output_on_recall: { address: 67, type: bool, access: rw, label: Take out, doc: Switches the output on when a preset is recalled. }
      output_on_start: { address: 68, type: bool, access: rw, label: Boot pow, doc: Switches the output on at power-up. }
      buzzer: { address: 69, type: bool, access: rw, doc: Beeps when a key is pressed. }
      logo: { address: 70, type: bool, access: rw, doc: Shows the logo at power-up. }
      language: { address: 71, type: u16, access: rw, unchecked: true, doc: The number of the display's language. }
      backlight: { address: 72, type: u16, access: rw, doc: The brightness of the display. }

  # Presets M0 to M9
  preset:
    address: 80
    count: 10
    doc: Stored settings. The two protections of preset 0 are those in force.
    points:
      voltage: { address: 0, type: set_volts, access: rw, label: V, doc: The voltage that the output holds. }
      current: { address: 1, type: set_amps, access: rw, label: A, doc: The most current that the output gives. }
      over_voltage: { address: 2, type: volts, access: rw, label: OVP, doc: The output switches off above this voltage. }
      over_current: { address: 3, type: amps, access: rw, label: OCP, doc: The output switches off above this current. }

derived:
  temperature: { formula: "if(internal.is_negative, -internal.celsius, internal.celsius)", unit: °C, doc: The temperature inside the supply. }
  temperature_fahrenheit: { formula: "if(internal.is_negative_fahrenheit, -internal.fahrenheit, internal.fahrenheit)", unit: °F, doc: The temperature inside the supply. }
  probe_temperature: { formula: "if(external.is_negative, -external.celsius, external.celsius)", unit: °C, doc: The temperature at the plug-in probe. }
  probe_temperature_fahrenheit: { formula: "if(external.is_negative_fahrenheit, -external.fahrenheit, external.fahrenheit)", unit: °F, doc: The temperature at the plug-in probe. }

groups:
  identity: { points: [model, serial_number, firmware], doc: Which supply this is. }
  setpoints: { points: [voltage_setpoint, current_limit], doc: Both settings of the output. One request writes them. }
  status: { points: [voltage, current, power, input_voltage, protection, regulation, output_enabled, temperature], doc: What the output does now. }
  charging: { points: [battery_mode, battery_voltage, charge, energy, probe_temperature], doc: How far a battery has been charged. }

examples:
  - doc: The first request of the rd6006 driver. The reply is made up, for an RD6006 with firmware 1.28.
    read: identity
    request: 01 03 00 00 00 04 XX XX
    reply: 01 03 08 EA 9E 00 00 30 39 00 80 XX XX
    value: { model: 60062, serial_number: 12345, firmware: "1.28" }
  - doc: What the rd6006 driver sends for 12.5 V.
    write: voltage_setpoint
    value: 12.5
    request: 01 10 00 08 00 01 02 04 E2 XX XX

errata:
  - about: power
    text: The driver's status report shows register 12 as a charge in Ah, and register 13 alone as the power. The register list and the driver's own `measpower` take both as one number, and they are right.
  - about: battery_voltage
    text: The driver's `battvoltage` gives the raw number. Its status report divides that by 100, which is right.
  - about: model
    text: The driver takes every model that it does not know for an RD6006. That is wrong for the RD6006P and RD6012P, which have finer steps. They fit no variant here.

assumptions:
  - The list gives no scales, no access and no line settings. They are the driver's. It writes with function 10 only, and reads across the empty rows.
  - about: model
    text: The ranges are those of other open drivers for these supplies. The rd6006 driver looks only at the first four digits.
  - about: [voltage_setpoint, current_limit, preset]
    text: The limits are the ratings in the model's name. The protections and the backlight have no known limits.
  - about: [options, recall_preset, calibration, commit_calibration]
    text: The list gives only their names. What they do is taken from those, and they are taken to be writable. The value that stores the calibration is not known.
  - about: clock
    text: The driver writes one register at a time. A write of all six is taken to work too, and cannot leave half a date behind.
