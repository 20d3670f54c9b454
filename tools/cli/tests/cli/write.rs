//! `modbind write`.

use modbind_runtime::Table;
use modbind_simulator::Fault;

use crate::bench::{Bench, HEATER, folder};

#[test]
fn values_are_written_in_the_order_given() {
    let bench = Bench::new();
    let outcome = bench.run("write heater.yaml mode=eco setpoint=-1.5 fan=boost zone[2].gain=-1");
    outcome
        .exits(0)
        .prints("written: mode = eco\nwritten: setpoint = -1.5 °C\n");
    let requests = [
        "06 00 21 00 02",
        "06 00 20 FF F1",
        "06 00 22 13 88",
        "06 00 43 FF FF",
    ];
    assert_eq!(bench.received(), requests);
}

#[test]
fn a_list_fills_an_array_within_the_limit_of_a_request() {
    let bench = Bench::new();
    bench
        .run("write heater.yaml 'curve=[0.1, 0.2, 0.3, 0.4, 0.5, -0.1]' relay=on,off")
        .exits(0);
    let requests = [
        "10 00 30 00 04 08 00 01 00 02 00 03 00 04",
        "10 00 34 00 02 04 00 05 FF FF",
        "0F 00 08 00 02 01 01",
    ];
    assert_eq!(bench.received(), requests);
}

