//! `modbind call`.

use std::time::{Duration, Instant};

use modbind_simulator::Fault;
use serde_json::json;

use crate::bench::{Bench, HEATER, SCHEDULE, folder, json};

#[test]
fn a_dry_run_prints_the_request_and_does_not_wait() {
    for (command, frame) in [
        ("set_output state=on", "01 42 55 D0 9F\n"),
        ("set_output on", "01 42 55 D0 9F\n"),
        ("save", "01 41 C0 10\n"),
        ("stop", "01 06 00 10 00 01 49 CF\n"),
    ] {
        let outcome = folder().run(&format!("call heater.yaml {command} --dry-run"));
        assert_eq!(outcome.exits(0).prints_only(frame).stderr, "");
    }
}

#[test]
fn wrong_calls_are_refused_before_the_link_is_opened() {
    for (command, cause) in [
        ("svae", "did you mean `save`?"),
        ("set_output", "`state` needs a value"),
        ("set_output stat=on", "did you mean `state`?"),
        ("set_output state=on state=off", "given twice"),
        ("set_output on off", "expected ARG=VALUE"),
        ("read_log index=100", "0 to 99"),
        ("read_log -1", "0 to 99"),
        ("save now=1", "unknown argument `now`"),
        ("read_log 1 --broadcast", "a broadcast gets no reply"),
    ] {
        let outcome = folder().run(&format!("call heater.yaml {command} --serial no-such-port"));
        outcome.exits(1).prints_only("").says(cause);
    }
}

#[test]
fn the_values_of_a_reply_are_printed() {
    let bench = Bench::new();
    let answered = bench.device.on_command("read_log", |call| {
        call.reply("code", "trip")?;
        call.reply("at", -2.5)
    });
    answered.unwrap();
    let outcome = bench.run("call heater.yaml read_log index=3");
    outcome.exits(0).prints_only("code  trip\nat    -2.5 °C\n");
    assert_eq!(bench.received(), ["44 00 03"]);
    let outcome = bench
        .run("call heater.yaml read_log index=3 --json")
        .exits(0);
    let expected = json!({ "values": { "code": "trip", "at": -2.5 }, "errors": {} });
    assert_eq!(json(&outcome.stdout), expected);
}

#[test]
fn a_refusal_is_reported_with_the_devices_own_meaning() {
    let bench = Bench::new();
    bench.simulator.inject(Fault::Exception(0x0C));
    let outcome = bench
        .run("call heater.yaml save --json")
        .exits(3)
        .says("door open");
    let errors = json!({ "save": "save: exception 0C: door open (refused by the device)" });
    assert_eq!(json(&outcome.stdout)["errors"], errors);
    assert!(!outcome.stderr.contains("waiting"));
}

#[test]
fn a_busy_device_is_waited_for_even_if_the_reply_is_lost() {
    let bench = Bench::new();
    let began = Instant::now();
    let outcome = bench
        .run("call heater.yaml save")
        .exits(0)
        .prints_only("done: save\n");
    assert!(began.elapsed() >= Duration::from_millis(150));
    outcome.says("waiting 150ms while the device is busy");
    bench.simulator.inject(Fault::DropReply);
    let outcome = bench.run("call heater.yaml save --retries 2 --timeout 100ms");
    outcome
        .exits(3)
        .says("outcome unknown")
        .says("waiting 150ms");
    assert_eq!(bench.received_at_least(2), ["41", "41"]);
}

#[test]
fn a_command_can_be_broadcast() {
    let bench = Bench::of(HEATER, "--rtu-over-tcp");
    let outcome = bench.run("call heater.yaml stop --broadcast");
    outcome.exits(0).prints_only("sent: stop\n");
    assert_eq!(bench.received_at_least(1), ["06 00 10 00 01"]);
}

const UPLOAD: &str = "call heater.yaml schedule --from schedule.yaml";

#[test]
fn a_program_is_written_line_by_line_and_then_finished() {
    let bench = Bench::new();
    bench.folder.write("schedule.yaml", SCHEDULE);
    bench.run(UPLOAD).exits(0).prints_only("done: schedule\n");
    let requests = [
        "10 01 00 00 03 06 00 01 00 D7 00 1E",
        "10 01 03 00 02 04 00 02 00 00",
        "10 01 05 00 01 02 00 09",
        "03 00 50 00 01",
        "41",
    ];
    assert_eq!(bench.received(), requests);
    let dry_run = bench
        .folder
        .run(&format!("{UPLOAD} --dry-run"))
        .exits(0)
        .stdout;
    let pdus = dry_run.lines().map(|frame| &frame[3..frame.len() - 6]);
    assert_eq!(pdus.collect::<Vec<_>>(), requests);
}

#[test]
fn a_program_that_the_device_rejects_is_not_saved() {
    let bench = Bench::new();
    bench
        .set(&[("error_line", "2")])
        .folder
        .write("schedule.yaml", SCHEDULE);
    let outcome = bench
        .run(UPLOAD)
        .exits(3)
        .says("the device reports 2, not 0");
    outcome
        .says("done: line 0 (hold); line 1 (jump); line 2 (end)\n")
        .says("not sent: save");
    assert_eq!(bench.received().last().unwrap(), "03 00 50 00 01");
}

#[test]
fn mistakes_in_a_program_have_their_place() {
    let folder = folder();
    let upload = |options: &str| folder.run(&format!("{UPLOAD} --serial no-such-port {options}"));
    upload("").exits(1).says("schedule.yaml");
    for (wrong, right, place, cause) in [
        ("jmup", "jump", "schedule.yaml:2:", "did you mean `jump`?"),
        ("21.55", "21.5", "schedule.yaml:1:", "between two steps"),
        ("jump: 3", "jump: 0", "schedule.yaml:2:", "3"),
        ("", "- end\n", "schedule.yaml:2:", "last"),
    ] {
        folder.write("schedule.yaml", SCHEDULE.replace(right, wrong));
        upload("").exits(1).says(place).says(cause);
    }
    folder.write("schedule.yaml", SCHEDULE);
    upload("--broadcast")
        .exits(1)
        .says("needs a read of error_line");
}
