//! `modbind probe`, on devices whose map differs from their description.

use modbind_runtime::Table;
use modbind_simulator::Fault;

use crate::bench::{Bench, HEATER, folder};
use crate::support::Outcome;

/// A meter whose holding registers and inputs begin at these addresses.
fn meter(holding: u16, input: u16, protocol: &str) -> String {
    let (h, i) = (|n| holding + n, |n| input + n);
    format!(
        "format: 1\nname: meter\nlink: {{ timeout: 20s }}\nprotocol: {{ {protocol} }}
holding:
  mode: {{ address: {}, type: u16, enum: {{ 1: slow, 2: fast }}, default: fast }}
  limit: {{ address: {}, type: u16, min: 100, max: 900, default: 500 }}
  count: {{ address: {}, type: u32, max: 100000 }}
input:
  volts: {{ address: {}, type: f32 }}
  level: {{ address: {}, type: u16, max: 100 }}
",
        h(0),
        h(1),
        h(2),
        i(0),
        i(2)
    )
}

const HIGH_FIRST: &str = "word_order: high_first";
const LOW_FIRST: &str = "word_order: low_first";
/// The device answers for any address, as many do.
const LENIENT: &str = "word_order: high_first, readable: { holding: [0-40], input: [0-40] }";

fn bench(actual: &str) -> Bench {
    let bench = Bench::of(actual, "--tcp");
    bench.set(&[("count", "1234"), ("volts", "230.1"), ("level", "55")]);
    bench
}

fn probe(bench: &Bench, described: &str) -> Outcome {
    bench.folder.write("meter.yaml", described);
    let outcome = bench.run("probe meter.yaml");
    let requests = bench.device.take_requests();
    assert!(requests.iter().all(|request| request.function() <= 4));
    outcome
}

#[track_caller]
fn without_hint(outcome: Outcome) -> Outcome {
    assert!(!outcome.stdout.contains("seem"), "{}", outcome.stdout);
    outcome
}

#[test]
fn a_matching_device_raises_no_alarm() {
    for protocol in [HIGH_FIRST, LOW_FIRST, LENIENT] {
        let meter = meter(10, 10, protocol);
        let outcome = probe(&bench(&meter), &meter)
            .exits(0)
            .says("request 1 of 2");
        outcome.prints_only("5 values: 5 as described. The device agrees with the description.\n");
    }
}

#[test]
fn each_shipped_device_agrees_with_its_simulation() {
    let devices = std::fs::read_dir(crate::support::repository("devices")).unwrap();
    let paths = devices.map(|entry| entry.unwrap().path());
    let paths: Vec<_> = paths
        .filter(|path| path.extension().is_some_and(|e| e == "yaml"))
        .collect();
    assert!(paths.len() >= 5);
    for path in paths {
        let text = std::fs::read_to_string(&path).unwrap();
        let bench = Bench::of(&text, "--tcp");
        let command = format!("probe '{}' --unit-id 1 --timeout 20s", path.display());
        bench.run(&command).exits(0).prints("The device agrees");
    }
}

#[test]
fn an_overlay_that_does_not_fit_is_listed_and_is_no_mistake() {
    const METER: &str = "format: 1\nname: meter\ninput:
  count: { address: 0, type: u16 }
  state: { address: 0, type: u16, overlay: true, enum: { 1000: fault } }";
    let bench = Bench::of(METER, "--tcp");
    bench
        .set(&[("count", "7")])
        .folder
        .write("meter.yaml", METER);
    let outcome = bench.run("probe meter.yaml --timeout 20s").exits(0);
    outcome.prints("state  overlaid  input 0: 7 is not a documented value");
}

#[test]
fn addresses_that_are_off_by_one_come_with_the_line_to_change() {
    let one_based = "word_order: high_first, addressing: one_based";
    let movable = "word_order: high_first, base: 10";
    for (actual, described, advice) in [
        (
            9,
            meter(10, 10, HIGH_FIRST),
            "set:\n  addressing: one_based\n",
        ),
        (
            10,
            meter(10, 10, one_based),
            "set:\n  addressing: zero_based\n",
        ),
        (11, meter(10, 10, HIGH_FIRST), "Add 1 to every address.\n"),
        (
            8,
            meter(10, 10, one_based),
            "Subtract 1 from every address.\n",
        ),
        (11, meter(0, 0, movable), "set:\n  base: 11\n"),
    ] {
        for (protocol, code) in [(HIGH_FIRST, 3), (LENIENT, 1)] {
            let outcome = probe(&bench(&meter(actual, actual, protocol)), &described);
            let outcome = outcome.exits(code).prints("off by one").prints(advice);
            assert!(!outcome.stdout.contains("word order"));
        }
    }
}

/// Floats from `first` on, in a device that answers for any address.
fn floats(first: u16, word_order: &str) -> String {
    format!(
        "format: 1\nname: meter\nlink: {{ timeout: 20s }}\n\
         protocol: {{ {word_order}, readable: {{ input: [0-40] }} }}\n\
         input: {{ volts: {{ address: {first}, type: f32, count: 3 }} }}"
    )
}

