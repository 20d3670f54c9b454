//! `modbind read`.

use modbind_runtime::Table;
use modbind_simulator::Fault;
use serde_json::json;

use crate::bench::{Bench, HEATER, folder, json};

#[test]
fn the_table_is_aligned_by_what_a_terminal_shows() {
    let bench = Bench::new();
    bench.set(&[("mode", "eco"), ("湿度", "40"), ("faults", "overheat")]);
    bench.device.set_raw(Table::Input, 0, 0xFFE7);
    bench.device.set_raw(Table::Input, 1, 0x8000);
    bench.device.set_raw(Table::Input, 4, 12345);
    let outcome = bench.run("read heater.yaml setpoint mode 湿度 status line.baud");
    outcome.exits(0).prints_only(
        "\
setpoint        21.0 °C     设定温度
mode            eco
湿度            40 %
temperature[1]  -2.5 °C
temperature[2]  missing
faults          overheat
energy          12.345 kWh
line.baud       b4800
",
    );
}

#[test]
fn json_has_one_name_for_each_thing_that_was_named() {
    let bench = Bench::new();
    bench.set(&[
        ("relay[2]", "on"),
        ("zone[2].gain", "-3"),
        ("curve[2]", "0.3"),
    ]);
    bench.set(&[("faults", "sensor_open"), ("fan", "boost")]);
    bench.device.set_raw(Table::Holding, 0x21, 7);
    bench.device.set_raw(Table::Input, 6, 1234);
    bench.device.set_raw(Table::Input, 7, 0xFFFE);
    let names = "relay relay.2 zone[2] curve[1-2] faults fan mode line power relay";
    let outcome = bench
        .run(&format!("read heater.yaml {names} --json"))
        .exits(0);
    let values = json!({
        "relay": [false, true], "relay[2]": true, "zone[2].gain": -3, "zone[2].trim": [0, 0],
        "curve[1-2]": [0, 0.3], "faults": ["sensor_open"], "fan": "boost", "mode": 7,
        "line": { "baud": "b4800", "terminated": false, "restart": false }, "power": 12.34,
    });
    assert_eq!(
        json(&outcome.stdout),
        json!({ "values": values, "errors": {} })
    );
}

