//! Bytes to a pattern of bits, and that to a raw number.

use super::half::{f16_bits, f16_value};

/// Which of two words or bytes comes first on the wire.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Order {
    /// The most significant part first, as the standard has it.
    #[default]
    HighFirst,
    /// The least significant part first.
    LowFirst,
}

/// How an integer becomes bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Encoding {
    /// Binary, in two's complement if signed.
    #[default]
    Binary,
    /// One decimal digit in every four bits.
    Bcd,
    /// The top bit is the sign and the rest the size.
    SignMagnitude,
    /// A `bool` that is true when the device holds zero.
    Inverted,
    /// A string with one character in the low byte of each register.
    CharPerWord,
}

/// How a number is stored: bytes ↔ a pattern of bits ↔ a raw number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Format {
    /// The width of the pattern, 1 to 64.
    pub bits: u8,
    /// Whether the raw number can be negative.
    pub signed: bool,
    /// How the raw number becomes the pattern.
    pub encoding: Encoding,
    /// The order of the registers.
    pub word_order: Order,
    /// The order of the two bytes in each register.
    pub byte_order: Order,
}

/// Exchanges the two bytes of each register.
pub fn swap_bytes(bytes: &mut [u8]) {
    for register in bytes.chunks_exact_mut(2) {
        register.swap(0, 1);
    }
}

impl Format {
    /// An unsigned binary number in the standard's order.
    pub const fn unsigned(bits: u8) -> Self {
        Self {
            bits,
            signed: false,
            encoding: Encoding::Binary,
            word_order: Order::HighFirst,
            byte_order: Order::HighFirst,
        }
    }

    /// A two's complement number in the standard's order.
    pub const fn signed(bits: u8) -> Self {
        Self {
            signed: true,
            ..Self::unsigned(bits)
        }
    }

    /// The bits of a pattern, all set.
    #[inline(always)]
    pub const fn mask(self) -> u64 {
        u64::MAX >> (64 - self.bits as u32)
    }

    /// The least and the greatest raw number that can be stored.
    pub const fn range(self) -> (i128, i128) {
        let half = 1_i128 << (self.bits - 1);
        match (self.encoding, self.signed) {
            (Encoding::Bcd, _) => {
                // A top digit of fewer than four bits still counts as far as they reach.
                let top = 1_i128 << (self.bits % 4);
                (0, top * 10_i128.pow(self.bits as u32 / 4) - 1)
            }
            (Encoding::SignMagnitude, _) => (1 - half, half - 1),
            (_, true) => (-half, half - 1),
            (_, false) => (0, 2 * half - 1),
        }
    }

    /// Which byte of the number, from the lowest, lies at `index` of `len` bytes on the wire.
    #[inline(always)]
    const fn significance(self, index: usize, len: usize) -> usize {
        let high_word_first = matches!(self.word_order, Order::HighFirst);
        let is_swapped = len > 1 && high_word_first != matches!(self.byte_order, Order::HighFirst);
        let place = if high_word_first {
            len - 1 - index
        } else {
            index
        };
        (place ^ is_swapped as usize) % 8
    }

    /// The pattern in `bytes`: one byte, or one to four whole registers.
    #[inline(always)]
    pub fn load(self, bytes: &[u8]) -> u64 {
        let pattern = match (bytes, self.byte_order) {
            (&[high, low], Order::HighFirst) => u16::from_be_bytes([high, low]).into(),
            _ => self.load_any(bytes),
        };
        pattern & self.mask()
    }

    fn load_any(self, bytes: &[u8]) -> u64 {
        let mut number = [0; 8];
        for (index, &byte) in bytes.iter().enumerate() {
            number[self.significance(index, bytes.len())] = byte;
        }
        u64::from_le_bytes(number)
    }

    /// Fills `bytes` with `pattern`. A negative byte in a register is sign-extended.
    #[inline]
    pub fn store(self, pattern: u64, bytes: &mut [u8]) {
        let extends = self.signed && self.encoding == Encoding::Binary;
        let negative = extends && pattern > self.mask() >> 1;
        let pattern = if negative {
            pattern | !self.mask()
        } else {
            pattern
        };
        let len = bytes.len();
        for (index, byte) in bytes.iter_mut().enumerate() {
            *byte = pattern.to_le_bytes()[self.significance(index, len)];
        }
    }

    /// The raw number in `pattern`; `None` if a BCD digit is above 9.
    #[inline(always)]
    pub fn raw(self, pattern: u64) -> Option<i128> {
        let sizes = self.mask() >> 1;
        match self.encoding {
            Encoding::Binary if self.signed && pattern > sizes => {
                Some(((pattern | !sizes) as i64).into())
            }
            Encoding::Binary | Encoding::CharPerWord => Some(pattern.into()),
            _ => self.raw_of_rare_encoding(pattern).map(i128::from),
        }
    }