#[test]
fn a_shift_of_floats_is_not_taken_for_a_reversed_word_order() {
    for (first, word_order, values, shifted, reversed) in [
        (11, HIGH_FIRST, [230.1, 229.7, 231.3], true, false),
        (9, HIGH_FIRST, [230.1, 229.7, 231.3], true, false),
        (10, LOW_FIRST, [230.1, 229.7, 231.3], false, true),
        // Their low words are zero, so both mistakes put the same words at the same addresses.
        (11, HIGH_FIRST, [230.0, 229.0, 231.0], true, true),
    ] {
        let bench = Bench::of(&floats(first, word_order), "--tcp");
        bench.device.set("volts", values).unwrap();
        let stdout = probe(&bench, &floats(10, HIGH_FIRST)).exits(1).stdout;
        let hints = (stdout.contains("off by one"), stdout.contains("word order"));
        assert_eq!(
            hints,
            (shifted, reversed),
            "{first}, {word_order}:\n{stdout}"
        );
    }
}

#[test]
fn one_table_may_be_off_alone() {
    let outcome = probe(
        &bench(&meter(11, 10, HIGH_FIRST)),
        &meter(10, 10, HIGH_FIRST),
    );
    outcome
        .exits(3)
        .prints("Add 1 to every address under `holding`.");
}

#[test]
fn a_reversed_word_order_comes_with_the_line_to_change() {
    let lenient = LENIENT.replace(HIGH_FIRST, LOW_FIRST);
    for (actual, described, advice) in [
        (LOW_FIRST, HIGH_FIRST, LOW_FIRST),
        (HIGH_FIRST, LOW_FIRST, HIGH_FIRST),
        (&lenient, HIGH_FIRST, LOW_FIRST),
    ] {
        let outcome = probe(&bench(&meter(10, 10, actual)), &meter(10, 10, described)).exits(1);
        let outcome = outcome.prints("count reads as 80871424, and reversed as 1234\n");
        outcome
            .prints("and reversed as 230.1\n")
            .prints(&format!("set:\n  {advice}\n"));
    }
}

#[test]
fn one_point_may_be_reversed_alone() {
    let described = meter(10, 10, HIGH_FIRST);
    let actual = described.replace("f32", "f32, word_order: low_first");
    let outcome = probe(&bench(&actual), &described).exits(1);
    outcome.prints("On these, set:\n  volts: word_order: low_first\n");
}

#[test]
fn a_wrong_value_alone_is_no_evidence_of_a_wrong_map() {
    for protocol in [HIGH_FIRST, LENIENT] {
        let described = meter(10, 10, protocol);
        for (name, value, finding) in [
            ("level", "101", "input 12: 101 is out of range: 0 to 100"),
            ("mode", "7", "holding 10: 7 is not a documented value"),
            ("count", "100001", "holding 12: 100001 is out of range"),
        ] {
            let bench = bench(&described);
            bench.set(&[(name, value)]);
            let outcome = without_hint(probe(&bench, &described)).exits(1);
            outcome.prints(&format!("{name}  not as described  {finding}"));
        }
    }
}

#[test]
fn a_missing_point_alone_is_no_evidence_of_a_wrong_map() {
    let described = meter(10, 10, HIGH_FIRST);
    for name in ["mode", "limit", "level"] {
        let bench = Bench::of(&described.replace(&format!("  {name}:"), "  #"), "--tcp");
        let outcome = without_hint(probe(&bench, &described)).exits(3);
        outcome
            .prints(&format!("{name}  refused"))
            .prints("4 as described");
    }
}

#[test]
fn undocumented_flags_count_and_absent_optional_points_do_not() {
    let bench = Bench::of(&HEATER.replace("  湿度:", "  #"), "--tcp");
    bench
        .run("probe heater.yaml")
        .exits(0)
        .prints("湿度  absent");
    bench.device.set_raw(Table::Input, 2, 0x0101);
    bench
        .run("probe heater.yaml")
        .exits(1)
        .prints("undocumented bits 0x0100");
}

#[test]
fn what_reading_clears_is_never_read_even_one_address_away() {
    let bench = Bench::new();
    bench.set(&[("events", "3"), ("mode", "9")]);
    bench
        .run("probe heater.yaml")
        .exits(1)
        .says("one address higher");
    for request in bench.device.requests().iter().filter(|r| r.function() == 4) {
        let (first, count) = (request.pdu()[2], request.pdu()[4]);
        assert!(!(first..first + count).contains(&12), "{request}");
    }
}

#[test]
fn a_dead_link_is_given_up_early() {
    let bench = Bench::new();
    bench.simulator.inject_every(1, Fault::DropReply);
    let outcome = bench
        .run("probe heater.yaml --timeout 100ms")
        .exits(3)
        .prints_only("");
    outcome.says("the device does not answer: no reply in time");
    assert_eq!(bench.received_at_least(3).len(), 3);
    folder()
        .run("probe heater.yaml --serial no-such-port")
        .exits(3)
        .says("no-such-port");
}

#[test]
fn silence_about_some_addresses_is_not_a_dead_link() {
    let bench = Bench::new();
    bench
        .simulator
        .inject(Fault::Delay(std::time::Duration::ZERO));
    (0..3).for_each(|_| bench.simulator.inject(Fault::Exception(0x0B)));
    bench
        .run("probe heater.yaml")
        .exits(3)
        .prints("error_line")
        .prints("13 failed");
    bench
        .simulator
        .inject(Fault::Delay(std::time::Duration::ZERO));
    (0..4).for_each(|_| bench.simulator.inject(Fault::Exception(0x0B)));
    bench
        .run("probe heater.yaml")
        .exits(3)
        .says("has stopped answering");
}
