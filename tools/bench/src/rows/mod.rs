//! One file for each row.

mod check;
mod cold_build;
mod fleet;
mod full_poll;
mod generate;
mod idle_line;
mod rtu_reply;
mod tcp_read;

use anyhow::Result;
use modbind_simulator::{Model, Server, Simulator};

use crate::table::Table;
use crate::tools;

pub struct Row {
    pub name: &'static str,
    pub title: &'static str,
    pub measure: fn() -> Result<Table>,
}

const fn row(name: &'static str, title: &'static str, measure: fn() -> Result<Table>) -> Row {
    Row {
        name,
        title,
        measure,
    }
}

pub const ROWS: [Row; 8] = [
    row(
        "generate",
        "generate Rust for a large map",
        generate::measure,
    ),
    row("check", "`cargo check` of 1,000 registers", check::measure),
    row(
        "cold-build",
        "cold debug build with the generator",
        cold_build::measure,
    ),
    row(
        "tcp-read",
        "one read of 10 registers over TCP",
        tcp_read::measure,
    ),
    row(
        "rtu-reply",
        "check and parse an RTU reply of 125 registers",
        rtu_reply::measure,
    ),
    row(
        "idle-line",
        "from a reply to the next request at 9600 baud",
        idle_line::measure,
    ),
    row(
        "full-poll",
        "read every point of each device",
        full_poll::measure,
    ),
    row(
        "fleet",
        "poll 1,000 TCP devices from one thread",
        fleet::measure,
    ),
];

/// `count` simulated meters, each on a loopback port of its own.
fn serve_meters(count: usize) -> Result<Vec<Server>> {
    let model = Model::from_file(tools::repository("tools/bench/meter.yaml"))?;
    let serve = |_| {
        let simulator = Simulator::new();
        simulator.add(model.clone(), 1)?;
        Ok(simulator.serve_tcp("127.0.0.1:0")?)
    };
    (0..count).map(serve).collect()
}
