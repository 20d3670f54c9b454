//! Reads the meter at a TCP address or on a serial port.

use modbind_bench_subjects::{Outcome, arguments, check, meter::Meter};
use modbind_runtime::Bus;

fn main() -> Outcome {
    let (count, places) = arguments()?;
    let bus = match &places[0] {
        path if path.starts_with('/') => Bus::serial(path, Meter::LINK)?,
        address => Bus::tcp(address)?,
    };
    let meter = Meter::new(&bus, 1);
    for _ in 0..count {
        check(&meter.status().read()?);
    }
    Ok(())
}
