//! A point as a file gives it, before anything is known to fit.

use modbind_model::model::{Access, Base, Encoding, Exact, Order};

use crate::log::Place;

/// The part of the input that something comes from.
#[derive(Clone, Debug)]
pub struct Origin {
    pub place: Place,
    /// Its content, for the comment that it becomes if it cannot be imported.
    pub text: String,
    pub rows: usize,
}

#[derive(Clone, Debug)]
pub struct Point {
    pub origin: Origin,
    pub name: String,
    pub label: Option<String>,
    pub doc: Option<String>,
    pub address: u32,
    pub write_address: Option<u32>,
    /// The file prints its address in hex.
    pub hex: bool,
    pub base: Base,
    /// The length of an array.
    pub count: Option<u16>,
    pub word_order: Option<Order>,
    pub byte_order: Order,
    pub access: Access,
    pub write_function: Option<u8>,
    pub meaning: Meaning,
    pub fields: Vec<Field>,
    pub default: Option<Exact>,
    /// Raw numbers or `nan`, as they are to be written.
    pub missing: Vec<String>,
    pub scale_register: Option<String>,
    pub constant: bool,
    /// It is a second view of addresses that another point describes.
    pub overlay: bool,
    /// What the file says that the point cannot hold.
    pub remarks: Vec<String>,
}

/// What a raw number means, in a point or in a field.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Meaning {
    pub encoding: Encoding,
    pub scale: Option<Exact>,
    pub offset: Option<Exact>,
    pub unit: Option<String>,
    pub min: Option<Exact>,
    pub max: Option<Exact>,
    pub choices: Vec<Choice>,
    /// The choices are the only values, and not exceptions to a number.
    pub is_enum: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Choice {
    pub raw: i128,
    pub name: String,
    pub label: Option<String>,
    pub doc: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Field {
    pub name: String,
    pub label: Option<String>,
    pub doc: Option<String>,
    pub low_bit: u8,
    pub width: u8,
    pub signed: bool,
    pub meaning: Meaning,
}

impl Origin {
    pub fn new(place: Place, text: String) -> Self {
        Self {
            place,
            text,
            rows: 1,
        }
    }

    /// Takes in another row that belongs to the same point.
    pub fn absorb(&mut self, other: &Self) {
        self.text = format!("{} / {}: {}", self.text, other.place.spot, other.text);
        self.rows += other.rows;
    }
}

impl Point {
    /// A read-only point with no meaning added.
    pub fn new(origin: Origin, name: String, address: u32, base: Base) -> Self {
        Self {
            origin,
            name,
            label: None,
            doc: None,
            address,
            write_address: None,
            hex: false,
            base,
            count: None,
            word_order: None,
            byte_order: Order::HighFirst,
            access: Access::Read,
            write_function: None,
            meaning: Meaning::default(),
            fields: Vec::new(),
            default: None,
            missing: Vec::new(),
            scale_register: None,
            constant: false,
            overlay: false,
            remarks: Vec::new(),
        }
    }

    /// How many addresses it takes, with all its elements.
    pub fn extent(&self) -> u32 {
        u32::from(self.base.words()) * u32::from(self.count.unwrap_or(1))
    }

    pub fn is_wide_number(&self) -> bool {
        self.base.words() > 1 && !self.base.is_bytes()
    }
}

impl Meaning {
    /// Whether it is a measure of something, which an enum or a set of flags is not.
    pub fn is_quantity(&self) -> bool {
        self.unit.is_some() || self.scale.is_some() || self.offset.is_some()
    }
}

impl Field {
    pub fn is_flag(&self) -> bool {
        self.width == 1 && !self.signed && self.meaning == Meaning::default()
    }

    pub fn mask(&self) -> u128 {
        ((1 << self.width) - 1) << self.low_bit
    }
}