#[test]
fn json_is_exact_and_valid_for_any_number() {
    let bench = Bench::new();
    bench.set(&[("pulses", "9007199254740993")]);
    for (high_word, text) in [(0x7FC0, "NaN"), (0xFF80, "-inf")] {
        bench.device.set_raw(Table::Input, 21, high_word);
        let outcome = bench.run("read heater.yaml pulses flow --json").exits(0);
        let outcome = outcome.prints(r#""pulses":9007199254740993,"#);
        assert_eq!(json(&outcome.stdout)["values"]["flow"], text);
    }
}

#[test]
fn text_from_a_device_or_a_description_cannot_steer_the_terminal() {
    let bench = Bench::new();
    for (address, word) in [(8, 0x1B5B), (9, 0x324A), (10, 0xC29B), (11, 0x0A7F)] {
        bench.device.set_raw(Table::Input, address, word);
    }
    let table = bench.run("read heater.yaml serial_number").exits(0);
    table.prints_only("serial_number  \"\\u{1b}[2J\\u{9b}\\n\\u{7f}\"\n");
    let line = bench.run("read heater.yaml serial_number --json").stdout;
    assert!(!line.trim_end().contains(char::is_control), "{line:?}");
    assert_eq!(
        json(&line)["values"]["serial_number"],
        "\x1b[2J\u{9b}\n\x7f"
    );
    bench
        .run("read heater.yaml \x1b[2J")
        .exits(1)
        .says("\\u{1b}");
}

#[test]
fn no_name_reads_all_but_what_reading_clears() {
    let bench = Bench::new();
    bench.set(&[("events", "3")]);
    let outcome = bench.run("read heater.yaml --json").exits(0).says("events");
    let line = json(&outcome.stdout);
    let names: Vec<_> = line["values"]
        .as_object()
        .unwrap()
        .keys()
        .cloned()
        .collect();
    assert_eq!(
        names.join(" "),
        "setpoint mode fan line unit_id limit limit_exponent curve parameter zone[1].gain \
         zone[1].trim zone[2].gain zone[2].trim error_line temperature faults energy power \
         power_exponent serial_number 湿度 pulses flow relay door_open"
    );
    bench
        .run("read heater.yaml events")
        .exits(0)
        .prints_only("events  3\n");
    bench
        .run("read heater.yaml events")
        .exits(0)
        .prints_only("events  0\n");
}

#[test]
fn requests_are_planned_for_the_link_in_use() {
    let far_apart = "format: 1\nname: a\nprotocol: { readable: { holding: [0-100] } }\n\
                     holding: { a: { address: 0, type: u16 }, b: { address: 100, type: u16 } }";
    for (option, requests) in [
        ("--tcp", &["03 00 00 00 65"][..]),
        #[cfg(unix)]
        ("--serial", &["03 00 00 00 01", "03 00 64 00 01"]),
    ] {
        let bench = Bench::of(far_apart, option);
        bench.folder.write("a.yaml", far_apart);
        bench.run("read a.yaml --timeout 20s").exits(0);
        assert_eq!(bench.received(), requests);
    }
}

#[test]
fn a_dry_run_prints_only_requests() {
    let outcome = folder().run("read heater.yaml status --dry-run --json --every 1s");
    outcome
        .exits(0)
        .prints_only("01 04 00 00 00 03 B0 0B\n01 04 00 04 00 02 30 0A\n");
}

#[test]
fn frames_are_shown_on_stderr() {
    let bench = Bench::of(HEATER, "--rtu-over-tcp");
    bench.set(&[("temperature[1]", "21.5")]);
    bench.simulator.inject(Fault::Echo);
    let outcome = bench.run("read heater.yaml temperature[1] --frames --echo");
    let outcome = outcome.exits(0).prints_only("temperature[1]  21.5 °C\n");
    outcome
        .says("> 01 04 00 00 00 01 31 CA\n")
        .says("< 01 04 02 00 D7 F9 6E\n");
}

#[test]
fn ascii_is_spoken_and_shown_as_text() {
    const ONE: &str =
        "format: 1\nname: one\nholding: { a: { address: 0, type: u16, default: 42 } }";
    for option in [
        "--ascii --rtu-over-tcp",
        #[cfg(unix)]
        "--ascii --serial",
    ] {
        let bench = Bench::of(ONE, option);
        bench.folder.write("one.yaml", ONE);
        let outcome = bench.run("read one.yaml --frames --line '9600 7E1' --timeout 20s");
        let outcome = outcome.exits(0).prints_only("a  42\n");
        outcome.says("> :010300000001FB\n< :010302002AD0\n");
        let outcome = bench.folder.run("read one.yaml --ascii --dry-run");
        outcome.exits(0).prints_only(":010300000001FB\n");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_port_that_cannot_switch_a_transceiver_is_an_error() {
    let bench = Bench::of(HEATER, "--serial");
    for option in ["--direction rts", "--direction rs485", "--dtr off"] {
        let outcome = bench.run(&format!("read heater.yaml mode {option}"));
        outcome.exits(3).says("cannot open");
    }
    assert!(bench.received().is_empty());
}

#[test]
fn only_the_guilty_fail_where_a_joined_request_is_refused() {
    let lacking = HEATER
        .replace("  fan:", "  #")
        .replace("count: 6", "count: 5");
    let bench = Bench::of(&lacking, "--tcp");
    let outcome = bench.run("read heater.yaml mode fan unit_id curve --json");
    let refusal = "exception 02: illegal data address";
    let outcome = outcome.exits(3).says(&format!("fan, curve[5]: {refusal}"));
    let expected = json!({
        "values": { "mode": "off", "unit_id": 1, "curve": [0, 0, 0, 0, 0, null] },
        "errors": { "fan": refusal, "curve[5]": refusal },
    });
    assert_eq!(json(&outcome.stdout), expected);
    let outcome = bench.run("read heater.yaml mode fan").exits(3);
    outcome.prints_only("mode  off\nfan   failed\n");
}

#[test]
fn a_failed_request_does_not_stop_the_others() {
    let bench = Bench::new();
    bench.simulator.inject(Fault::Exception(0x0B));
    let outcome = bench
        .run("read heater.yaml mode fan door_open --json")
        .exits(3);
    assert_eq!(
        json(&outcome.stdout)["values"],
        json!({ "door_open": false })
    );
    assert_eq!(bench.received(), ["03 00 21 00 02", "02 00 00 00 01"]);
}

#[test]
fn a_busy_device_is_not_asked_for_each_point() {
    let bench = Bench::new();
    bench.simulator.inject_every(1, Fault::Exception(6));
    let outcome = bench.run("read heater.yaml mode fan").exits(3);
    outcome.says("mode, fan: exception 06");
    assert_eq!(bench.received(), ["03 00 21 00 02"]);
}

#[test]
fn an_absent_optional_point_is_no_failure() {
    let bench = Bench::of(&HEATER.replace("  湿度:", "  #"), "--tcp");
    bench
        .run("read heater.yaml 湿度")
        .exits(0)
        .prints_only("湿度  absent\n");
    let outcome = bench.run("read heater.yaml 湿度 --json").exits(0);
    let expected = json!({ "values": { "湿度": null }, "errors": {}, "absent": ["湿度"] });
    assert_eq!(json(&outcome.stdout), expected);
}

#[test]
fn a_read_is_retried_unless_it_clears() {
    let bench = Bench::new();
    bench.simulator.inject_every(1, Fault::DropReply);
    for (name, times) in [("mode", 3), ("events", 1)] {
        let outcome = bench.run(&format!(
            "read heater.yaml {name} --retries 2 --timeout 100ms"
        ));
        outcome.exits(3).prints_only("").says("no reply in time");
        assert_eq!(bench.received_at_least(times).len(), times);
    }
}

#[test]
fn a_link_that_cannot_be_opened_still_gives_a_line() {
    let outcome = folder().run("read heater.yaml mode relay --json --serial no-such-port");
    let line = json(&outcome.exits(3).says("no-such-port").stdout);
    assert_eq!(line["values"], json!({}));
    assert!(line["errors"]["mode"].is_string() && line["errors"]["relay"].is_string());
}

#[test]
fn every_wrong_name_is_reported_before_the_link_is_opened() {
    let names = "setpont stauts line.buad zone[1].gian relay[3] curve[4-2] key save";
    let outcome = folder().run(&format!("read heater.yaml {names} --serial no-such-port"));
    let mut outcome = outcome.exits(1).prints_only("");
    for advice in [
        "`setpoint`?",
        "`status`?",
        "`baud`?",
        "`gain`?",
        "1 to 2",
        "lower index",
    ] {
        outcome = outcome.says(advice);
    }
    outcome.says("key is write-only").says("modbind call");
}

#[test]
fn count_ends_the_polling_and_any_failed_poll_shows_in_the_exit_code() {
    let bench = Bench::new();
    let poll = || bench.run("read heater.yaml mode --json --every 10ms --count 3");
    assert_eq!(poll().exits(0).stdout.lines().count(), 3);
    bench.simulator.inject(Fault::Exception(0x0C));
    let outcome = poll().exits(3);
    let errors: Vec<_> = outcome
        .stdout
        .lines()
        .map(|line| json(line)["errors"].clone())
        .collect();
    assert_eq!(
        errors,
        [
            json!({ "mode": "exception 0C: door open" }),
            json!({}),
            json!({})
        ]
    );
}

#[test]
fn polling_ends_quietly_when_nobody_reads_on() {
    let bench = Bench::new();
    let command = format!("read heater.yaml mode --every 10ms {}", bench.link);
    let mut polling = bench.folder.start(&command);
    assert_eq!(polling.line(), "mode  off");
    polling.close_stdout();
    assert_eq!(polling.finish().exits(0).stderr, "");
}

#[cfg(unix)]
#[test]
fn ctrl_c_does_not_wait_for_the_next_poll() {
    let bench = Bench::new();
    let command = format!("read heater.yaml mode --every 10min {}", bench.link);
    let mut polling = bench.folder.start(&command);
    assert_eq!(polling.line(), "mode  off");
    polling.interrupt();
    assert_eq!(polling.finish().exits(0).prints_only("").stderr, "");
}

#[cfg(unix)]
#[test]
fn ctrl_c_does_not_wait_for_a_reply() {
    for (command, code) in [
        ("read heater.yaml mode --every 1s", 0),
        ("read heater.yaml mode", 3),
        ("probe heater.yaml", 3),
    ] {
        let bench = Bench::new();
        bench.simulator.inject(Fault::DropReply);
        let running = bench
            .folder
            .start(&format!("{command} --timeout 60min {}", bench.link));
        assert_eq!(bench.received_at_least(1).len(), 1);
        running.interrupt();
        running.finish().exits(code).prints_only("");
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_does_not_lose_what_reading_has_cleared() {
    let bench = Bench::new();
    bench.set(&[("events", "3")]);
    bench
        .simulator
        .inject(Fault::Delay(std::time::Duration::from_secs(1)));
    let command = format!("read heater.yaml events --every 10min {}", bench.link);
    let polling = bench.folder.start(&command);
    assert_eq!(bench.received_at_least(1).len(), 1);
    polling.interrupt();
    polling.finish().exits(0).prints_only("events  3\n");
}
