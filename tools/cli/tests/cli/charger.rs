//! Dates, derived values, steps, groups and variants, in each command that talks to a device.

use modbind_runtime::Table;
use modbind_simulator::Fault;
use serde_json::json;

use crate::bench::{Bench, json};

const CHARGER: &str = include_str!("charger.yaml");

fn bench() -> Bench {
    let bench = Bench::of(CHARGER, "--tcp");
    bench.folder.write("charger.yaml", CHARGER);
    bench
}

/// The PDUs that a dry run prints, and its notes.
fn dry_run(arguments: &str) -> (Vec<String>, String) {
    let outcome = bench()
        .folder
        .run(&format!("{arguments} --variant small --dry-run"))
        .exits(0);
    let pdus = outcome
        .stdout
        .lines()
        .map(|frame| frame[3..frame.len() - 6].to_owned());
    (pdus.collect(), outcome.stderr)
}

#[test]
fn a_group_is_written_in_one_request_and_read_with_what_is_derived() {
    let bench = bench();
    let values =
        r#"'charging={"boost": 14.4, "float": 13.8, "time": 120}' clock=2026-12-21T14:30:45"#;
    bench.run(&format!("write charger.yaml {values}")).exits(0).prints_only(
        "written: boost = 14.40 V, float = 13.80 V, time = 120 min\nwritten: clock = 2026-12-21T14:30:45\n",
    );
    let requests = [
        "10 00 10 00 03 06 05 A0 05 64 00 78",
        "10 00 01 00 03 06 1E 2D 15 0E 1A 0C",
    ];
    assert_eq!(bench.received(), requests);
    assert_eq!(dry_run(&format!("write charger.yaml {values}")).0, requests);
    let outcome = bench.run("read charger.yaml margin").exits(0);
    outcome.prints_only("margin  0.6 V  Headroom\n");
    let outcome = bench.run("read charger.yaml margin clock --json").exits(0);
    assert_eq!(
        json(&outcome.stdout)["values"],
        json!({ "margin": 0.6, "clock": "2026-12-21T14:30:45" })
    );
}

#[test]
fn a_dry_run_shows_steps_and_hides_what_depends_on_a_reply() {
    let (pdus, notes) = dry_run("call charger.yaml charge 500");
    assert_eq!(
        pdus,
        ["06 06 00 04 D2", "06 00 05 01 F4", "03 00 06 00 01", "41"]
    );
    assert_eq!(notes, "note: a wait of 10ms comes here\n");
    assert_eq!(
        dry_run("read charger.yaml yesterday").0,
        ["06 00 07 00 01", "03 00 08 00 01"]
    );
    let (pdus, notes) = dry_run("write charger.yaml float=13.8");
    assert!(
        !pdus.is_empty() && pdus.iter().all(|pdu| pdu.starts_with("03")),
        "{pdus:?}"
    );
    assert!(
        notes.contains("float = 13.80 V: the write cannot be shown"),
        "{notes}"
    );
}

#[test]
fn a_command_of_steps_says_how_far_it_got() {
    let outcome = bench().run("call charger.yaml charge watts=500").exits(3);
    let outcome = outcome.says("the device reports idle, not charging");
    outcome.says(
        "\n  done: limit = 500 W; a wait of 10ms\n  failed: the check of state\n  not sent: beat\n",
    );
}

#[test]
fn auto_asks_the_device_for_its_variant() {
    let bench = bench();
    bench.device.set_raw(Table::Holding, 5, 150);
    for (model, limit) in [(150, "limit  150 W\n"), (200, "limit  1500 W\n")] {
        bench.device.set_raw(Table::Holding, 0, model);
        bench
            .run("read charger.yaml limit --variant auto")
            .exits(0)
            .prints_only(limit);
    }
    let outcome = bench.run("read charger.yaml limit").exits(0);
    outcome.says("the first variant, `small`; give --variant auto");
    bench.device.set_raw(Table::Holding, 0, 7);
    bench.received();
    let outcome = bench.run("write charger.yaml limit=10 --variant auto");
    outcome.exits(3).says("none of the description's variants");
    assert_eq!(bench.received(), ["03 00 00 00 01"]);
    for command in [
        "read charger.yaml --dry-run",
        "export charger.yaml --format json",
    ] {
        bench
            .folder
            .run(&format!("{command} --variant auto"))
            .exits(2)
            .says("name the variant");
    }
}

#[test]
fn a_backup_is_of_the_variant_that_the_device_is() {
    let bench = bench();
    bench.device.set_raw(Table::Holding, 0, 200);
    bench.device.set_raw(Table::Holding, 5, 150);
    let backup = |options| bench.run(&format!("backup charger.yaml limit --out a.yaml {options}"));
    backup("--variant small")
        .exits(1)
        .says("the device is the variant `large`");
    backup("").exits(0);
    assert!(
        bench
            .folder
            .read("a.yaml")
            .ends_with("variant: large\nvalues:\n  limit: 1500  # W\n")
    );
    bench.run("restore charger.yaml a.yaml --check").exits(0);
    bench.device.set_raw(Table::Holding, 0, 100);
    bench
        .run("restore charger.yaml a.yaml")
        .exits(1)
        .says("variant `small`");
}

#[test]
fn a_heartbeat_goes_on_after_a_failure_and_shows_it_in_the_exit_code() {
    let bench = bench();
    let beat = || bench.run("call charger.yaml beat --every 10ms --count 3");
    beat().exits(0).prints_only(&"done: beat\n".repeat(3));
    bench.simulator.inject(Fault::Exception(6));
    beat()
        .exits(3)
        .says("device busy")
        .prints_only(&"done: beat\n".repeat(2));
    assert_eq!(bench.received(), ["41"; 6]);
    bench
        .run("call charger.yaml charge many --every 10ms")
        .exits(1);
    bench
        .run("call charger.yaml beat --count 3")
        .exits(2)
        .says("--every");
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_a_heartbeat_between_two_beats() {
    let bench = bench();
    let mut beating = bench.folder.start(&format!(
        "call charger.yaml beat --every 10min {}",
        bench.link
    ));
    assert_eq!(beating.line(), "done: beat");
    beating.interrupt();
    beating.finish().exits(0).prints_only("");
}

#[test]
fn probe_sends_no_step_and_notices_one_character_in_each_register() {
    let bench = bench();
    bench
        .run("probe charger.yaml")
        .exits(0)
        .says("would write: yesterday");
    for (words, advice) in [
        ([0x0041, 0x0042, 0x0043], "chars_per_word: 1\n"),
        (
            [0x4100, 0x4200, 0x4300],
            "chars_per_word: 1\n  byte_order: low_first\n",
        ),
    ] {
        for (address, word) in (9..).zip(words) {
            bench.device.set_raw(Table::Holding, address, word);
        }
        let outcome = bench
            .run("probe charger.yaml")
            .exits(1)
            .prints("gives \"ABC\"");
        assert!(outcome.stdout.ends_with(advice), "{}", outcome.stdout);
    }
    assert!(bench.received().iter().all(|pdu| pdu.starts_with("03")));
}
