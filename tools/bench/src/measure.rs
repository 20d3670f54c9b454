//! The instruments.

use std::time::Instant;

use anyhow::{Context, Result};

use crate::tools::{self, Program};

/// What one run of a program took, with its children.
#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    pub cpu_seconds: f64,
    /// The peak resident memory of its largest process.
    pub mebibytes: f64,
}

impl Cost {
    pub const HEADINGS: [&str; 3] = ["Time", "CPU time", "Memory"];

    pub fn of(program: &Program) -> Result<Self> {
        let timed = program.under(&tools::system("time")?.with(["--format", "\n%U %S %M"]));
        let start = Instant::now();
        let report = timed.run()?.stderr;
        let seconds = start.elapsed().as_secs_f64();
        let line = report.lines().last().unwrap_or_default();
        let figure = |index| number(line.split(' ').nth(index), &report);
        Ok(Self {
            seconds,
            cpu_seconds: figure(0)? + figure(1)?,
            mebibytes: figure(2)? / 1024.0,
        })
    }

    pub fn cells(self) -> [String; 3] {
        [
            format!("{:.3} s", self.seconds),
            format!("{:.2} s", self.cpu_seconds),
            format!("{:.0} MiB", self.mebibytes),
        ]
    }

    fn least(self, other: Self) -> Self {
        Self {
            seconds: self.seconds.min(other.seconds),
            cpu_seconds: self.cpu_seconds.min(other.cpu_seconds),
            mebibytes: self.mebibytes.min(other.mebibytes),
        }
    }
}

/// The best of `rounds` runs of each subject. They take turns, so a busy spell hits them alike.
pub fn best_of<S>(
    rounds: usize,
    subjects: &[S],
    run: impl Fn(&S) -> Result<Cost>,
) -> Result<Vec<Cost>> {
    let mut best = subjects.iter().map(&run).collect::<Result<Vec<_>>>()?;
    for _ in 1..rounds {
        for (subject, best) in subjects.iter().zip(&mut best) {
            *best = best.least(run(subject)?);
        }
    }
    Ok(best)
}

/// Counts something in one run of a program.
pub type Counter = fn(&Program) -> Result<f64>;

/// What one iteration adds to a count: the difference of two runs, which leaves out the start.
pub fn per_iteration(counter: Counter, subject: &Program, place: &str) -> Result<f64> {
    let count = |iterations: u32| counter(&subject.with([&iterations.to_string(), place]));
    Ok((count(3000)? - count(1000)?) / 2000.0)
}

/// Instructions in user space.
pub fn instructions(program: &Program) -> Result<f64> {
    let profile = tools::scratch("callgrind")?.join("callgrind.out");
    let output = format!("--callgrind-out-file={}", profile.display());
    let callgrind = tools::system("valgrind")?.with(["--tool=callgrind", &output]);
    number_after("Collected :", &program.under(&callgrind).run()?.stderr)
}

pub fn allocations(program: &Program) -> Result<f64> {
    let memcheck = tools::system("valgrind")?.with(["--tool=memcheck"]);
    number_after("total heap usage:", &program.under(&memcheck).run()?.stderr)
}

pub fn system_calls(program: &Program) -> Result<f64> {
    let strace = tools::system("strace")?.with(["-f", "-c", "--summary-columns=calls,name"]);
    let report = program.under(&strace).run()?.stderr;
    let total = report.lines().find_map(|line| line.strip_suffix("total"));
    number(total, &report)
}

fn number_after(label: &str, report: &str) -> Result<f64> {
    let rest = report.split_once(label).map(|(_, rest)| rest);
    number(rest.and_then(|rest| rest.split_whitespace().next()), report)
}

fn number(text: Option<&str>, report: &str) -> Result<f64> {
    let figure = text.and_then(|text| text.trim().replace(',', "").parse().ok());
    figure.with_context(|| format!("a figure is missing from this report:\n{report}"))
}
