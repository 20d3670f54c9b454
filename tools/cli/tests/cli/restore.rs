//! `modbind restore`.

use modbind_simulator::Fault;

use crate::bench::{Bench, HEATER};

const RESTORE: &str = "restore heater.yaml a.yaml";

fn with_file(bench: Bench, values: &str) -> Bench {
    let file = format!(
        "backup_format: 1\ndevice: heater\nvalues:\n  {}",
        values.replace("; ", "\n  ")
    );
    bench.folder.write("a.yaml", file);
    bench
}

fn writes(bench: &Bench) -> Vec<String> {
    let requests = bench.received().into_iter();
    requests.filter(|pdu| pdu.as_str() > "05").collect()
}

#[test]
fn check_lists_what_differs_and_restore_writes_only_that() {
    let bench = with_file(
        Bench::new(),
        "setpoint: 18.5; mode: eco; fan: 900; relay[2]: true",
    );
    bench
        .run(&format!("{RESTORE} --check"))
        .exits(1)
        .prints_only(
            "\
differs: setpoint: 21.0 °C -> 18.5 °C
differs: mode: off -> eco
differs: relay[2]: false -> true
4 values: 3 different
",
        );
    assert!(writes(&bench).is_empty());
    let outcome = bench
        .run(RESTORE)
        .exits(0)
        .prints("written: mode: off -> eco\n");
    outcome.prints("4 values: 3 written and read back, 1 unchanged\n");
    assert_eq!(
        writes(&bench),
        ["10 00 20 00 02 04 00 B9 00 02", "05 00 09 FF 00"]
    );
    let outcome = bench.run(&format!("{RESTORE} --check")).exits(0);
    outcome.prints_only("4 values: the device agrees with the file\n");
}

#[test]
fn refused_values_are_named_with_the_way_to_skip_them() {
    let bench = with_file(Bench::new(), "mode: eco; setpoint: 99; curve[1]: hot");
    let outcome = bench
        .run(RESTORE)
        .exits(1)
        .says("a.yaml:5: setpoint: 99.0 °C is out of range");
    outcome.says("add --skip setpoint --skip 'curve[1]'");
    assert!(bench.received().is_empty());
    bench
        .run(&format!("{RESTORE} --skip setpoint --skip curve"))
        .exits(0);
    assert_eq!(writes(&bench), ["06 00 21 00 02"]);
}

#[test]
fn another_devices_file_is_refused() {
    let bench = Bench::new();
    bench.folder.write(
        "a.yaml",
        "backup_format: 1\ndevice: pump\nvalues: { mode: eco }",
    );
    bench
        .run(RESTORE)
        .exits(1)
        .says("is of `pump`, not of `heater`");
    bench
        .run("restore heater.yaml heater.yaml")
        .exits(1)
        .says("no backup");
    bench
        .run("restore heater.yaml b.yaml")
        .exits(1)
        .says("b.yaml");
    assert!(bench.received().is_empty());
}

#[test]
fn a_new_unit_id_is_written_last_and_verified_there() {
    let bench = with_file(Bench::of(HEATER, "--rtu-over-tcp"), "unit_id: 7; mode: eco");
    bench.run(RESTORE).exits(0).says("now answers as unit 7");
    let requests = bench.received();
    assert_eq!(
        requests[requests.len() - 2..],
        ["06 00 24 00 07", "03 00 24 00 01"]
    );
}

#[test]
fn a_failure_says_what_was_written() {
    let bench = with_file(Bench::new(), "setpoint: 5; fan: 6; curve[0]: 7");
    bench
        .device
        .on_write("fan", |call| call.refuse(0x0C))
        .unwrap();
    let outcome = bench.run(RESTORE).exits(3).says("door open");
    outcome
        .says("written: setpoint = 5.0 °C\n  refused: fan = 6 rpm\n  not sent: curve[0] = 7.0 °C");
}

#[test]
fn line_settings_that_cannot_be_read_back_are_named() {
    let heater = HEATER.replace("default: 900,", "default: 900, role: line_setting,");
    let bench = with_file(Bench::of(&heater, "--tcp"), "fan: 5");
    bench.folder.write("heater.yaml", heater);
    bench.simulator.inject_every(3, Fault::Exception(0x0B));
    let outcome = bench.run(RESTORE).exits(0).says("not verified: fan");
    outcome.prints("1 value: 1 written (1 not verified), 0 unchanged\n");
}
