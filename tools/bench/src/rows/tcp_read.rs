//! What the client spends on one read. The simulator that answers is in another process than it.

use anyhow::Result;

use crate::measure::{allocations, instructions, per_iteration, system_calls};
use crate::table::Table;
use crate::tools::{self, Program};

struct Counts {
    instructions: f64,
    system_calls: f64,
    allocations: f64,
}

pub fn measure() -> Result<Table> {
    let servers = super::serve_meters(1)?;
    let mut table = Table::new(&["Client", "Instructions", "System calls", "Allocations"]);
    let mut count = |name: &str, subject: Program| -> Result<Counts> {
        let each = |counter| per_iteration(counter, &subject, servers[0].address());
        let counts = Counts {
            instructions: each(instructions)?,
            system_calls: each(system_calls)?,
            allocations: each(allocations)?,
        };
        let cells = [
            format!("{:.0}", counts.instructions),
            format!("{:.1}", counts.system_calls),
            format!("{:.1}", counts.allocations),
        ];
        table.line(name, cells);
        Ok(counts)
    };
    let (libmodbus, version) = tools::libmodbus()?;
    let blocking = count("modbind, blocking", tools::subject("modbind-blocking")?)?;
    let libmodbus = count(&format!("libmodbus {version}"), libmodbus)?;
    let asynchronous = count("modbind, async", tools::subject("modbind-async")?)?;
    let tokio_modbus = count("tokio-modbus 0.17.0", tools::subject("tokio-modbus")?)?;
    count(
        "tokio-modbus, with a timeout",
        tools::subject("tokio-modbus-timeout")?,
    )?;
    count("a bare tokio socket", tools::subject("tokio-socket")?)?;

    table.ahead(
        "blocking instructions",
        blocking.instructions,
        [libmodbus.instructions],
    );
    table.ahead(
        "blocking system calls",
        blocking.system_calls,
        [libmodbus.system_calls],
    );
    table.ahead(
        "async instructions",
        asynchronous.instructions,
        [tokio_modbus.instructions],
    );
    table.at_most(
        "allocations in either",
        blocking.allocations.max(asynchronous.allocations),
        0.0,
    );
    Ok(table)
}
