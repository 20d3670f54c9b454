//! Reads the meter at each TCP address or serial port.

use modbind_bench_subjects::{Outcome, arguments, check, meter::Meter, poll_each};
use modbind_runtime::AsyncBus;

fn main() -> Outcome {
    let (count, places) = arguments()?;
    poll_each(places, |place| async move {
        let bus = match &place {
            path if path.starts_with('/') => AsyncBus::serial(path, Meter::LINK)?,
            address => AsyncBus::tcp(address).await?,
        };
        let meter = Meter::new(&bus, 1);
        for _ in 0..count {
            check(&meter.status().read().await?);
        }
        Ok(())
    })
}
