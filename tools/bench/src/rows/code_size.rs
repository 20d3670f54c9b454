//! The size of `firmware/`, linked with nothing but what it reaches.

use anyhow::Result;

use crate::table::Table;
use crate::tools::{self, Program};

pub fn measure() -> Result<Table> {
    let build = tools::build_folder();
    tools::cargo("rustc", &tools::repository("tools/bench/firmware"), &build)
        .with(["--profile", "firmware", "--crate-type", "staticlib"])
        .run()?;
    let image = tools::scratch("code-size")?.join("firmware");
    // A board brings its own `memcpy` and the like, and nothing unwinds.
    Program::new("ld")
        .with([
            "--gc-sections",
            "--entry=firmware",
            "--undefined=firmware",
            "--unresolved-symbols=ignore-all",
        ])
        .with_path("-o", &image)
        .with([build.join("firmware/libmodbind_bench_firmware.a")])
        .run()?;

    let sections = Program::new("size").with_path("-A", &image).run()?.stdout;
    let size = |names: &[&str]| {
        let size_of = |line: &str| {
            let mut words = line.split_whitespace();
            words.next().filter(|name| names.contains(name))?;
            words.next()?.parse::<u64>().ok()
        };
        format!(
            "{} bytes",
            sections.lines().filter_map(size_of).sum::<u64>()
        )
    };
    let mut table = Table::new(&["Processor", "Code", "Constants", "Static data"]);
    let cells = [
        size(&[".text"]),
        size(&[".rodata", ".data.rel.ro", ".got"]),
        size(&[".data", ".bss"]),
    ];
    table.line(std::env::consts::ARCH, cells);
    Ok(table)
}
