//! `modbind diff`.

use std::fs;

use crate::support::{Folder, repository};

const HEATER: &str = "{ format: 1, name: heater, holding: { setpoint: { address: 1, type: i16, access: rw, max: 35 } } }";

fn with_revision(old: &str, new: &str) -> Folder {
    let folder = Folder::new();
    folder
        .write("old.yaml", HEATER)
        .write("new.yaml", HEATER.replace(old, new));
    folder
}

#[test]
fn it_exits_with_1_only_if_something_breaks() {
    let run = |old, new| with_revision(old, new).run("diff old.yaml new.yaml");
    run("35", "35").exits(0).prints_only("No changes.\n");
    run("35", "40").exits(0).prints("### Harmless");
    run("35", "30").exits(1).prints("### Breaks Rust code");
    run("address: 1", "address: 2")
        .exits(1)
        .prints("### Breaks on the wire");
}

#[test]
fn json_is_all_that_it_prints() {
    let outcome = with_revision("35", "30")
        .run("diff old.yaml new.yaml --json")
        .exits(1);
    let report: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
    assert_eq!(report["changes"][0]["class"], "rust");
    assert_eq!(outcome.stderr, "");
}

#[test]
fn the_mistakes_of_both_files_are_shown_and_nothing_is_compared() {
    let outcome = with_revision("i16", "i17").run("diff absent.yaml new.yaml");
    outcome
        .exits(1)
        .prints_only("")
        .says("absent.yaml")
        .says("i17");
}

#[test]
fn the_manual_shows_what_it_prints() {
    let manual = fs::read_to_string(repository("docs/publishing.md")).unwrap();
    let (_, section) = manual.split_once("## Changes between revisions").unwrap();
    let blocks: Vec<_> = section.split("```").skip(1).step_by(2).collect();
    let block = |language: &str| {
        blocks
            .iter()
            .find_map(|block| block.strip_prefix(language))
            .unwrap()
    };
    let revision = |without: char| {
        let lines = block("diff\n")
            .lines()
            .filter(|line| !line.starts_with(without));
        lines
            .map(|line| format!("{}\n", &line[1..]))
            .collect::<String>()
    };
    let folder = Folder::new();
    folder
        .write("old.yaml", revision('+'))
        .write("new.yaml", revision('-'));
    folder
        .run("diff old.yaml new.yaml")
        .exits(1)
        .prints_only(block("text\n"));
    let printed = folder.run("diff old.yaml new.yaml --json").stdout;
    let [printed, shown] = [&printed, block("json\n")]
        .map(|text| serde_json::from_str::<serde_json::Value>(text).unwrap());
    assert_eq!(printed["changes"][0], shown["changes"][0]);
}
