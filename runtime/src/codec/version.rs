//! Numbers that are shown in parts, as `1.04`.

use core::fmt;

/// The pattern of a `version`, such as `d.dd`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VersionLayout {
    /// 10 for `d`, 16 for `x`, and 256 for `b`, which is a byte shown in decimal.
    pub radix: u16,
    /// The digits in each part, then zeros. The first part also takes all higher digits.
    pub digits: [u8; 4],
}

impl VersionLayout {
    /// From its fields. There are two parts or more, and those after the first fit 63 bits together.
    pub const fn new(radix: u16, digits: [u8; 4]) -> Self {
        Self { radix, digits }
    }

    fn widths(&self) -> impl Iterator<Item = u32> + Clone {
        self.digits
            .iter()
            .map(|&digits| u32::from(digits))
            .take_while(|&digits| digits > 0)
    }

    fn power(&self, digits: u32) -> u64 {
        u64::from(self.radix).saturating_pow(digits)
    }

    /// The parts of `raw`, the most significant first.
    pub fn parts(&self, mut raw: u64) -> impl Iterator<Item = u64> {
        let mut below: u32 = self.widths().sum();
        self.widths().map(move |digits| {
            below -= digits;
            let part = raw / self.power(below);
            raw %= self.power(below);
            part
        })
    }

    /// Writes the parts of `raw` with dots between them.
    pub fn write(&self, raw: u64, f: &mut dyn fmt::Write) -> fmt::Result {
        for (index, (part, digits)) in self.parts(raw).zip(self.widths()).enumerate() {
            let (dot, width) = (if index == 0 { "" } else { "." }, digits as usize);
            match self.radix {
                10 => write!(f, "{dot}{part:0width$}")?,
                16 => write!(f, "{dot}{part:0width$X}")?,
                _ => write!(f, "{dot}{part}")?,
            }
        }
        Ok(())
    }

    /// The raw number of a text as [`write`](Self::write) gives it.
    pub fn parse(&self, text: &str) -> Option<u64> {
        let (mut parts, mut raw) = (text.split('.'), 0_u64);
        for (index, digits) in self.widths().enumerate() {
            let text = parts.next().filter(|text| !text.starts_with('+'))?;
            let part = u64::from_str_radix(text, if self.radix == 16 { 16 } else { 10 }).ok()?;
            // With `d.dd`, 1.4 could mean 1.04 or 1.40.
            let is_whole = self.radix == 256 || text.len() == digits as usize;
            if index > 0 && (part >= self.power(digits) || !is_whole) {
                return None;
            }
            raw = raw.checked_mul(self.power(digits))?.checked_add(part)?;
        }
        parts.next().is_none().then_some(raw)
    }
}
