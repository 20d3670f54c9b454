//! One line on a terminal that says how far a scan is.

use std::time::{Duration, Instant};

use crate::terminal::{self, Stream};

/// A question that takes less, as on a fast network, does not redraw the line.
const REDRAW_AFTER: Duration = Duration::from_millis(100);

pub struct Progress {
    is_shown: bool,
    began: Instant,
    drawn: Option<Instant>,
    /// The characters on the line now.
    width: usize,
    /// What the questions so far were expected to take.
    done: Duration,
}

impl Progress {
    /// `wanted` is false when other lines go to stderr meanwhile.
    pub fn new(wanted: bool) -> Self {
        Self {
            is_shown: wanted && Stream::Err.is_terminal(),
            began: Instant::now(),
            drawn: None,
            width: 0,
            done: Duration::ZERO,
        }
    }

    /// `next` is about to be asked. It should take `cost`, and all that is left, with it, `left`.
    pub fn show(&mut self, next: &str, cost: Duration, left: Duration) {
        if self.is_shown && self.drawn.is_none_or(|at| at.elapsed() >= REDRAW_AFTER) {
            // A second on both sides keeps the first few questions from deciding the pace.
            let pace = (self.began.elapsed().as_secs_f64() + 1.0) / (self.done.as_secs_f64() + 1.0);
            let percent = 100.0 * self.done.div_duration_f64(self.done + left);
            let time = time_text((left.as_secs_f64() * pace).ceil() as u64);
            self.draw(&format!(
                "trying {next}: {percent:.0}% done, at most {time} left"
            ));
            self.drawn = Some(Instant::now());
        }
        self.done = self.done.saturating_add(cost);
    }

    /// Makes room for other output.
    pub fn clear(&mut self) {
        if self.drawn.take().is_some() {
            self.draw("");
            terminal::remark_verbatim("\r");
        }
    }

    /// With spaces rather than an escape code, which an old Windows console would print.
    fn draw(&mut self, text: &str) {
        terminal::remark_verbatim(&format!("\r{text:width$}", width = self.width));
        self.width = text.len();
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.clear();
    }
}

fn time_text(seconds: u64) -> String {
    match seconds {
        ..100 => format!("{seconds} s"),
        _ => format!("{} min", seconds.div_ceil(60)),
    }
}
