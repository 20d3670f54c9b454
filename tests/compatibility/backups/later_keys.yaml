# Settings for `modbind restore`. Values may be edited, and lines removed.
backup_format: 1
device: later_keys
variant: small
values:
  baud: b9600
  unit_id: 1
  chemistry: lifepo4
  gain: 12.5  # dB
  tag: A
  year: 2000
  valve: { shut: true, speed: 3 }
  absorption: 14.4  # V, 吸收电压
  float: 0  # V
  duration: 0  # min
  clock: "2026-12-21T14:30:45"
  start: "05:30"
  stop: "00:00"
  serviced: "2000-01-01T00:00:00Z"
  built: "2000-01-01"
  current: 5.5  # A
  slot[1].from: "00:00"
  slot[1].power: 0  # W
  slot[2].from: "00:00"
  slot[2].power: 100  # W
  slot[3].from: "00:00"
  slot[3].power: 0  # W
  target: 1500  # W
  protection.low: 0
  protection.high: 2
  heater: false
# The bytes that the device held, where a value above does not tell them all or is undocumented.
# They are restored unless that value is edited.
as_read:
  valve: "81 31"
