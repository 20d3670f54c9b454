//! Rows of bytes, which word order never reverses.

use super::format::{Encoding, Format, Order};

/// Stands in for a register that holds more than one byte's worth. It is never valid UTF-8.
const NO_CHARACTER: u8 = 0xFF;

/// Bytes in reading order, seen through the way in which they are stored.
#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    bytes: &'a [u8],
    format: Format,
}

impl<'a> Row<'a> {
    /// Bytes that are in reading order already.
    pub const fn new(bytes: &'a [u8]) -> Self {
        Self::stored(bytes, Format::unsigned(16))
    }

    /// Whole registers as a device sent them.
    pub const fn stored(bytes: &'a [u8], format: Format) -> Self {
        Self { bytes, format }
    }

    /// The byte at `index` in reading order; zero past the end.
    pub fn get(self, index: usize) -> u8 {
        let at = |index: usize| {
            self.bytes
                .get(index ^ swap(self.format))
                .copied()
                .unwrap_or(0)
        };
        match step(self.format) {
            1 => at(index),
            _ if at(2 * index) == 0 => at(2 * index + 1),
            _ => NO_CHARACTER,
        }
    }

    /// The bytes in reading order.
    pub fn iter(self) -> impl ExactSizeIterator<Item = u8> + Clone {
        (0..self.bytes.len() / step(self.format)).map(move |index| self.get(index))
    }

    /// Fills `out` with the row as `format` stores it, and zeros after it. The error is how many
    /// bytes would fit.
    pub fn store(self, format: Format, out: &mut [u8]) -> Result<(), usize> {
        let (step, limit) = (step(format), out.len() / step(format));
        out.fill(0);
        for (index, byte) in self.iter().enumerate().filter(|&(_, byte)| byte != 0) {
            *out.get_mut((index * step + step - 1) ^ swap(format))
                .ok_or(limit)? = byte;
        }
        Ok(())
    }
}

/// How many stored bytes one byte of the row takes.
fn step(format: Format) -> usize {
    1 + usize::from(format.encoding == Encoding::CharPerWord)
}

fn swap(format: Format) -> usize {
    usize::from(format.byte_order == Order::LowFirst)
}
