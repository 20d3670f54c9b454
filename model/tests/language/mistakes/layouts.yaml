format: 1
name: layouts
holding:
  no_layout: { address: 0, type: datetime }
  no_day: { address: 10, type: datetime, layout: YY MM __ hh mm ss }
  unknown_part: { address: 20, type: date, layout: YYYY MM dd }
  month_twice: { address: 30, type: datetime, layout: YY MM DD hh MM ss }
  hour_in_date: { address: 40, type: date, layout: "YY MM DD hh" }
  odd: { address: 50, type: date, layout: YY MM DD }
  wrong_kind: { address: 60, type: date, layout: hhmm }
  no_order: { address: 70, type: datetime, layout: unix }
  on_a_number: { address: 80, type: u16, layout: hhmm }
  limited: { address: 90, type: time, layout: minutes, max: 600 }
  one_part: { address: 100, type: u16, version: dd }
  mixed: { address: 101, type: u16, version: d.xx }
  too_long: { address: 102, type: u16, version: b.b.b }
  signed: { address: 103, type: i16, version: d.dd }
  scaled: { address: 104, type: u16, version: d.dd, scale: 0.01 }
