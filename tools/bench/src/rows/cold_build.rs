//! `cargo build` of a crate with ten registers, from an empty target folder and fetched sources.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::maps::{self, Generator};
use crate::measure::{Cost, best_of};
use crate::table::Table;
use crate::tools::{self, DEVICE_DRIVER, Program};

pub fn measure() -> Result<Table> {
    let subjects = [
        (
            "modbind, with serial and TCP".to_owned(),
            modbind("default", true)?,
        ),
        (
            "modbind, with no transport".to_owned(),
            modbind("bare", false)?,
        ),
        (
            format!("{}, macros", Generator::DeviceDriver.name()),
            device_driver()?,
        ),
    ];
    let crates = subjects
        .iter()
        .map(|(_, package)| fetch(package))
        .collect::<Result<Vec<_>>>()?;
    let costs = best_of(2, &subjects, |(_, package)| {
        let target = package.join("target");
        tools::remove(&target)?;
        Cost::of(&tools::cargo("build", package, &target).with(["--offline"]))
    })?;

    let mut table = Table::new(&[&["Generator", "Crates"][..], &Cost::HEADINGS].concat());
    for (((name, _), crates), cost) in subjects.iter().zip(crates).zip(&costs) {
        table.line(name, [crates.to_string()].into_iter().chain(cost.cells()));
    }
    table.at_most(
        "time with serial and TCP, against device-driver",
        costs[0].seconds / costs[2].seconds,
        0.5,
    );
    table.at_most(
        "time with no transport, against device-driver",
        costs[1].seconds / costs[2].seconds,
        0.5,
    );
    Ok(table)
}

/// Downloads the crates that `package` is built from, and counts them.
fn fetch(package: &Path) -> Result<usize> {
    let tree = Program::new("cargo")
        .with(["tree", "--prefix=none", "--edges=normal,build"])
        .with_path("--manifest-path", &package.join("Cargo.toml"));
    let tree = tree.run()?.stdout;
    let crates = tree
        .lines()
        .skip(1)
        .map(|line| line.trim_end_matches(" (*)"));
    Ok(crates.collect::<std::collections::HashSet<_>>().len())
}

fn package(name: &str, generator: Generator, dependencies: &str, source: &str) -> Result<PathBuf> {
    let package = tools::scratch(&format!("cold-build/{name}"))?;
    maps::clear(&package)?;
    maps::write_manifest(&package, dependencies)?;
    generator.write_map(10, &package)?;
    fs::write(package.join("src/lib.rs"), source)?;
    Ok(package)
}

fn modbind(name: &str, default_features: bool) -> Result<PathBuf> {
    let [runtime, codegen] = ["runtime", "codegen"].map(tools::repository);
    let dependencies = format!(
        "modbind-runtime = {{ path = {runtime:?}, default-features = {default_features} }}\n\
         [build-dependencies]\n\
         modbind-codegen = {{ path = {codegen:?} }}"
    );
    let source = "modbind_runtime::include_devices!();";
    let package = package(name, Generator::Modbind, &dependencies, source)?;
    let script =
        "fn main() -> Result<(), modbind_codegen::Error> { modbind_codegen::build(\"map.yaml\") }";
    fs::write(package.join("build.rs"), script)?;
    Ok(package)
}

fn device_driver() -> Result<PathBuf> {
    let dependencies =
        format!("device-driver = {{ version = \"={DEVICE_DRIVER}\", features = [\"macros\"] }}");
    let source = "device_driver::compile!(manifest: \"map.ddsl\");";
    package(
        "device-driver",
        Generator::DeviceDriver,
        &dependencies,
        source,
    )
}
