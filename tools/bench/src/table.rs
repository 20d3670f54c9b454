//! What a row of the benchmarks prints: a Markdown table, and how each target fared.

use std::fmt;

pub struct Table {
    lines: Vec<Vec<String>>,
    verdicts: Vec<String>,
}

impl Table {
    pub fn new(headings: &[&str]) -> Self {
        Self {
            lines: vec![headings.iter().map(ToString::to_string).collect()],
            verdicts: Vec::new(),
        }
    }

    pub fn line(&mut self, subject: &str, figures: impl IntoIterator<Item = String>) {
        self.lines
            .push([subject.to_owned()].into_iter().chain(figures).collect());
    }

    /// A target that `ours` be less than the least of `peers`. It is shown as their ratio.
    pub fn ahead(&mut self, what: &str, ours: f64, peers: impl IntoIterator<Item = f64>) {
        let best = peers.into_iter().reduce(f64::min);
        let ratio = ours / best.expect("every comparison has a peer");
        let what = format!("{what}, against the best peer");
        self.verdict(&what, ratio, "below", 1.0, ratio < 1.0);
    }

    /// A target that `found` be at most `limit`.
    pub fn at_most(&mut self, what: &str, found: f64, limit: f64) {
        self.verdict(what, found, "at most", limit, found <= limit);
    }

    /// A target that `found` be at least `limit`.
    pub fn at_least(&mut self, what: &str, found: f64, limit: f64) {
        self.verdict(what, found, "at least", limit, found >= limit);
    }

    fn verdict(&mut self, what: &str, found: f64, bound: &str, limit: f64, met: bool) {
        let [found, limit] = [found, limit].map(|figure| (figure * 100.0).round() / 100.0);
        let verdict = if met { "met" } else { "MISSED" };
        self.verdicts.push(format!(
            "- {what}: {found}, target {bound} {limit}: {verdict}"
        ));
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = |column: usize| {
            let widths = self.lines.iter().map(|line| line[column].chars().count());
            widths.max().unwrap_or(0)
        };
        let widths: Vec<_> = (0..self.lines[0].len()).map(width).collect();
        for (index, line) in self.lines.iter().enumerate() {
            write!(f, "| {:1$} |", line[0], widths[0])?;
            for (cell, width) in line.iter().zip(&widths).skip(1) {
                write!(f, " {cell:>width$} |")?;
            }
            if index == 0 {
                write!(f, "\n|-{}-|", "-".repeat(widths[0]))?;
                for &width in &widths[1..] {
                    write!(f, "-{}:|", "-".repeat(width))?;
                }
            }
            writeln!(f)?;
        }
        self.verdicts
            .iter()
            .try_for_each(|verdict| write!(f, "\n{verdict}"))
    }
}