#[test]
fn lists_and_objects_are_taken_as_json_prints_them() {
    const PANEL: &str = "format: 1\nname: panel\nholding:
  lamps: { address: 0, type: u16, access: rw, flags: { 0: red, 2: green } }
  line: { address: 1, type: u16, access: rw, fields: { baud: { bits: 15-12 }, fast: { bit: 0 } } }
  tags: { address: 2, type: string, words: 1, count: 2, access: rw }
  text: { address: 4, type: string, words: 2, access: rw }
commands:
  light: { function: 0x41, request: { lamps: { type: u8, flags: { 0: red, 2: green } } } }";
    let bench = Bench::of(PANEL, "--tcp");
    bench.folder.write("panel.yaml", PANEL);
    let values =
        r#"'lamps=["red","green"]' 'line={"baud":3,"fast":true}' 'tags=["A,","B"]' 'text=[1]'"#;
    bench.run(&format!("write panel.yaml {values}")).exits(0);
    bench.run(r#"call panel.yaml light '["green"]'"#).exits(0);
    bench
        .run(r#"call panel.yaml light 'lamps=["red"]'"#)
        .exits(0);
    let requests = [
        "06 00 00 00 05",
        "06 00 01 30 01",
        "10 00 02 00 02 04 41 2C 42 00",
        "10 00 04 00 02 04 5B 31 5D 00",
        "41 04",
        "41 01",
    ];
    assert_eq!(bench.received(), requests);

    let settings = values.replace(" '", " --set '");
    let command = format!("simulate panel.yaml --tcp 127.0.0.1:0 --set {settings}");
    let mut simulator = bench.folder.start(&command);
    let command = format!(
        "read panel.yaml --json --timeout 20s --tcp {}",
        simulator.listening_on()
    );
    bench.folder.run(&command).exits(0).prints(
        r#"{"lamps":["red","green"],"line":{"baud":3,"fast":true},"tags":["A,","B"],"text":"[1]"}"#,
    );
}

#[test]
fn nothing_is_opened_unless_every_value_is_good() {
    let folder = folder();
    for (values, cause) in [
        ("setpoint=35.1", "-5.0 to 35.0 °C"),
        ("setpoint=21.55", "21.5 and 21.6"),
        ("setpoint=NaN", "expected a number"),
        ("setpoint=", "found nothing"),
        ("setpont=20", "did you mean `setpoint`?"),
        ("mode=ecco", "did you mean `eco`?"),
        ("mode=3", "not a documented value"),
        ("energy=1", "energy is read-only"),
        ("status=1", "is a group"),
        ("zone[1]=1", "is a block"),
        ("relay=on", "a list of 2 values, found 1"),
        ("line.baud=b300", "b9600"),
        ("limit=3001", "at most 3000"),
        ("limit_exponent=1 limit=15", "10 and 20"),
        (
            "limit=10 limit_exponent=1",
            "would change the meaning of limit",
        ),
        ("key.high=1", "give every field"),
        ("parameter[0]=1", "add --unchecked"),
        ("mode=eco mode=eco", "mode is given twice"),
        ("relay=on,on relay[2]=off", "would write coils 9 twice"),
        ("line.baud=b9600 line=0", "would write holding 35 twice"),
        ("line.baud=b9600 line.baud=b4800", "given twice"),
        (
            "mode=eco parameter[1]=1 --unchecked",
            "would write holding 33 twice",
        ),
        ("line.baud=b9600 --broadcast", "a broadcast gets no reply"),
        ("limit=1 --broadcast", "a broadcast gets no reply"),
    ] {
        let outcome = folder.run(&format!(
            "write heater.yaml fan=1 {values} --serial no-such-port"
        ));
        outcome.exits(1).prints_only("").says(cause);
    }
    let outcome = folder.run("write heater.yaml fan=0 mode=9 --dry-run");
    outcome
        .exits(1)
        .prints_only("")
        .says("fan: ")
        .says("mode: ");
}

#[test]
fn fields_are_set_in_one_write_that_keeps_the_other_bits() {
    let bench = Bench::new();
    bench.device.set_raw(Table::Holding, 0x23, 0x01A4);
    let outcome = bench
        .run("write heater.yaml line.baud=b9600 line.terminated=true")
        .exits(0);
    outcome.prints_only("written: line.baud = b9600, line.terminated = true\n");
    assert_eq!(bench.received(), ["03 00 23 00 01", "06 00 23 10 A6"]);
    bench.run("write heater.yaml key.low=2 key.high=1").exits(0);
    assert_eq!(bench.received(), ["06 00 38 01 02"]);
}

#[test]
fn a_field_never_moves_ahead_of_another_write() {
    let bench = Bench::new();
    bench
        .run("write heater.yaml line.baud=b9600 mode=heat line.restart=true")
        .exits(0);
    let read = "03 00 23 00 01";
    let requests = [
        read,
        "06 00 23 10 00",
        "06 00 21 00 01",
        read,
        "06 00 23 11 00",
    ];
    assert_eq!(bench.received(), requests);
}

#[test]
fn a_scaled_value_is_held_against_its_scale_before_the_first_write() {
    let bench = Bench::new();
    bench.set(&[("limit_exponent", "1")]);
    let outcome = bench.run("write heater.yaml mode=eco limit=15").exits(1);
    outcome
        .says("10 and 20")
        .says("not sent: mode = eco; limit = 15 W");
    assert_eq!(bench.received(), ["03 00 26 00 01"]);
    bench
        .run("write heater.yaml limit_exponent=-1 limit=1.5")
        .exits(0);
    assert_eq!(
        bench.received(),
        ["06 00 26 FF FF", "03 00 26 00 01", "06 00 25 00 0F"]
    );
}

#[test]
fn a_scale_that_an_earlier_write_changes_is_followed() {
    let bench = Bench::new();
    bench
        .device
        .on_write("mode", |call| call.set("limit_exponent", 2))
        .unwrap();
    bench.run("write heater.yaml mode=eco limit=300").exits(0);
    assert_eq!(bench.device.raw(Table::Holding, 0x25), 3);
}

#[test]
fn a_dry_run_shows_each_request_that_is_known() {
    let dry_run = |values: &str| folder().run(&format!("write heater.yaml {values} --dry-run"));
    let outcome = dry_run("setpoint=21.5 line.baud=b9600 limit=1 relay=1,0").exits(0);
    let outcome = outcome.prints_only(
        "01 06 00 20 00 D7 C8 5E\n01 03 00 23 00 01 75 C0\n\
         01 03 00 26 00 01 65 C1\n01 0F 00 08 00 02 01 01 FE 96\n",
    );
    let outcome = outcome.says("line.baud = b9600: the write cannot be shown");
    outcome.says("the read of limit_exponent");
    let outcome = dry_run("unit_id=7 mode=heat");
    outcome.prints_only("01 06 00 24 00 07 88 03\n07 06 00 21 00 01 18 66\n");
    let outcome = dry_run("mode=heat --broadcast");
    assert_eq!(outcome.prints_only("00 06 00 21 00 01 19 D1\n").stderr, "");
    dry_run("parameter[1]=2 --unchecked").prints_only("01 06 00 21 00 02 58 01\n");
}

#[test]
fn a_failure_stops_the_rest_and_says_what_became_of_each() {
    for (code, cause, fate) in [
        (
            0x0C,
            "exception 0C: door open (refused by the device)",
            "refused",
        ),
        (0x05, "(sent, outcome unknown)", "outcome unknown"),
    ] {
        let bench = Bench::new();
        bench.simulator.inject_every(2, Fault::Exception(code));
        let outcome = bench.run("write heater.yaml setpoint=20 mode=eco fan=5 relay[1]=on");
        outcome.exits(3).prints_only("").says(&format!(
            "{cause}\n  written: setpoint = 20.0 °C\n  {fate}: mode = eco\n  \
             not sent: fan = 5 rpm; relay[1] = true\n"
        ));
        assert_eq!(bench.received().len(), 2);
    }
}

#[test]
fn a_failed_read_leaves_its_register_unwritten() {
    let bench = Bench::new();
    bench.simulator.inject(Fault::Exception(4));
    let outcome = bench.run("write heater.yaml line.terminated=on").exits(3);
    outcome.says("cannot read line: exception 04: device failure (not sent)");
    assert_eq!(bench.received(), ["03 00 23 00 01"]);
}

#[test]
fn a_write_whose_reply_is_lost_is_not_repeated() {
    let bench = Bench::of(HEATER, "--rtu-over-tcp");
    bench.simulator.inject(Fault::DropReply);
    let outcome = bench.run("write heater.yaml mode=eco --retries 3 --timeout 100ms");
    outcome
        .exits(3)
        .says("no reply in time (sent, outcome unknown)");
    assert_eq!(bench.received_at_least(1), ["06 00 21 00 02"]);
}

#[test]
fn a_link_that_cannot_be_opened_sends_nothing() {
    let outcome = folder().run("write heater.yaml mode=eco --serial no-such-port");
    outcome.exits(3).says("no-such-port").says("(not sent)");
}

#[cfg(unix)]
#[test]
fn later_writes_follow_a_new_unit_id() {
    let bench = Bench::of(HEATER, "--serial");
    bench.run("write heater.yaml unit_id=7 mode=heat").exits(0);
    bench
        .run("read heater.yaml mode --unit-id 7")
        .exits(0)
        .prints_only("mode  heat\n");
}

#[test]
fn a_broadcast_is_sent_once_and_the_line_then_rests() {
    let bench = Bench::of(HEATER, "--rtu-over-tcp");
    let outcome = bench.run("write heater.yaml mode=eco --broadcast").exits(0);
    outcome
        .prints_only("sent: mode = eco\n")
        .says("waiting 20ms after the broadcast");
    assert_eq!(bench.received_at_least(1), ["06 00 21 00 02"]);
}

#[test]
fn unit_0_is_an_ordinary_unit_on_tcp() {
    let bench = Bench::new();
    let outcome = bench.run("write heater.yaml mode=eco --unit-id 0 --frames");
    outcome.says("00 06 00 06 00 21 00 02\n< ");
}

#[cfg(unix)]
#[test]
fn ctrl_c_stops_between_two_writes_and_says_where() {
    let bench = Bench::new();
    bench.folder.write(
        "slow.yaml",
        HEATER.replace("default: 21,", "default: 21, busy_for: 10min,"),
    );
    let command = format!("write slow.yaml setpoint=20 mode=eco {}", bench.link);
    let writing = bench.folder.start(&command);
    assert_eq!(bench.received_at_least(1), ["06 00 20 00 C8"]);
    writing.interrupt();
    let outcome = writing
        .finish()
        .exits(3)
        .says("mode = eco: interrupted (not sent)");
    outcome
        .says("written: setpoint")
        .says("has not had its rest");
    assert!(bench.received().is_empty());
}
