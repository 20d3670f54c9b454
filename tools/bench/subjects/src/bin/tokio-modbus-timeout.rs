//! Reads the meter at each TCP address, with a timeout on each read as modbind has.

use std::time::Duration;

use modbind_bench_subjects::{Outcome, REGISTERS, arguments, poll_each};
use tokio::time::timeout;
use tokio_modbus::prelude::{Reader, Slave, tcp};

fn main() -> Outcome {
    let (count, places) = arguments()?;
    poll_each(places, |address| async move {
        let mut meter = tcp::connect_slave(address.parse()?, Slave(1)).await?;
        for _ in 0..count {
            let read = meter.read_holding_registers(0, 10);
            assert_eq!(timeout(Duration::from_secs(1), read).await???, REGISTERS);
        }
        Ok(())
    })
}
