use crate::model::{Field, Format, Operand, Order, Point, Scale, ValueType};

/// How operands follow one another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    /// In a vendor function, where 8-bit types and `bool` take one byte.
    Bytes,
    /// In an instruction, where everything takes whole registers.
    Registers,
}

/// What is known of a value's scale register.
#[derive(Clone, Copy, Debug)]
pub(super) enum Exponent {
    Unknown,
    Free,
    Is(i16),
}

/// A place for one value: a point, an operand or a field. It parses, checks, stores and shows it.
#[derive(Clone, Copy, Debug)]
pub struct Slot<'a> {
    pub(super) kind: &'a ValueType,
    pub(super) format: Format,
    pub(super) missing: &'a [u64],
    pub(super) len: usize,
    pub(super) exponent: Exponent,
}

impl<'a> Slot<'a> {
    /// Whole registers in the standard's order, with no missing markers.
    pub fn new(kind: &'a ValueType) -> Self {
        Self {
            kind,
            format: kind.format(),
            missing: &[],
            len: 2 * usize::from(kind.base.words()),
            exponent: Exponent::Unknown,
        }
    }

    /// One element of a point. A coil or a discrete input takes one byte, 0 or 1.
    pub fn point(point: &'a Point) -> Self {
        let slot = Self::new(&point.kind).with_missing(&point.missing);
        Self {
            len: if point.table.holds_bits() {
                1
            } else {
                slot.len
            },
            ..slot.with_orders(point.word_order, point.byte_order)
        }
    }

    /// An operand. Packing matters only to encoding and decoding.
    pub fn operand(operand: &'a Operand, packing: Packing) -> Self {
        let slot = Self::new(&operand.kind).with_orders(operand.word_order, operand.byte_order);
        match packing {
            Packing::Registers => slot,
            Packing::Bytes => Self {
                len: operand.bytes_in_function(),
                ..slot
            },
        }
    }

    /// Some bits of a register.
    pub fn field(field: &'a Field) -> Self {
        Self::new(&field.kind)
    }

    /// With another word order and byte order.
    pub fn with_orders(mut self, word_order: Order, byte_order: Order) -> Self {
        (self.format.word_order, self.format.byte_order) = (word_order, byte_order);
        self
    }

    /// With these missing markers, as in [`Point::missing`].
    pub fn with_missing(self, missing: &'a [u64]) -> Self {
        Self { missing, ..self }
    }

    /// With the content of its scale register, without which such a value does not parse or decode.
    pub fn with_exponent(mut self, exponent: i16) -> Self {
        self.exponent = Exponent::Is(exponent);
        self
    }

    /// Parses with whatever exponent the text needs. For a default, never for a write.
    pub fn with_free_exponent(mut self) -> Self {
        self.exponent = Exponent::Free;
        self
    }

    /// How many bytes it takes.
    pub fn size(&self) -> usize {
        self.len
    }

    pub(super) fn known_exponent(&self) -> Result<i16, String> {
        match self.exponent {
            Exponent::Is(exponent) => Ok(exponent),
            _ => Err("its scale register must be read first".to_owned()),
        }
    }

    pub(super) fn with_unit(&self, number: impl std::fmt::Display) -> String {
        match &self.kind.unit {
            Some(unit) => format!("{number} {}", super::printable(unit)),
            None => number.to_string(),
        }
    }
}

pub(super) fn power_of_ten(exponent: i16) -> Result<Scale, String> {
    Scale::power_of_ten(exponent.into())
        .ok_or_else(|| format!("its scale register holds {exponent}, which is not -18 to 18"))
}
