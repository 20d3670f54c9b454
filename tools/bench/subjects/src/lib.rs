//! What the measured programs share. Each is called as `PROGRAM COUNT [PLACE...]`, does its work
//! `COUNT` times, and fails unless every result is right.

use std::error::Error;

modbind_runtime::include_devices!();

/// What a measured program ends with.
pub type Outcome<T = ()> = Result<T, Box<dyn Error + Send + Sync>>;

/// The defaults of the meter's registers.
pub const REGISTERS: [u16; 10] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];

/// The count, and the arguments after it.
pub fn arguments() -> Outcome<(usize, Vec<String>)> {
    let mut arguments = std::env::args().skip(1);
    let count = arguments.next().ok_or("no count is given")?.parse()?;
    Ok((count, arguments.collect()))
}

/// Checks a typed reading against [`REGISTERS`].
#[inline]
pub fn check(status: &meter::Status) {
    let registers = [
        status.voltage.raw(),
        status.current.raw(),
        status.power.raw().cast_unsigned(),
        status.frequency.raw(),
        status.temperature.raw().cast_unsigned(),
        status.hours.raw(),
        status.starts.raw(),
        status.limit.raw(),
        status.mode.raw(),
        status.faults.raw(),
    ];
    assert_eq!(registers, REGISTERS);
}

/// Runs `poll` for each of `places`, as tasks of one thread.
pub fn poll_each<F>(places: Vec<String>, poll: impl Fn(String) -> F) -> Outcome
where
    F: Future<Output = Outcome> + Send + 'static,
{
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()?;
    runtime.block_on(async {
        let tasks: Vec<_> = places.into_iter().map(poll).map(tokio::spawn).collect();
        for task in tasks {
            task.await??;
        }
        Ok(())
    })
}
