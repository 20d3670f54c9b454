//! The user's answers to what a file leaves open.

#![allow(missing_docs, reason = "each mirrors a flag, and is documented there")]

use std::ffi::OsString;
use std::ops::RangeInclusive;

use modbind_model::model::{Access, Addressing, Order, Table};

use crate::input::Kind;
use crate::table::{CellType, Role};

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub name: Option<String>,
    pub encoding: Option<String>,
    pub unit_id: Option<u8>,

    pub addressing: Option<Addressing>,
    pub table: Option<Table>,
    pub word_order: Option<Order>,
    pub factor: Option<Factor>,
    pub types: Vec<(String, CellType)>,
    pub default_type: Option<CellType>,
    pub access: Option<Access>,
    pub pages: Vec<RangeInclusive<usize>>,
    pub sheets: Vec<String>,
    pub separator: Option<u8>,
    /// Counted from 1; 0 for a table without a header.
    pub header_row: Option<usize>,
    pub columns: Vec<(Role, String)>,
    pub radix: Option<Radix>,
    pub decimal: Option<DecimalMark>,
    pub length: Option<LengthUnit>,
    pub limits: Limits,
    pub pairs: Pairs,

    pub hub: Option<String>,

    pub base: Option<u16>,
    pub counts: Vec<(String, u16)>,

    /// A program, with its arguments, that calls `serve_pdf_pages`. Without one, a PDF is read in
    /// this process, and with no limit on time or memory.
    pub pdf_worker: Vec<OsString>,
    /// Shows how far a long import has come.
    pub progress: Option<fn(&str)>,
}

/// What the number in a scale column does to the raw value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Factor {
    Multiply,
    Divide,
    Exponent,
}

/// The base of addresses that carry no prefix or suffix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Radix {
    Decimal,
    Hex,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

/// What a length counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LengthUnit {
    Registers,
    Bytes,
    Bits,
}

/// Whether a table's limits and defaults are printed before or after scaling.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Limits {
    /// As the table shows, or else values.
    #[default]
    Shown,
    Values,
    Raw,
}

/// Which neighbouring high and low rows become one 32-bit point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Pairs {
    #[default]
    Clear,
    All,
    None,
}

impl Options {
    /// Whether `--column` gives `role` a column, or leaves it out.
    pub(crate) fn names(&self, role: Role) -> bool {
        self.columns.iter().any(|(given, _)| *given == role)
    }

    pub(crate) fn wants_page(&self, page: usize) -> bool {
        self.pages.is_empty() || self.pages.iter().any(|range| range.contains(&page))
    }

    /// The flags that are given, and that are for another kind of file.
    pub(crate) fn flags_not_for(&self, kind: Kind) -> impl Iterator<Item = &'static str> {
        let flags = [
            ("--addressing", Kind::Table, self.addressing.is_some()),
            ("--table", Kind::Table, self.table.is_some()),
            ("--word-order", Kind::Table, self.word_order.is_some()),
            ("--factor", Kind::Table, self.factor.is_some()),
            ("--type", Kind::Table, !self.types.is_empty()),
            ("--default-type", Kind::Table, self.default_type.is_some()),
            ("--pages", Kind::Table, !self.pages.is_empty()),
            ("--access", Kind::Table, self.access.is_some()),
            ("--sheet", Kind::Table, !self.sheets.is_empty()),
            ("--column", Kind::Table, !self.columns.is_empty()),
            ("--hub", Kind::HomeAssistant, self.hub.is_some()),
            ("--base", Kind::SunSpec, self.base.is_some()),
            ("--count", Kind::SunSpec, !self.counts.is_empty()),
        ];
        let strays = flags
            .into_iter()
            .filter(move |&(_, home, given)| given && home != kind);
        strays.map(|(flag, ..)| flag)
    }
}

impl LengthUnit {
    pub(crate) fn registers(self, length: u16) -> u16 {
        match self {
            Self::Registers => length,
            Self::Bytes => length.div_ceil(2),
            Self::Bits => length.div_ceil(16),
        }
    }
}
