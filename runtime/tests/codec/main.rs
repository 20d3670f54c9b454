//! Exact numbers, stored forms and the read planner.

mod calendar;
mod exact;
mod formats;
mod half;
mod planner;
mod spawning;
mod values;
mod versions;

/// The same cases on every run, and no files left behind.
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
