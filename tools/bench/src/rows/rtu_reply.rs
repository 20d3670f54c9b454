//! From the bytes of a reply to its registers, with the CRC checked.

use anyhow::Result;

use crate::measure::{instructions, per_iteration};
use crate::table::Table;
use crate::tools;

pub fn measure() -> Result<Table> {
    let subject = tools::subject("rtu-reply")?;
    let mut table = Table::new(&["Library", "Instructions"]);
    let mut count = |library: &str, version: &str| -> Result<f64> {
        let count = per_iteration(instructions, &subject, library)?.round();
        table.line(&format!("{library} {version}"), [count.to_string()]);
        Ok(count)
    };
    let ours = count("modbind", "")?;
    let peers = [count("modbus-core", "0.2.0")?, count("rmodbus", "0.13.0")?];
    table.ahead("instructions", ours, peers);
    Ok(table)
}
