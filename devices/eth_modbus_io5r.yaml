# yaml-language-server: $schema=../schema/modbind.schema.json
format: 1
name: eth_modbus_io5r
title: ETH-MODBUS-IO5R I/O module and gateway
vendor: Amsamotion
manual: ETH-MODBUS-IO5R 模块产品手册 V1.0
doc: |
  Five isolated inputs and five relays on Modbus TCP, for one client at a time. Units 0 and 1 are the
  module itself. Requests for any other unit go out of its RS-485 port as Modbus RTU, so other devices can
  share the connection. TCP port 8866 is a plain byte pipe to the RS-232 port. Neither port number can be changed.

  The settings are kept in flash, which wears: do not write them often. Holding the reset button for 5 s
  restores the factory settings.

  Model-transcribed from the manual. It has not run on hardware.

link: { tcp_port: 502, unit_id: 1, forwards: 2-255, quirks: [long_mbap_length] }

protocol:
  functions: [0x01, 0x02, 0x03, 0x05, 0x06, 0x0F, 0x10]
  whole: { holding: [0x00-0x0F] }

types:
  serial_settings:
    type: u16
    doc: The settings of a serial port.
    fields:
      baud_rate: { bits: 15-12, label: 波特率, enum: { 0: b4800, 1: b9600, 2: b19200, 3: b38400, 4: b43000, 5: b56000, 6: b57600, 7: b115200 } }
      data_bits: { bits: 11-8, label: 数据位, enum: { 0: eight, 1: nine } }
      stop_bits: { bits: 7-4, label: 停止位, enum: { 0: one, 1: one_and_a_half, 2: two } }
      parity: { bits: 3-0, label: 奇偶校验位, enum: { 0: none, 1: odd, 2: even } }

# 5.1 Digital inputs
discrete:
  input: { address: 0x00, count: 5, first: 1, label: 输入通道, doc: The inputs I0.0 to I0.4. True is active. }

# 5.2 Digital outputs
coils:
  relay: { address: 0x00, count: 5, first: 1, access: rw, label: 输出通道, doc: The relays Q0.0 to Q0.4. True closes the contact. }

