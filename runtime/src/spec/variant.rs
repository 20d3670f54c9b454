//! The tables by which a variant is detected.

use super::Element;
use crate::value::{RawValue, Stored};

/// The values that one point has on a variant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Identifier {
    /// The point.
    pub element: Element,
    /// It holds one of these.
    pub accepted: &'static [Accepted],
}

/// A value, or a range with both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Accepted {
    /// Raw integers.
    Integers(i128, i128),
    /// Raw floats, as the bits of `f64`s.
    Floats(u64, u64),
    /// All the bytes in reading order, or a string up to its first NUL.
    Bytes(&'static [u8]),
}

impl Identifier {
    /// From its fields.
    pub const fn new(element: Element, accepted: &'static [Accepted]) -> Self {
        Self { element, accepted }
    }

    /// Whether `stored` is one of its values.
    pub fn accepts(&self, stored: &Stored<'_>) -> bool {
        let Ok(Some(value)) = stored.value() else {
            return false;
        };
        let kind = stored.codec.kind;
        self.accepted
            .iter()
            .any(|accepted| match (*accepted, value) {
                (Accepted::Integers(least, greatest), RawValue::Integer(raw)) => {
                    [raw, kind.canonical(raw)]
                        .iter()
                        .any(|raw| (least..=greatest).contains(raw))
                }
                (Accepted::Floats(least, greatest), RawValue::Float(raw)) => {
                    (f64::from_bits(least)..=f64::from_bits(greatest)).contains(&raw)
                }
                (Accepted::Bytes(bytes), RawValue::Row(row)) => {
                    let is_text = matches!(kind.shape, crate::value::Shape::Text);
                    row.iter()
                        .take_while(|&byte| byte != 0 || !is_text)
                        .eq(bytes.iter().copied())
                }
                _ => false,
            })
    }
}
