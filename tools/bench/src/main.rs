//! Measures modbind beside its peers. `tools/bench/run` starts it; docs/performance.md explains it.

mod maps;
mod measure;
mod registers;
mod rows;
mod table;
mod tools;

use std::fs;

use anyhow::{Context, Result};

use rows::{ROWS, Row};

fn main() -> Result<()> {
    let names: Vec<_> = std::env::args().skip(1).collect();
    if names.iter().any(|name| name == "--help" || name == "-h") {
        println!("{}", usage());
        return Ok(());
    }
    let rows = match names[..] {
        [] => ROWS.iter().collect(),
        _ => names
            .iter()
            .map(|name| find(name))
            .collect::<Result<Vec<_>>>()?,
    };
    println!("{}", machine()?);
    for row in rows {
        let table = (row.measure)().with_context(|| format!("the row `{}` failed", row.name))?;
        println!("\n## {}: {}\n\n{table}", row.name, row.title);
    }
    Ok(())
}

fn find(name: &str) -> Result<&'static Row> {
    let row = ROWS.iter().find(|row| row.name == name);
    row.with_context(|| format!("no row is called `{name}`\n\n{}", usage()))
}

fn usage() -> String {
    let rows = ROWS.map(|row| format!("  {:12}{}", row.name, row.title));
    format!(
        "Usage: tools/bench/run [ROW...]\n\nRows:\n{}",
        rows.join("\n")
    )
}

fn machine() -> Result<String> {
    let processors = fs::read_to_string("/proc/cpuinfo").context("the benchmarks need Linux")?;
    let model = processors
        .lines()
        .find_map(|line| line.strip_prefix("model name"));
    let load = fs::read_to_string("/proc/loadavg")?;
    Ok(format!(
        "{}, {} cores, load {}; {}",
        model
            .unwrap_or(std::env::consts::ARCH)
            .trim_start_matches(['\t', ' ', ':']),
        std::thread::available_parallelism()?,
        load.split(' ').next().unwrap_or_default(),
        tools::Program::new("rustc")
            .with(["--version"])
            .run()?
            .stdout
            .trim(),
    ))
}