# 5.3 System parameters. 0x06 and 0x07 are reserved.
holding:
  filter_period: { address: 0x00, type: u16, access: rw, label: 滤波输入周期, doc: The period of the input filter. }
  filter_count: { address: 0x01, type: u16, access: rw, label: 滤波输入次数, doc: The number of samples in the input filter. }
  unit_id: { address: 0x02, type: u16, default: 1, label: 本机地址配置, doc: The module's own unit id. }
  rs485:
    address: 0x03
    type: serial_settings
    access: rw
    role: line_setting
    default: { baud_rate: b9600, data_bits: eight, stop_bits: one, parity: none }
    label: 485 通信参数
    doc: The settings of the RS-485 port. They must match those of the devices behind it.
  frame_end_time: { address: 0x04, type: u16, access: rw, label: 帧结束时间, doc: The time that marks the end of a frame. }
  input_display_mode: { address: 0x05, type: u16, access: rw, label: 离散输入显示模式切换, doc: Selects how the inputs are displayed. }
  bus_mode: { address: 0x08, type: u16, label: 总线模式, doc: The bus mode. }
  ip_address: { address: 0x09, type: ipv4, access: rw, default: 192.168.1.12, write_function: 0x10, label: 本机 IP, doc: The module's IP address. }
  mac_address: { address: 0x0B, type: mac, label: 本机 MAC, doc: The module's Ethernet address. }
  rs232:
    address: 0x0E
    type: serial_settings
    access: rw
    role: line_setting
    default: { baud_rate: b115200, data_bits: eight, stop_bits: one, parity: none }
    label: 232 通信参数
    doc: The settings of the RS-232 port.

groups:
  status: { points: [input, relay], doc: Every input and every relay. }
  settings:
    points: [filter_period, filter_count, unit_id, rs485, frame_end_time, input_display_mode, bus_mode, ip_address, mac_address, rs232]
    label: 系统参数
    doc: The whole parameter block.

examples:
  # 6.2 and 6.3
  - read: input
    framing: tcp
    request: 00 06 00 00 00 06 01 02 00 00 00 05
    reply: 00 06 00 00 00 04 01 02 01 00
    value: [false, false, false, false, false]
  - read: relay
    framing: tcp
    request: 00 01 00 00 00 06 01 01 00 00 00 05
    reply: 00 01 00 00 00 04 01 01 01 00
    value: [false, false, false, false, false]

  # 6.4
  - write: relay[2]
    value: false
    framing: tcp
    request: 31 A6 00 00 00 06 01 05 00 01 00 00
    reply: 31 A6 00 00 00 06 01 05 00 01 00 00
    erratum: The manual says that this turns channel 1 off. Address 1 is channel 2.
  - write: relay[2]
    value: true
    framing: tcp
    request: 31 A6 00 00 00 06 01 05 00 01 FF 00
    reply: 31 A6 00 00 00 06 01 05 00 01 FF 00
    erratum: The manual says that this turns channel 1 on. Address 1 is channel 2.

  # 6.5
  - write: relay
    value: [true, true, true, true, true]
    framing: tcp
    request: 31 A6 00 00 00 08 01 0F 00 00 00 05 01 1F
    reply: 31 A6 00 00 00 08 01 0F 00 00 00 05
  - write: relay
    value: [false, false, false, false, false]
    framing: tcp
    request: 31 A6 00 00 00 08 01 0F 00 00 00 05 01 00
    reply: 31 A6 00 00 00 08 01 0F 00 00 00 05
    erratum: The manual says that this turns channel 1 on. It turns every channel off.

  # 6.6
  - read: settings
    framing: tcp
    request: 00 17 00 00 00 06 01 03 00 00 00 10
    reply: 00 17 00 00 00 23 01 03 20 00 64 00 01 00 01 10 00 00 00 00 00 00 00 00 00 01 90 C0 A8 01 0C 03 35 02 00 00 00 20 00 00 00
    value:
      filter_period: 100
      filter_count: 1
      unit_id: 1
      rs485: { baud_rate: b9600, data_bits: eight, stop_bits: one, parity: none }
      frame_end_time: 0
      input_display_mode: 0
      bus_mode: 400
      ip_address: 192.168.1.12
      mac_address: "03:35:02:00:00:00"
      rs232: { baud_rate: b19200, data_bits: eight, stop_bits: one, parity: none }
    erratum: The manual prints 33 data bytes for a count of 32. Without one of the zeros before 01 90, the reply holds the factory IP address.

  # 6.7
  - write: ip_address
    value: 192.168.1.18
    framing: tcp
    request: 00 00 00 00 00 0B 01 10 00 09 00 02 04 C0 A8 01 12
    reply: 00 00 00 00 00 06 01 10 00 09 00 02
    erratum: The manual's table of the reply gives the start as 00 0E. Its example's 00 09 is right.

  # 6.9 and 6.10
  - write: rs485
    value: { baud_rate: b9600, data_bits: eight, stop_bits: one, parity: none }
    framing: tcp
    request: 00 00 00 00 00 06 01 06 00 03 10 00
    reply: 00 00 00 00 00 06 01 06 00 03 10 00
  - write: rs232
    value: { baud_rate: b19200, data_bits: eight, stop_bits: one, parity: none }
    framing: tcp
    request: 00 00 00 00 00 06 01 06 00 0E 20 00
    reply: 00 00 00 00 00 06 01 06 00 0E 20 00
    erratum: The text under this frame speaks of 10 00 and of RS-485. The frame is right.

errata:
  - about: relay
    text: >
      The manual's replies to function 0F announce 8 bytes, and 6 follow. The firmware may really do that,
      so both lengths are accepted.
  - about: ip_address
    text: The register table gives function 06, but section 6.7 allows only function 10. Section 6.7 is followed.
  - about: [unit_id, bus_mode]
    text: >
      The register table allows function 06, but sections 6.11 and 6.12 say that a change is not supported. It is read-only
      here. Section 6.12 speaks of holding on a bus error, which is taken to be the bus mode.
  - about: rs232
    text: >
      The default is 115200 baud, though the example dump shows 19200. The specifications start at 1200 baud,
      but the register has no code below 4800.
  - about: [rs485, rs232]
    text: The register has a code for 9 data bits, but chapters 9 and 10 say that 8 is fixed. The code is kept.
  - about: [rs485, rs232]
    text: Sections 6.9 and 6.10 call this register the IP address. The register table is followed.
  - The specifications give 2 to 254 for the units behind the gateway, and chapter 10 gives 2 to 255. Chapter 10 is followed.
  - The table of the function 03 reply gives its byte count two bytes. It has one, as in the example.

assumptions:
  - about: [filter_period, filter_count, frame_end_time, input_display_mode, bus_mode]
    text: The manual gives only the name, with no unit, range or default. It is a raw number here.
  - The parameter block has 16 registers and the table names 15. The last, 0x0F, is taken to be reserved.
  - The manual gives no reply timeout and no exception codes, so the defaults apply.
