//! `cargo check` of the generated crate alone: its dependencies are checked, its own cache is empty.

use std::path::PathBuf;

use anyhow::Result;

use crate::maps::{self, Generator};
use crate::measure::{Cost, best_of};
use crate::table::Table;
use crate::tools::{self, DEVICE_DRIVER, Program};

const GENERATORS: [Generator; 3] = [
    Generator::Modbind,
    Generator::Svd2rust,
    Generator::DeviceDriver,
];

pub fn measure() -> Result<Table> {
    let packages = GENERATORS
        .into_iter()
        .map(package)
        .collect::<Result<Vec<_>>>()?;
    let costs = best_of(3, &packages, |package| {
        let cargo =
            |subcommand| -> Program { tools::cargo(subcommand, package, &package.join("target")) };
        cargo("clean").with(["--package", "map"]).run()?;
        Cost::of(&cargo("check"))
    })?;

    let mut table = Table::new(&[&["Generator"][..], &Cost::HEADINGS].concat());
    for (generator, cost) in GENERATORS.iter().zip(&costs) {
        table.line(&generator.name(), cost.cells());
    }
    let peers = || costs[1..].iter();
    table.ahead("time", costs[0].seconds, peers().map(|peer| peer.seconds));
    table.ahead(
        "memory",
        costs[0].mebibytes,
        peers().map(|peer| peer.mebibytes),
    );
    Ok(table)
}

fn package(generator: Generator) -> Result<PathBuf> {
    let folder = tools::scratch(&format!("check/{}", generator.name()))?;
    let package = folder.join("package");
    maps::clear(&package)?;
    generator
        .command(&generator.write_map(1000, &folder)?, &package)?
        .run()?;
    match generator {
        Generator::Modbind => {}
        Generator::Svd2rust => maps::write_manifest(&package, "vcell = \"=0.1.3\"")?,
        Generator::DeviceDriver => {
            maps::write_manifest(&package, &format!("device-driver = \"={DEVICE_DRIVER}\""))?;
        }
    }
    tools::cargo("check", &package, &package.join("target")).run()?;
    Ok(package)
}
