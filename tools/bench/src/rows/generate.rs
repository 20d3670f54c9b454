//! Each generator's command line, from the description on disk to Rust on disk.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::maps::{self, Generator};
use crate::measure::{Cost, best_of};
use crate::table::Table;
use crate::tools::{self, Program};

struct Job {
    generator: Generator,
    registers: usize,
    command: Program,
    package: PathBuf,
}

impl Job {
    fn new(generator: Generator, registers: usize) -> Result<Self> {
        let folder = tools::scratch(&format!("generate/{} {registers}", generator.name()))?;
        let package = folder.join("package");
        let command = generator.command(&generator.write_map(registers, &folder)?, &package)?;
        Ok(Self {
            generator,
            registers,
            command,
            package,
        })
    }

    fn run(&self) -> Result<Cost> {
        maps::clear(&self.package)?;
        Cost::of(&self.command)
    }
}

pub fn measure() -> Result<Table> {
    let jobs = [
        Job::new(Generator::Modbind, 1000)?,
        Job::new(Generator::Modbind, 10_000)?,
        Job::new(Generator::Modbind, 60_000)?,
        Job::new(Generator::Svd2rust, 10_000)?,
        Job::new(Generator::DeviceDriver, 10_000)?,
    ];
    let costs = best_of(5, &jobs, Job::run)?;

    let mut table =
        Table::new(&[&["Generator", "Registers"][..], &Cost::HEADINGS, &["Rust"]].concat());
    for (job, cost) in jobs.iter().zip(&costs) {
        let rust = format!(
            "{:.1} MB",
            rust_bytes(&job.package.join("src"))? as f64 / 1e6
        );
        let cells = [job.registers.to_string()].into_iter().chain(cost.cells());
        table.line(&job.generator.name(), cells.chain([rust]));
    }
    let peers = || costs[3..].iter();
    table.ahead("time", costs[1].seconds, peers().map(|peer| peer.seconds));
    table.ahead(
        "memory",
        costs[1].mebibytes,
        peers().map(|peer| peer.mebibytes),
    );
    let each = |job: usize| costs[job].seconds / jobs[job].registers as f64;
    table.at_most(
        "time a register, 10,000 against 1,000",
        each(1) / each(0),
        1.25,
    );
    table.at_most(
        "time a register, 60,000 against 10,000",
        each(2) / each(1),
        1.25,
    );
    Ok(table)
}

fn rust_bytes(path: &Path) -> Result<u64> {
    if path.is_dir() {
        return fs::read_dir(path)?
            .map(|entry| rust_bytes(&entry?.path()))
            .sum();
    }
    let is_rust = path.extension().is_some_and(|extension| extension == "rs");
    Ok(if is_rust { path.metadata()?.len() } else { 0 })
}
