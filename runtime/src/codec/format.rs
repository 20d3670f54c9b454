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

    /// How far the byte at `index` of `len` wire bytes is shifted in the pattern.
    #[inline]
    const fn shift(self, index: usize, len: usize) -> u32 {
        if len == 1 {
            return 0;
        }
        let word = match self.word_order {
            Order::HighFirst => len / 2 - 1 - index / 2,
            Order::LowFirst => index / 2,
        };
        let high = index.is_multiple_of(2) == matches!(self.byte_order, Order::HighFirst);
        (word * 16 + high as usize * 8) as u32
    }

    /// The pattern in `bytes`: one byte, or one to four whole registers.
    #[inline]
    pub fn load(self, bytes: &[u8]) -> u64 {
        let mut pattern = 0;
        for (index, &byte) in bytes.iter().enumerate() {
            pattern |= u64::from(byte) << self.shift(index, bytes.len());
        }
        pattern & self.mask()
    }

    /// Fills `bytes` with `pattern`. A negative byte in a register is sign-extended.
    #[inline]
    pub fn store(self, pattern: u64, bytes: &mut [u8]) {
        let extends = self.signed && self.encoding == Encoding::Binary;
        let negative = extends && pattern >> (self.bits - 1) & 1 == 1;
        let pattern = if negative {
            pattern | !self.mask()
        } else {
            pattern
        };
        let len = bytes.len();
        for (index, byte) in bytes.iter_mut().enumerate() {
            *byte = (pattern >> self.shift(index, len)) as u8;
        }
    }

    /// The raw number in `pattern`; `None` if a BCD digit is above 9.
    #[inline]
    pub fn raw(self, pattern: u64) -> Option<i128> {
        let negative = pattern >> (self.bits - 1) & 1 == 1;
        match self.encoding {
            Encoding::Binary if self.signed && negative => {
                Some(((pattern | !self.mask()) as i64).into())
            }
            Encoding::SignMagnitude if negative => Some(-i128::from(pattern & (self.mask() >> 1))),
            Encoding::Inverted => Some((pattern == 0).into()),
            Encoding::Binary | Encoding::SignMagnitude | Encoding::CharPerWord => {
                Some(pattern.into())
            }
            Encoding::Bcd => (0..16)
                .rev()
                .map(|place| pattern >> (4 * place) & 0xF)
                .try_fold(0_u64, |sum, digit| (digit <= 9).then(|| sum * 10 + digit))
                .map(i128::from),
        }
    }

    /// The pattern for `raw`; `None` if it does not fit.
    #[inline]
    pub fn pattern(self, raw: i128) -> Option<u64> {
        let (least, greatest) = self.range();
        if raw < least || raw > greatest {
            return None;
        }
        let size = raw.unsigned_abs() as u64;
        Some(match self.encoding {
            Encoding::Binary | Encoding::CharPerWord => raw as u64 & self.mask(),
            Encoding::Inverted => (raw == 0).into(),
            Encoding::SignMagnitude => size | u64::from(raw < 0) << (self.bits - 1),
            Encoding::Bcd => (0..16).fold(0, |sum, place| {
                sum | (size / 10_u64.pow(place) % 10) << (4 * place)
            }),
        })
    }
}
