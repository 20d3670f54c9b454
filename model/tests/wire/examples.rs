//! Examples are held against the operations that clients run.

use modbind_model::load::load_text;

const CHARGER: &str = "format: 1
name: charger
protocol:
  write_whole: { holding: [16-18] }
  mirrors: [{ of: { holding: 16-18 }, at: { input: 0x100 } }]
holding:
  lock: { address: 0x600, type: u16, access: w, enum: { 1234: open } }
  page: { address: 1, type: u16, access: rw }
  state: { address: 2, type: u16, enum: { 0: idle, 1: charging } }
  places: { address: 3, type: u16, default: 1 }
  level: { address: 4, type: u16, access: rw, scale_register: places, scales: { 0: 1, 1: 0.1 } }
  limit: { address: 5, type: u16, access: rw, before_write: [{ write: lock, value: open }] }
  yesterday: { address: 8, type: u16, before_read: [{ write: page, value: 1 }] }
  boost: { address: 16, type: u16, access: rw, scale: 0.01 }
  float: { address: 17, type: u16, access: rw, scale: 0.01 }
  time: { address: 18, type: u16, access: rw }
derived:
  margin: { formula: boost - float, unit: V }
groups:
  charging: [boost, float, time]
  summary: [time, margin]
commands:
  erase: { function: 0x41, reply: { status: { type: u8, value: 1 } } }
  read_log: { function: 0x44, reply: { text: { type: string, length: u8 } } }
  start: { steps: [{ call: erase }, { expect: state, value: charging }, { write: page, value: 0 }] }
examples:
  - ";

fn errors(example: &str) -> Vec<String> {
    let report = load_text(
        "charger.yaml",
        &format!("{CHARGER}{}", example.replace('#', "XX XX")),
    );
    let errors = report.diagnostics.iter();
    errors.map(|error| error.message.clone()).collect()
}

const VOLTAGES: &str = "request: 01 03 0010 0002 #, reply: 01 03 04 05A0 0564 #";
const START: &str = "call: start, requests: [01 41 #, 01 03 0002 0001 #, 01 06 0001 0000 #]";

#[test]
fn right_examples_pass_and_each_fails_with_one_change() {
    let derived = format!("{{ read: margin, {VOLTAGES}, value: 0.6 }}");
    let answered =
        format!("{{ {START}, replies: [01 41 01 #, 01 03 02 0001 #, 01 06 0001 0000 #] }}");
    let unanswered = format!("{{ {START} }}");
    for (example, right, wrong, cause) in [
        (
            &*derived,
            "0.6 }",
            "0.61 }",
            "reads `margin` in this reply as 0.6 V",
        ),
        (
            "{ read: summary, request: 01 03 0010 0003 #, reply: 01 03 06 05A0 0564 0078 #, value: { time: 120, margin: 0.6 V } }",
            "0.6 V",
            "null",
            "reads `margin`",
        ),
        (
            "{ write: charging, value: { time: 120, boost: 14.4, float: 13.8 }, request: 01 10 0010 0003 06 05A0 0564 0078 # }",
            "time: 120, ",
            "",
            "needs 2 requests",
        ),
        (
            "{ write: float, value: 13.8, requests: [01 03 0010 0003 #, 01 10 0010 0003 06 05A0 0564 0078 #], \
             replies: [01 03 06 05A0 0000 0078 #, 01 10 0010 0003 #] }",
            "05A0 0000",
            "05A1 0000",
            "does not reproduce this request",
        ),
        (
            "{ write: limit, value: 7, requests: [01 06 0600 04D2 #, 01 06 0005 0007 #] }",
            "01 06 0600 04D2 #, ",
            "",
            "needs 2 requests",
        ),
        (
            "{ write: level, value: 5.5, request: 01 06 0004 0037 # }",
            "0037",
            "0005",
            "does not reproduce",
        ),
        (
            "{ read: level, request: 01 03 0003 0002 #, reply: 01 03 04 0001 04D2 #, value: 123.4 }",
            "0001 04D2",
            "0002 04D2",
            "not listed under `scales`",
        ),
        (
            "{ read: yesterday, requests: [01 06 0001 0001 #, 01 03 0008 0001 #], replies: [01 06 0001 0001 #, 01 03 02 002A #], value: 42 }",
            "42",
            "41",
            "as 42",
        ),
        (
            "{ read: boost, mirrored: true, request: 01 04 0100 0001 # }",
            "boost",
            "state",
            "no mirror holds holding 2-2",
        ),
        (
            "{ call: read_log, request: 01 44 #, reply: 01 44 02 41 42 #, value: AB }",
            "02 41",
            "03 41",
            "wrong length",
        ),
        (
            "{ call: erase, request: 01 41 #, reply: 01 41 01 # }",
            "41 01",
            "41 07",
            "is always 1, found 7",
        ),
        (
            &*answered,
            "02 0001 #, 01 06 0001 0000 #] }",
            "02 0000 #, 01 06 0001 0000 #] }",
            "reports 0, not 1",
        ),
        (&*unanswered, "0001 0000", "0001 0001", "does not reproduce"),
    ] {
        assert_eq!(errors(example), [""; 0], "{example}");
        assert!(example.contains(right));
        let errors = errors(&example.replacen(right, wrong, 1));
        assert!(
            errors.len() == 1 && errors[0].contains(cause),
            "{example}: {errors:?}"
        );
    }
}
