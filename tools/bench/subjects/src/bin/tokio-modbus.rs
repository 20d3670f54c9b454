//! Reads the meter at each TCP address, with no timeout.

use modbind_bench_subjects::{Outcome, REGISTERS, arguments, poll_each};
use tokio_modbus::prelude::{Reader, Slave, tcp};

fn main() -> Outcome {
    let (count, places) = arguments()?;
    poll_each(places, |address| async move {
        let mut meter = tcp::connect_slave(address.parse()?, Slave(1)).await?;
        for _ in 0..count {
            assert_eq!(meter.read_holding_registers(0, 10).await??, REGISTERS);
        }
        Ok(())
    })
}
