use core::fmt::{self, Write as _};
use core::net::Ipv4Addr;
use core::str::FromStr;

use super::{Kind, Problem, Stored, Value, ValueError};
use crate::codec::{Format, Order, swap_bytes};

/// A string of at most `N` bytes, padded with NULs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Text<const N: usize>([u8; N]);

/// `N` bytes with no meaning of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bytes<const N: usize>(pub [u8; N]);

/// An Ethernet address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mac(pub [u8; 6]);

impl<const N: usize> Text<N> {
    /// Checks `text`. In a `const`, wrap the call in [`constant!`](crate::constant).
    ///
    /// # Errors
    /// If it is longer than `N` bytes, or holds a NUL.
    pub const fn new(text: &str) -> Result<Self, ValueError> {
        if text.len() > N {
            return Err(Self::VALUE_KIND.error(Problem::TooLong { limit: N }));
        }
        let (mut bytes, mut index) = ([0; N], 0);
        while index < text.len() {
            bytes[index] = text.as_bytes()[index];
            if bytes[index] == 0 {
                return Err(Self::VALUE_KIND.error(Problem::HoldsNul));
            }
            index += 1;
        }
        Ok(Self(bytes))
    }

    /// The bytes before the first NUL.
    #[must_use]
    pub fn as_bytes(&self) -> &[u8] {
        self.0.split(|&byte| byte == 0).next().unwrap_or_default()
    }

    /// The text; `None` if the device sent bytes that are not UTF-8.
    #[must_use]
    pub fn as_str(&self) -> Option<&str> {
        str::from_utf8(self.as_bytes()).ok()
    }

    fn up_to_nul(mut bytes: [u8; N]) -> Self {
        let len = Self(bytes).as_bytes().len();
        bytes[len..].fill(0);
        Self(bytes)
    }
}

fn load<const N: usize>(stored: &Stored<'_>) -> [u8; N] {
    let mut bytes = stored.bytes.first_chunk().copied().unwrap_or([0; N]);
    if stored.format.byte_order == Order::LowFirst {
        swap_bytes(&mut bytes);
    }
    bytes
}

macro_rules! rows_of_bytes {
    ($([$($generics:tt)*] $kind:ty, $name:literal, $from:expr, $to:expr;)*) => {$(
        impl<$($generics)*> Value for $kind {
            const VALUE_KIND: &'static Kind = &Kind::new($name);

            fn decode(stored: &Stored<'_>) -> Self {
                $from(load(stored))
            }

            fn encode(self, format: Format, _: i16, out: &mut [u8]) -> Result<(), ValueError> {
                out.iter_mut().zip($to(self)).for_each(|(place, byte)| *place = byte);
                if format.byte_order == Order::LowFirst {
                    swap_bytes(out);
                }
                Ok(())
            }
        }
    )*};
}

rows_of_bytes! {
    [const N: usize] Text<N>, "text", Self::up_to_nul, |text: Self| text.0;
    [const N: usize] Bytes<N>, "bytes", Self, |bytes: Self| bytes.0;
    [] Mac, "MAC address", Self, |mac: Self| mac.0;
    [] Ipv4Addr, "IP address", <Self as From<[u8; 4]>>::from, |address: Self| address.octets();
}

/// Bytes that are not UTF-8 show as `\xNN`.
impl<const N: usize> fmt::Display for Text<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        super::padded(f, |f| {
            for chunk in self.as_bytes().utf8_chunks() {
                f.write_str(chunk.valid())?;
                chunk
                    .invalid()
                    .iter()
                    .try_for_each(|byte| write!(f, "\\x{byte:02X}"))?;
            }
            Ok(())
        })
    }
}

impl<const N: usize> fmt::Debug for Text<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.as_str() {
            Some(text) => text.fmt(f),
            None => self.as_bytes().fmt(f),
        }
    }
}

impl<const N: usize> FromStr for Text<N> {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        Self::new(text)
    }
}

fn fmt_hex(bytes: &[u8], separator: char, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    for (index, byte) in bytes.iter().enumerate() {
        if index > 0 {
            f.write_char(separator)?;
        }
        write!(f, "{byte:02X}")?;
    }
    Ok(())
}

fn parse_hex<const N: usize>(text: &str) -> Option<[u8; N]> {
    let mut digits = text
        .chars()
        .filter(|c| !" :-".contains(*c))
        .map(|c| c.to_digit(16));
    let mut bytes = [0; N];
    for byte in &mut bytes {
        *byte = (digits.next()?? * 16 + digits.next()??) as u8;
    }
    digits.next().is_none().then_some(bytes)
}

macro_rules! hexadecimal {
    ([$($generics:tt)*] $kind:ty, $separator:literal) => {
        impl<$($generics)*> fmt::Display for $kind {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                super::padded(f, |f| fmt_hex(&self.0, $separator, f))
            }
        }

        impl<$($generics)*> FromStr for $kind {
            type Err = ValueError;

            fn from_str(text: &str) -> Result<Self, ValueError> {
                parse_hex(text).map(Self).ok_or(Self::VALUE_KIND.error(Problem::Unreadable))
            }
        }

        crate::__defmt_by_display!([$($generics)*] $kind);
    };
}

hexadecimal!([const N: usize] Bytes<N>, ' ');
hexadecimal!([] Mac, ':');
crate::__defmt_by_display!([const N: usize] Text<N>);
