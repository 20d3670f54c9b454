# yaml-language-server: $schema=../schema/modbind.schema.json
format: 1
name: emd_2a2q
title: EMD-2A2Q analog transmitter
vendor: 南京英雷科电子技术有限公司
manual: Modbus RTU 数据采集变送器, annex 1
doc: |
  Two analog inputs and two relays on RS-485, for a DIN rail.

  Model-transcribed from the manual. It has not run on hardware.

variants:
  voltage:
    label: EMD-2A2Q-V
    doc: Measures 0 to 10 V.
  current:
    label: EMD-2A2Q-I
    doc: Measures 0 to 20 mA.
    types:
      reading: { unit: mA, max: 20 }
    holding:
      calibration_level: { unit: mA }
    assumptions:
      - about: calibration_level
        text: The manual speaks only of a calibration voltage. The current model is taken to calibrate in mA.

link: { serial: 9600 8N1, unit_id: 1, unit_ids: 1-32, frame_gap: 10ms }

protocol:
  functions: [0x01, 0x03, 0x05, 0x06, 0x0F, 0x10]
  exceptions:
    0x01: { meaning: illegal function, label: 非法功能 }
    0x02: { meaning: illegal data address, label: 非法数据地址 }
    0x03: { meaning: illegal data value, label: 非法数据值 }
    0x04: { meaning: device failure, label: 从站设备故障, doc: "A hardware fault, or a framing or parity error." }
    0x08: { meaning: CRC error, label: CRC校验错误, doc: Usually bad wiring or electrical noise. The standard gives this code another meaning. }

types:
  reading: { type: u16, scale: 0.01, unit: V, min: 0, max: 10, doc: The level at an analog input. }

# Table 2: 16-bit registers
holding:
  version: { address: 0, type: u16, label: 产品版本号, doc: The product's version number. }
  unit_id:
    address: 1
    type: u16
    access: rw
    min: 1
    max: 32
    default: 1
    role: unit_id
    label: Modbus 地址
    doc: >
      The transmitter's address on the bus. If it is unknown, set it by a broadcast, which gets no reply.
      Take every other device off the bus first, or they change their addresses too.
  baud_rate:
    address: 2
    type: u16
    access: rw
    role: line_setting
    default: b9600
    label: 通讯波特率
    doc: The speed of the serial line.
    enum: { 0: b2400, 1: b4800, 2: b9600, 3: b19200, 4: b38400 }
  parity:
    address: 3
    type: u16
    access: rw
    role: line_setting
    default: none
    label: 奇偶校验
    doc: The parity of the serial line.
    enum:
      0: { name: none, label: 无校验 }
      1: { name: odd, label: 奇校验 }
      2: { name: even, label: 偶校验 }
  calibration_level: { address: 4, type: u16, access: rw, scale: 0.01, unit: V, default: 5, label: 校准电压, doc: The level that the inputs are fed during calibration. }
  actions:
    address: 5
    type: u16
    access: rw
    default: 0
    doc: Setting a bit starts its action. The transmitter clears the bit when it has finished.
    flags:
      0: { name: zero, self_clearing: true, label: 模拟信号校零, doc: Takes the present level as zero. Disconnect both inputs first. }
      1: { name: calibrate, self_clearing: true, label: 模拟量校准, doc: Calibrates the inputs. Feed both the calibration level first. }
      2: { name: factory_reset, self_clearing: true, label: 恢复出厂默认参数, doc: Puts every setting back to its default. }
  channel: { address: 6, type: reading, count: 2, first: 1, label: 模拟量值, doc: The level measured at each analog input. }

# Table 2: single bits
coils:
  relay: { address: 8, count: 2, first: 1, access: rw, default: false, label: 线圈地址, doc: The relays OUT1 and OUT2. True is energised. }

groups:
  status: { points: [channel, relay], doc: Both inputs and both relays. }
  settings: { points: [version, unit_id, baud_rate, parity, calibration_level], doc: The version and every setting. }

commands:
  zero: { write: { point: actions, value: [zero] }, label: 校零, doc: Takes the present level as zero. Disconnect both inputs first. }
  calibrate: { write: { point: actions, value: [calibrate] }, label: 校准, doc: Calibrates the inputs. Feed both the calibration level first. }
  factory_reset: { write: { point: actions, value: [factory_reset] }, label: 恢复出厂默认参数, doc: Puts every setting back to its default. }

examples:
  - doc: Unit 6 becomes unit 1.
    write: unit_id
    value: 1
    request: 06 06 00 01 00 01 18 7D
    reply: 06 06 00 01 00 01 18 7D
  - doc: A transmitter whose address is unknown becomes unit 1.
    write: unit_id
    value: 1
    request: 00 06 00 01 00 01 18 1B
  - read: channel[1]
    request: 01 03 00 06 00 01 64 0B
    reply: 01 03 02 03 67 F9 5E
    value: 8.71
  - write: relay[1]
    value: true
    request: 01 05 00 08 FF 00 0D F8
    reply: 01 05 00 08 FF 00 0D F8
  - write: relay[2]
    value: false
    request: 01 05 00 09 00 00 1D C8
    reply: 01 05 00 09 00 00 1D C8
  - read: relay[1]
    request: 01 01 00 08 00 01 7C 08
    reply: 01 01 01 01 90 48
    value: true
  - read: relay[2]
    request: 01 01 00 09 00 01 2D C8
    reply: 01 01 01 00 51 88
    value: false

errata:
  - about: baud_rate
    text: The manual gives the range as 0 to 3, but lists 4 (38400 baud) here and in its specifications. 4 is accepted.
  - about: relay
    text: The table of functions is in hexadecimal, but has 15 for writing several coils. That is decimal; the function is 0x0F.

assumptions:
  - about: calibration_level
    text: The manual gives no scale. Its default of 500 suggests hundredths, like the inputs.
  - about: channel
    text: The range is that of the standard models. The vendor also builds other ranges to order. The value is taken as unsigned.
  - about: [baud_rate, parity]
    text: The manual does not say when a change takes effect. Expect to reopen the port with the new settings.
  - The manual gives no reply timeout and no limit on the size of a request, so the defaults apply.
