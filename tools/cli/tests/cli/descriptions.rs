//! `check`, `docs`, `export` and `schema`, and the options that choose a device.

use crate::bench::{HEATER, folder};
use crate::support::Folder;

const VARIANTS: &str = "\
format: 1
name: meter
protocol: { base: 100 }
variants:
  small: {}
  large: { holding: { level: { address: 5 } } }
holding:
  level: { address: 2, type: u16 }
";

#[test]
fn check_sums_up_each_description_of_a_folder() {
    let folder = folder();
    folder.write("meter.yml", VARIANTS);
    folder.run("check .").exits(0).prints_only(
        "heater: ok (25 points, 4 commands, 1 program)\nmeter: ok (1 point, 2 variants)\n",
    );
}

#[test]
fn every_command_refuses_a_bad_description_with_its_place() {
    let folder = Folder::new();
    folder.write("bad.yaml", VARIANTS.replace("type: u16", "typ: u16"));
    for command in [
        "check bad.yaml",
        "docs bad.yaml --out out",
        "export bad.yaml --format json",
        "read bad.yaml --dry-run",
        "write bad.yaml level=1 --dry-run",
        "call bad.yaml save --dry-run",
        "probe bad.yaml --dry-run",
        "decode bad.yaml 0103",
    ] {
        let outcome = folder.run(command).exits(1).prints_only("");
        assert!(!outcome.says("bad.yaml:8:24").stderr.contains('\x1b'));
    }
    assert!(!folder.path("out").exists());
}

#[test]
fn nothing_to_check_is_an_error() {
    let folder = Folder::new();
    folder.run("check .").exits(1).says("no .yaml or .yml file");
    folder.run("check gone.yaml").exits(1).says("gone.yaml");
}

#[test]
fn docs_writes_a_folder_and_notices_when_it_is_stale() {
    let folder = folder();
    let check = || folder.run("docs heater.yaml --out out --check");
    check().exits(1).says("heater.md: missing");
    assert!(!folder.path("out").exists());
    folder
        .run("docs heater.yaml --out out")
        .exits(0)
        .prints("written");
    assert!(folder.read("out/heater.md").contains("设定温度"));
    check().exits(0).prints_only("out is up to date\n");
    folder.write("heater.yaml", HEATER.replace("max: 35", "max: 30"));
    check().exits(1).says("heater.md: out of date");
}

#[test]
fn docs_leaves_a_file_that_it_did_not_make() {
    let folder = folder();
    folder.write("out/heater.md", "my notes");
    folder
        .run("docs heater.yaml --out out")
        .exits(1)
        .says("heater.md");
    assert_eq!(folder.read("out/heater.md"), "my notes");
}

#[test]
fn export_follows_the_variant_and_the_base() {
    let folder = Folder::new();
    folder.write("meter.yaml", VARIANTS);
    for (options, address) in [("", 102), ("--variant large", 105), ("--base 0x200", 514)] {
        let outcome = folder.run(&format!("export meter.yaml --format json {options}"));
        let export: serde_json::Value = serde_json::from_str(&outcome.exits(0).stdout).unwrap();
        assert_eq!(export["points"][0]["address"], address);
    }
    let export = |options: &str| folder.run(&format!("export meter.yaml --format csv {options}"));
    export("").exits(0).prints("level");
    export("--variant lrage")
        .exits(1)
        .says("did you mean `large`?");
    export("--base 65535").exits(1).says("at most 65533");
    export("--base 65536")
        .exits(2)
        .says("the last address is 65535");
}

#[test]
fn schema_prints_a_json_schema() {
    let outcome = Folder::new().run("schema").exits(0);
    let schema: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
    assert!(schema["$schema"].is_string());
    assert!(outcome.stdout.contains("\"holding\""));
}
