//! Values that are a row of bytes.

use core::fmt;
use core::net::Ipv4Addr;
use core::str::FromStr;

use super::text::{show_hex, show_text};
use super::{Codec, Kind, Problem, Shape, Stored, Value, ValueError, padded};
use crate::codec::Row;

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
        core::str::from_utf8(self.as_bytes()).ok()
    }

    fn up_to_nul(mut bytes: [u8; N]) -> Self {
        let len = Self(bytes).as_bytes().len();
        bytes[len..].fill(0);
        Self(bytes)
    }
}

fn load<const N: usize>(stored: &Stored<'_>) -> [u8; N] {
    let mut bytes = [0; N];
    let row = Row::stored(stored.bytes, stored.codec.format);
    bytes
        .iter_mut()
        .zip(row.iter())
        .for_each(|(place, byte)| *place = byte);
    bytes
}

macro_rules! rows_of_bytes {
    ($([$($generics:tt)*] $kind:ty, $name:literal, $shape:ident, $room:ty, $from:expr, $to:expr;)*) => {$(
        impl<$($generics)*> Value for $kind {
            const VALUE_KIND: &'static Kind = &Kind::new($name).shape(Shape::$shape);

            type Storage = $room;

            fn decode(stored: &Stored<'_>) -> Self {
                $from(load(stored))
            }

            fn encode(self, codec: Codec, out: &mut [u8]) -> Result<(), ValueError> {
                Codec { kind: Self::VALUE_KIND, ..codec }.store_row(Row::new(&$to(self)), out)
            }
        }
    )*};
}

rows_of_bytes! {
    // A character may take a whole register.
    [const N: usize] Text<N>, "text", Text, [[u8; N]; 2], Self::up_to_nul, |text: Self| text.0;
    [const N: usize] Bytes<N>, "bytes", Bytes, [u8; N], Self, |bytes: Self| bytes.0;
    [] Mac, "MAC address", Mac, [u8; 6], Self, |mac: Self| mac.0;
    [] Ipv4Addr, "IP address", Ipv4, [u8; 4], <Self as From<[u8; 4]>>::from, |address: Self| address.octets();
}

/// Up to `N` bytes, for the last operand of a command when its length varies.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ByteList<const N: usize> {
    bytes: [u8; N],
    len: usize,
}

impl<const N: usize> ByteList<N> {
    /// Copies `bytes`.
    ///
    /// # Errors
    /// If there are more than `N`.
    pub fn new(bytes: &[u8]) -> Result<Self, ValueError> {
        let mut list = Self {
            bytes: [0; N],
            len: bytes.len(),
        };
        let too_long = Bytes::<N>::VALUE_KIND.error(Problem::TooLong { limit: N });
        list.bytes
            .get_mut(..bytes.len())
            .ok_or(too_long)?
            .copy_from_slice(bytes);
        Ok(list)
    }

    /// The bytes.
    #[must_use]
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}

/// A type that an operand of open length can have.
pub trait OpenLength: Sized {
    /// No bytes.
    const EMPTY: Self;

    /// Believes the device, if the bytes fit.
    fn from_device(bytes: &[u8]) -> Result<Self, ValueError>;

    /// The bytes to send.
    fn to_device(&self) -> &[u8];
}

impl<const N: usize> OpenLength for ByteList<N> {
    const EMPTY: Self = Self {
        bytes: [0; N],
        len: 0,
    };

    fn from_device(bytes: &[u8]) -> Result<Self, ValueError> {
        Self::new(bytes)
    }

    fn to_device(&self) -> &[u8] {
        self.as_bytes()
    }
}

impl<const N: usize> OpenLength for Text<N> {
    const EMPTY: Self = Self([0; N]);

    fn from_device(bytes: &[u8]) -> Result<Self, ValueError> {
        ByteList::new(bytes).map(|list| Self::up_to_nul(list.bytes))
    }

    fn to_device(&self) -> &[u8] {
        self.as_bytes()
    }
}

impl<const N: usize> fmt::Display for ByteList<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        padded(f, |f| show_hex(Row::new(self.as_bytes()), ' ', f))
    }
}

impl<const N: usize> fmt::Debug for ByteList<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{self}]")
    }
}

impl<const N: usize> FromStr for ByteList<N> {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        parse_hex(text).ok_or(Bytes::<N>::VALUE_KIND.error(Problem::Unreadable))
    }
}

/// Bytes that are not UTF-8 show as `\xNN`.
impl<const N: usize> fmt::Display for Text<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        padded(f, |f| show_text(self.as_bytes(), f))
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

fn parse_hex<const N: usize>(text: &str) -> Option<ByteList<N>> {
    let mut digits = text
        .chars()
        .filter(|c| !" :-".contains(*c))
        .map(|c| c.to_digit(16));
    let mut list = ByteList::EMPTY;
    while let Some(high) = digits.next() {
        *list.bytes.get_mut(list.len)? = (high? * 16 + digits.next()??) as u8;
        list.len += 1;
    }
    Some(list)
}

macro_rules! hexadecimal {
    ([$($generics:tt)*] $kind:ty, $separator:literal) => {
        impl<$($generics)*> fmt::Display for $kind {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                padded(f, |f| show_hex(Row::new(&self.0), $separator, f))
            }
        }

        impl<$($generics)*> FromStr for $kind {
            type Err = ValueError;

            fn from_str(text: &str) -> Result<Self, ValueError> {
                let whole = parse_hex(text).filter(|list| list.len == list.bytes.len());
                whole.map(|list| Self(list.bytes)).ok_or(Self::VALUE_KIND.error(Problem::Unreadable))
            }
        }

        crate::__defmt_by_display!([$($generics)*] $kind);
    };
}

hexadecimal!([const N: usize] Bytes<N>, ' ');
hexadecimal!([] Mac, ':');
crate::__defmt_by_display!([const N: usize] Text<N>);
crate::__defmt_by_display!([const N: usize] ByteList<N>);