    fn raw_of_rare_encoding(self, pattern: u64) -> Option<i64> {
        let sizes = self.mask() >> 1;
        match self.encoding {
            Encoding::Inverted => Some((pattern == 0).into()),
            Encoding::Bcd => from_bcd(pattern).map(|number| number as i64),
            _ if pattern > sizes => Some(-((pattern & sizes) as i64)),
            _ => Some(pattern as i64),
        }
    }

    /// The pattern for `raw`; `None` if it does not fit.
    pub fn pattern(self, raw: i128) -> Option<u64> {
        let (mask, low) = (self.mask(), raw as u64);
        let pattern = match self.encoding {
            Encoding::SignMagnitude if raw < 0 => low.wrapping_neg() | !(mask >> 1),
            Encoding::Inverted => (low == 0).into(),
            Encoding::Bcd => to_bcd(low),
            _ => low,
        } & mask;
        (self.raw(pattern) == Some(raw)).then_some(pattern)
    }

    /// The float in `pattern`, for a width of 16, 32 or 64 bits.
    pub const fn float(self, pattern: u64) -> f64 {
        match self.bits {
            16 => f16_value(pattern as u16) as f64,
            32 => f32::from_bits(pattern as u32) as f64,
            _ => f64::from_bits(pattern),
        }
    }

    /// The pattern of the float of this width that is nearest to `value`.
    pub const fn float_pattern(self, value: f64) -> u64 {
        match self.bits {
            16 => f16_bits(value) as u64,
            32 => (value as f32).to_bits() as u64,
            _ => value.to_bits(),
        }
    }

    /// The float of this width that is nearest to `value`.
    pub const fn nearest_float(self, value: f64) -> f64 {
        self.float(self.float_pattern(value))
    }

    /// The pattern of a float's positive infinity. One less is the greatest number.
    pub const fn infinity(self) -> u64 {
        match self.bits {
            16 => 0x7C00,
            32 => 0x7F80_0000,
            _ => 0x7FF0 << 48,
        }
    }

    /// Whether `pattern` is a NaN. It uses no float, for processors that have none.
    pub const fn is_nan(self, pattern: u64) -> bool {
        pattern & (self.mask() >> 1) > self.infinity()
    }

    /// The byte and the bit that hold flag number `bit` in `len` bytes, in reading order.
    pub const fn flag_position(self, bit: usize, len: usize) -> Option<(usize, u8)> {
        if bit >= 8 * len {
            return None;
        }
        let word = match self.word_order {
            Order::HighFirst => len / 2 - 1 - bit / 16,
            Order::LowFirst => bit / 16,
        };
        Some((2 * word + (bit % 16 < 8) as usize, 1 << (bit % 8)))
    }
}

fn from_bcd(mut pattern: u64) -> Option<u64> {
    let mut number = 0;
    for _ in 0..16 {
        pattern = pattern.rotate_left(4);
        number = number * 10 + Some(pattern & 0xF).filter(|&digit| digit <= 9)?;
    }
    Some(number)
}

/// The last 16 digits, by "double dabble", since a small processor cannot divide 64 bits.
fn to_bcd(mut number: u64) -> u64 {
    let mut digits = 0_u64;
    for _ in 0..64 {
        let above_four = digits.wrapping_add(0x3333_3333_3333_3333) & 0x8888_8888_8888_8888;
        number = number.rotate_left(1);
        digits = digits.wrapping_add(above_four >> 2 | above_four >> 3) << 1 | number & 1;
    }
    digits
}

/// How generated code states a format.
#[allow(
    missing_docs,
    reason = "each method is named after a key of the description"
)]
impl Format {
    pub const fn low_word_first(self) -> Self {
        Self {
            word_order: Order::LowFirst,
            ..self
        }
    }

    pub const fn low_byte_first(self) -> Self {
        Self {
            byte_order: Order::LowFirst,
            ..self
        }
    }

    pub const fn bcd(self) -> Self {
        Self {
            encoding: Encoding::Bcd,
            ..self
        }
    }

    pub const fn sign_magnitude(self) -> Self {
        Self {
            encoding: Encoding::SignMagnitude,
            ..self
        }
    }

    pub const fn inverted(self) -> Self {
        Self {
            encoding: Encoding::Inverted,
            ..self
        }
    }

    pub const fn char_per_word(self) -> Self {
        Self {
            encoding: Encoding::CharPerWord,
            ..self
        }
    }
}
