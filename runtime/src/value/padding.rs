//! Width and alignment for text that is written in pieces, with no buffer.

use core::fmt::{self, Alignment, Write};

struct Count(usize);

impl Write for Count {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0 += text.chars().count();
        Ok(())
    }
}

struct Shown<F>(F);

impl<F: Fn(&mut fmt::Formatter<'_>) -> fmt::Result> fmt::Display for Shown<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0(f)
    }
}

/// Shows what `show` writes, padded as `f` asks. `show` is given the precision alone.
pub fn padded(
    f: &mut fmt::Formatter<'_>,
    show: impl Fn(&mut fmt::Formatter<'_>) -> fmt::Result,
) -> fmt::Result {
    let Some(width) = f.width() else {
        return show(f);
    };
    let (text, precision) = (Shown(show), f.precision());
    let write_to = |out: &mut dyn Write| match precision {
        Some(precision) => write!(out, "{text:.precision$}"),
        None => write!(out, "{text}"),
    };
    let mut count = Count(0);
    write_to(&mut count)?;
    let spare = width.saturating_sub(count.0);
    let before = match f.align() {
        Some(Alignment::Right) => spare,
        Some(Alignment::Center) => spare / 2,
        Some(Alignment::Left) | None => 0,
    };
    let fill = f.fill();
    (0..before).try_for_each(|_| f.write_char(fill))?;
    write_to(f)?;
    (before..spare).try_for_each(|_| f.write_char(fill))
}
