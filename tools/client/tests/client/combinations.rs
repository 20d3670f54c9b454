//! Steps, pages, scale registers, overlays and `write_whole`, where they meet.

use modbind_client::{Description, Value};

use crate::bank::device;

const PAGES: &str = "
holding:
  page: { address: 1, type: u16, access: rw }
  save: { address: 2, type: u16, access: w }
  m0:
    before_read: [{ write: page, value: 0 }]
    before_write: [{ write: page, value: 0 }]
    after_write: [{ write: save, value: 1 }]
    points: { a: { address: 16, type: u16, access: rw } }
  m1:
    before_read: [{ write: page, value: 1 }]
    before_write: [{ write: page, value: 1 }]
    after_write: [{ write: save, value: 1 }]
    points: { a: { address: 16, type: u16, access: rw } }
  m2:
    before_write: [{ write: page, value: 2 }]
    points: { a: { address: 20, type: u16, access: w }, b: { address: 22, type: u16, access: w } }
";

fn refusal(sections: &str) -> String {
    Description::from_yaml(&format!("format: 1\nname: test\n{sections}"))
        .unwrap_err()
        .to_string()
}

#[test]
fn a_page_is_selected_again_after_a_write_to_its_register() {
    let (device, bank) = device(PAGES);
    device
        .write_many([("m2.a", 5), ("page", 1), ("m2.b", 6)])
        .unwrap();
    assert_eq!(
        bank.requests(),
        [
            "06 0001 0002",
            "06 0014 0005",
            "06 0001 0001",
            "06 0001 0002",
            "06 0016 0006"
        ]
        .map(spaced)
    );
}

#[test]
fn each_page_is_committed() {
    let (device, bank) = device(PAGES);
    device.write_many([("m0.a", 5), ("m1.a", 6)]).unwrap();
    let expected = [
        "06 0001 0000",
        "06 0010 0005",
        "06 0002 0001",
        "06 0001 0001",
        "06 0010 0006",
        "06 0002 0001",
    ];
    assert_eq!(bank.requests(), expected.map(spaced));
}

#[test]
fn a_state_is_not_written_back_as_the_command_at_its_address() {
    let (device, bank) = device(
        "protocol: { write_whole: { holding: [0-1] } }
holding:
  status: { address: 0, type: u16 }
  control: { address: 0, type: u16, access: w }
  speed: { address: 1, type: u16, access: rw }",
    );
    assert!(
        device
            .write("speed", 5)
            .unwrap_err()
            .to_string()
            .contains("write-only point")
    );
    device.write_many([("control", 0), ("speed", 5)]).unwrap();
    assert_eq!(bank.requests(), [spaced("10 0000 0002 04 0000 0005")]);
}

#[test]
fn two_changes_of_one_register_in_a_whole_range_are_both_sent() {
    let (device, bank) = device(
        "protocol: { write_whole: { holding: [0-1] } }
holding:
  cfg: { address: 0, type: u16, access: rw, fields: { x: { bits: 3-0 }, y: { bits: 7-4 } } }
  speed: { address: 1, type: u16, access: rw }",
    );
    device
        .write_many([("cfg.x", 1), ("speed", 5), ("cfg.y", 2)])
        .unwrap();
    assert_eq!(bank.writes(), [spaced("10 0000 0002 04 0021 0005")]);
}

const OVERLAYS: &str = "
protocol: { word_order: high_first }
holding:
  m: { address: 4, type: u16, access: rw }
  e: { address: 5, type: i16, access: rw }
  both: { address: 4, type: u32, access: rw, overlay: true }
  v: { address: 6, type: u16, access: rw, scale_register: e }
groups: { g: [both, v] }
";

#[test]
fn a_scale_is_not_changed_through_an_overlay_beside_its_value() {
    let (device, bank) = device(OVERLAYS);
    assert!(
        device
            .write("g", r#"{"both": 1, "v": 50}"#)
            .unwrap_err()
            .to_string()
            .contains("overlays its scale register")
    );
    assert_eq!(bank.writes(), [""; 0]);
}

#[test]
fn a_restore_writes_an_overlaid_register_once() {
    let (device, bank) = device(OVERLAYS);
    let backup = device.backup(&["m", "e", "both"]).unwrap();
    bank.set(4, "0009");
    device.restore(&backup).unwrap();
    assert_eq!(bank.writes(), [spaced("06 0004 0000")]);
}

const COMMANDS: &str = "
holding:
  e: { address: 0, type: i16, access: rw }
  v: { address: 1, type: u16, access: rw, scale_register: e, max: 100, before_write: [{ write: lock, value: 1234 }] }
  run: { address: 9, type: u16, access: rw }
  lock: { address: 0x600, type: u16, access: w }
commands:
  set: { request: { x: { type: u16 } }, steps: [{ write: v, argument: x }] }
  start: { request: { x: { type: u16 } }, steps: [{ write: run, value: 1 }, { write: e, value: 0 }, { write: v, argument: x }] }
  half: { steps: [{ write: run, value: 1 }, { write: v, value: 0.5 }] }
";

#[test]
fn no_read_comes_between_a_step_and_its_unlocking() {
    let (device, bank) = device(COMMANDS);
    device.call("set", Value::map([("x", 5)])).unwrap();
    assert!(
        bank.requests()
            .ends_with(&["06 0600 04D2", "06 0001 0005"].map(spaced))
    );
}

#[test]
fn a_command_does_not_start_with_a_value_that_a_later_step_must_refuse() {
    let (device, bank) = device(COMMANDS);
    device.call("start", Value::map([("x", 500)])).unwrap_err();
    device.call("half", ()).unwrap_err();
    assert_eq!(bank.writes(), [""; 0]);
}

#[test]
fn steps_that_would_change_a_points_scale_or_page_are_refused() {
    let scale = "holding:
  e: { address: 0, type: i16, access: rw }
  v: { address: 1, type: u16, access: rw, scale_register: e, before_write: [{ write: e, value: 1 }] }";
    assert!(refusal(scale).contains("change its scale register `e`"));
    let page = "holding:
  page: { address: 1, type: u16, access: rw }
  lock: { address: 16, type: u16, access: w, before_write: [{ write: page, value: 9 }] }
  a: { address: 16, type: u16, access: w, before_write: [{ write: page, value: 0 }, { write: lock, value: 1 }] }";
    assert!(refusal(page).contains("the steps of `lock` change `page`"));
}

#[test]
fn neighbours_in_any_order_count_as_one_write() {
    let backwards = "holding:
  v: { addresses: [1, 0], type: u32, word_order: high_first, access: rw, write_function: 0x06 }";
    assert!(refusal(backwards).contains("function 0x06 writes one register"));
}

/// A PDU as the bank records it.
fn spaced(pdu: &str) -> String {
    modbind_model::wire::hex(&modbind_model::wire::parse_hex(pdu).unwrap())
}
