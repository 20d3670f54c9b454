//! One task and one loopback connection for each device, all on one thread. The simulators share
//! the machine, so only the client's CPU time and memory say anything about the client.

use anyhow::Result;
use modbind_simulator::Server;

use crate::measure::{Cost, best_of};
use crate::table::Table;
use crate::tools::{self, Program};

const DEVICES: usize = 1000;
const POLLS: usize = 100;

pub fn measure() -> Result<Table> {
    let subjects = [
        ("modbind", tools::subject("modbind-async")?),
        ("tokio-modbus 0.17.0", tools::subject("tokio-modbus")?),
    ];
    let servers = super::serve_meters(DEVICES)?;
    let poll = |subject: &Program, servers: &[Server]| {
        Cost::of(
            &subject
                .with([POLLS.to_string()])
                .with(servers.iter().map(Server::address)),
        )
    };
    let of_all = best_of(3, &subjects, |(_, subject)| poll(subject, &servers))?;
    let of_one = best_of(3, &subjects, |(_, subject)| poll(subject, &servers[..1]))?;

    let mut table = Table::new(&[
        "Client",
        "CPU time to poll all once",
        "Memory",
        "Memory a device",
    ]);
    for (((name, _), all), one) in subjects.iter().zip(&of_all).zip(of_one) {
        let kibibytes = (all.mebibytes - one.mebibytes) * 1024.0 / (DEVICES - 1) as f64;
        let cells = [
            format!("{:.1} ms", 1000.0 * all.cpu_seconds / POLLS as f64),
            format!("{:.1} MiB", all.mebibytes),
            format!("{kibibytes:.1} KiB"),
        ];
        table.line(name, cells);
    }
    table.ahead("CPU time", of_all[0].cpu_seconds, [of_all[1].cpu_seconds]);
    table.ahead("memory", of_all[0].mebibytes, [of_all[1].mebibytes]);
    Ok(table)
}
