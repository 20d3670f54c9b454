//! `modbind backup`.

use modbind_simulator::Fault;

use crate::bench::{Bench, HEATER, folder};

#[test]
fn the_named_settings_are_saved_for_a_person_to_read() {
    let bench = Bench::new();
    bench.set(&[("mode", "eco"), ("zone[2].trim[1]", "-3")]);
    let outcome = bench.run("backup heater.yaml setpoint mode line zone.2 --out a.yaml");
    outcome.exits(0).prints_only("a.yaml: 6 values saved\n");
    let file = bench.folder.read("a.yaml");
    assert_eq!(
        file.split_once('\n').unwrap().1,
        "\
backup_format: 1
device: heater
values:
  setpoint: 21  # °C, 设定温度
  mode: eco
  line: { baud: b4800, terminated: false }
  zone[2].gain: 0
  zone[2].trim[0]: 0
  zone[2].trim[1]: -3
"
    );
    assert!(bench.received().iter().all(|pdu| pdu.starts_with("03")));
}

#[test]
fn all_says_what_it_leaves_out() {
    let outcome = Bench::new().run("backup heater.yaml --all --out a.yaml");
    let outcome = outcome.exits(0).prints_only("a.yaml: 21 values saved\n");
    outcome.says("parameter is left out, because it is an overlay");
}

#[test]
fn a_failed_backup_leaves_the_old_file_whole() {
    let bench = Bench::new();
    bench.folder.write("a.yaml", "old");
    bench.simulator.inject_every(2, Fault::Exception(6));
    let outcome = bench.run("backup heater.yaml mode relay --out a.yaml");
    outcome.exits(3).prints_only("").says("device busy");
    assert_eq!(bench.folder.read("a.yaml"), "old");
}

#[test]
fn wrong_names_and_files_are_refused_before_the_link_is_opened() {
    let folder = folder();
    for (arguments, code, cause) in [
        ("setpont --out a.yaml", 1, "did you mean `setpoint`?"),
        ("key --out a.yaml", 1, "write-only"),
        ("status --out a.yaml", 1, "none of its points is a setting"),
        ("--out a.yaml", 2, "<NAME>"),
        ("mode --out ./heater.yaml", 2, "is the description"),
    ] {
        let outcome = folder.run(&format!(
            "backup heater.yaml {arguments} --serial no-such-port"
        ));
        outcome.exits(code).prints_only("").says(cause);
    }
    let outcome = folder.run("backup heater.yaml mode --out a.yaml --dry-run");
    outcome.exits(0).prints_only("01 03 00 21 00 01 D4 00\n");
    assert!(!folder.path("a.yaml").exists());
    assert_eq!(folder.read("heater.yaml"), HEATER);
}
