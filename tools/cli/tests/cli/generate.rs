//! `modbind generate`. That the crate builds and passes its tests is shown by `.ci/installs`.

use crate::support::{Folder, repository};

const PUMP: &str =
    "format: 1\nname: pump\nholding:\n  speed: { address: 1, type: u16, access: rw }\n";
const FAN: &str = "format: 1\nname: fan\ncoils:\n  running: { address: 0 }\n";

fn with_two_devices() -> Folder {
    let folder = Folder::new();
    folder
        .write("devices/pump.yaml", PUMP)
        .write("devices/fan.yaml", FAN);
    folder
}

#[test]
fn the_crate_has_a_feature_for_each_device_and_depends_on_the_runtime_alone() {
    let folder = with_two_devices();
    folder
        .run("generate devices --out plant --runtime https://example.org/modbind.git")
        .exits(0)
        .prints("crate plant");
    let manifest = folder.read("plant/Cargo.toml");
    assert!(manifest.contains("\nfan = []\npump = []\n"), "{manifest}");
    assert!(
        manifest.contains("\nserde = [\"modbind-runtime/serde\"]\n"),
        "{manifest}"
    );
    let (_, dependencies) = manifest.split_once("[dependencies]\n").unwrap();
    assert_eq!(
        dependencies,
        "modbind-runtime = { git = \"https://example.org/modbind.git\", version = \"0.1.0\", default-features = false }\n"
    );
    assert!(
        folder
            .read("plant/src/lib.rs")
            .contains("#[cfg(feature = \"pump\")]\npub mod pump;")
    );
    assert!(
        folder
            .read("plant/README.md")
            .contains("use plant::fan::Fan;")
    );
}

#[test]
fn a_relative_runtime_is_made_relative_to_the_crate() {
    let folder = with_two_devices();
    folder.write(
        "modbind/runtime/Cargo.toml",
        std::fs::read(repository("runtime/Cargo.toml")).unwrap(),
    );
    folder
        .run("generate devices --out crates/plant --runtime modbind")
        .exits(0);
    assert!(
        folder
            .read("crates/plant/Cargo.toml")
            .contains("path = \"../../modbind/runtime\"")
    );
    folder
        .run("generate devices --out modbind/plant --runtime modbind/runtime")
        .exits(0);
    assert!(
        folder
            .read("modbind/plant/Cargo.toml")
            .ends_with("\n[workspace]\n")
    );
}

#[test]
fn a_wrong_runtime_or_name_is_wrong_usage() {
    let folder = with_two_devices();
    folder
        .run("generate devices --out plant --runtime devices")
        .exits(2)
        .says("neither a checkout");
    folder
        .run("generate devices --out plant --name std")
        .exits(2)
        .says("--name std");
    assert!(!folder.path("plant").exists());
}

#[test]
fn any_folder_gives_a_name_that_cargo_accepts() {
    let folder = with_two_devices();
    for (out, name) in [
        ("My.Plant", "my-plant"),
        ("2024", "devices-2024"),
        ("设备", "devices"),
        ("type", "devices-type"),
    ] {
        folder
            .run(&format!("generate devices --out {out}"))
            .exits(0)
            .prints(&format!("crate {name} in"));
    }
}

#[test]
fn a_second_run_writes_only_what_changed_and_removes_only_its_own() {
    let folder = with_two_devices();
    folder.run("generate devices --out plant").exits(0);
    folder
        .run("generate devices --out plant")
        .exits(0)
        .prints("0 files written, 0 removed");
    folder.write("plant/src/mine.rs", "// mine\n");
    std::fs::remove_file(folder.path("devices/fan.yaml")).unwrap();
    folder
        .run("generate devices --out plant")
        .exits(0)
        .prints("2 removed");
    assert!(!folder.path("plant/src/fan.rs").exists());
    assert_eq!(folder.read("plant/src/mine.rs"), "// mine\n");
}

#[test]
fn a_bad_description_leaves_the_old_crate_whole() {
    let folder = with_two_devices();
    folder.run("generate devices --out plant").exits(0);
    let before = folder.read("plant/src/fan.rs");
    folder
        .write("devices/fan.yaml", FAN.replace("running", "spinning"))
        .write("devices/pump.yaml", PUMP.replace("u16", "u17"));
    folder
        .run("generate devices --out plant")
        .exits(1)
        .says("pump.yaml:4:");
    assert_eq!(folder.read("plant/src/fan.rs"), before);
}

#[test]
fn a_file_of_the_user_is_not_overwritten() {
    let folder = with_two_devices();
    folder.write("plant/Cargo.toml", "[package]\n");
    folder
        .run("generate devices --out plant")
        .exits(1)
        .says("Cargo.toml");
    assert_eq!(folder.read("plant/Cargo.toml"), "[package]\n");
    assert!(!folder.path("plant/src").exists());
}

#[test]
fn a_name_that_windows_reserves_keeps_its_module_but_not_its_files() {
    let folder = Folder::new();
    folder.write("device.yaml", FAN.replace("fan", "aux"));
    folder.run("generate device.yaml --out plant").exits(0);
    let root = folder.read("plant/src/lib.rs");
    assert!(root.contains("#[path = \"aux-device.rs\"]\npub mod aux;"));
    let module = folder.read("plant/src/aux-device.rs");
    assert!(module.contains("include_str!(\"aux-device.yaml\")"));
    assert!(folder.path("plant/src/aux-device.yaml").exists());
    let manifest = folder.read("plant/Cargo.toml");
    assert!(manifest.contains("rust-version = \"1.85\""), "{manifest}");
}
