//! The registers and bits of one device.

use std::collections::HashMap;

use modbind_model::model::{Datum, Device, Element, ElementId, Span, Table};
use modbind_model::wire::Slot;

/// Where one register or bit is kept.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Cell {
    At(Table, u16),
    /// Apart, because reading the same address may give another point.
    WriteOnly(Table, u16),
    /// How many registers of a program have been uploaded.
    Uploaded(usize),
}

/// Everything is zero until it is set.
#[derive(Default)]
pub struct Memory(HashMap<Cell, u16>);

/// What cells held before they were changed.
#[derive(Default)]
pub struct Undo(Vec<(Cell, u16)>);

fn cells_at(span: Span) -> impl Iterator<Item = Cell> {
    (span.first..=span.last).map(move |address| Cell::At(span.table, address))
}

fn cells_of(element: &Element<'_>) -> impl Iterator<Item = Cell> {
    let readable = element.point.access.readable();
    cells_at(element.span()).map(move |cell| match cell {
        Cell::At(table, address) if !readable => Cell::WriteOnly(table, address),
        _ => cell,
    })
}

/// The bytes that one address takes outside a frame.
pub fn width(table: Table) -> usize {
    if table.holds_bits() { 1 } else { 2 }
}

impl Memory {
    /// With every point at its default, or else as near to zero as is valid.
    pub fn new(model: &Device) -> Self {
        let mut memory = Self::default();
        let mut elements: Vec<_> = model.elements().collect();
        // A named point has the last word over an overlay, and a default over the lack of one.
        elements.sort_by_key(|e| (e.point.default.is_some(), !e.point.overlay));
        let (scaled, plain): (Vec<_>, Vec<_>) = elements
            .iter()
            .partition(|e| e.point.scale_register.is_some());
        let undo = &mut Undo::default();
        plain.iter().for_each(|element| memory.reset(element, undo));
        for (id, exponent) in exponents_for_defaults(&scaled) {
            // A scale register that cannot hold it keeps its own value.
            let _ = memory.set(&model.element(id), &Datum::Integer(exponent.into()), undo);
        }
        scaled
            .iter()
            .for_each(|element| memory.reset(element, undo));
        memory
    }

    /// Puts `element` back to what it starts as.
    pub fn reset(&mut self, element: &Element<'_>, undo: &mut Undo) {
        let slot = self.slot(element);
        let default = element.point.default.as_ref();
        let default = default.and_then(|default| slot.encode(&slot.rescale(default).ok()?).ok());
        let bytes = default.or_else(|| slot.encode(&slot.initial()).ok());
        self.store(
            element,
            &bytes.unwrap_or_else(|| vec![0; slot.size()]),
            undo,
        );
    }

    /// The slot of `element` under the present content of its scale register.
    pub fn slot<'d>(&self, element: &Element<'d>) -> Slot<'d> {
        let slot = Slot::point(element.point);
        match element.scale_register().map(|scale| self.get(&scale)) {
            Some(Ok(Datum::Integer(raw))) => slot.with_exponent(raw.try_into().unwrap_or(i16::MAX)),
            _ => slot,
        }
    }

    pub fn get(&self, element: &Element<'_>) -> Result<Datum, String> {
        match element.scale_register().map(|scale| self.get(&scale)) {
            Some(Ok(Datum::Missing)) => Ok(Datum::Missing),
            _ => self.slot(element).decode(&self.load(element)),
        }
    }

    pub fn set(
        &mut self,
        element: &Element<'_>,
        datum: &Datum,
        undo: &mut Undo,
    ) -> Result<(), String> {
        self.store(element, &Slot::point(element.point).encode(datum)?, undo);
        Ok(())
    }

    pub fn load(&self, element: &Element<'_>) -> Vec<u8> {
        self.bytes(element.point.table, cells_of(element))
    }

    pub fn store(&mut self, element: &Element<'_>, bytes: &[u8], undo: &mut Undo) {
        self.fill(element.point.table, cells_of(element), bytes, undo);
    }

    pub fn load_span(&self, span: Span) -> Vec<u8> {
        self.bytes(span.table, cells_at(span))
    }

    pub fn store_span(&mut self, span: Span, bytes: &[u8], undo: &mut Undo) {
        self.fill(span.table, cells_at(span), bytes, undo);
    }

    pub fn uploaded(&self, program: usize) -> u16 {
        self.word(Cell::Uploaded(program))
    }

    pub fn set_uploaded(&mut self, program: usize, words: u16, undo: &mut Undo) {
        self.put(Cell::Uploaded(program), words, undo);
    }

    pub fn roll_back(&mut self, undo: Undo) {
        self.0.extend(undo.0.into_iter().rev());
    }

    fn word(&self, cell: Cell) -> u16 {
        self.0.get(&cell).copied().unwrap_or(0)
    }

    fn put(&mut self, cell: Cell, word: u16, undo: &mut Undo) {
        undo.0.push((cell, self.0.insert(cell, word).unwrap_or(0)));
    }

    fn bytes(&self, table: Table, cells: impl Iterator<Item = Cell>) -> Vec<u8> {
        let bytes = |cell| {
            self.word(cell)
                .to_be_bytes()
                .into_iter()
                .skip(2 - width(table))
        };
        cells.flat_map(bytes).collect()
    }

    fn fill(
        &mut self,
        table: Table,
        cells: impl Iterator<Item = Cell>,
        bytes: &[u8],
        undo: &mut Undo,
    ) {
        for (cell, bytes) in cells.zip(bytes.chunks(width(table))) {
            let word = bytes
                .iter()
                .fold(0, |word, &byte| word << 8 | u16::from(byte));
            self.put(cell, word, undo);
        }
    }
}

/// For each scale register with no default, an exponent under which its points' defaults are exact.
fn exponents_for_defaults(scaled: &[&Element<'_>]) -> HashMap<ElementId, i16> {
    let mut exponents = HashMap::new();
    for element in scaled {
        if let Some(Datum::Decimal { raw, exponent }) = element.point.default
            && let Some(scale) = element
                .scale_register()
                .filter(|s| s.point.default.is_none())
        {
            let plain = Slot::point(element.point).with_exponent(0);
            let whole = plain.rescale(&Datum::Decimal { raw, exponent });
            if whole.and_then(|whole| plain.encode(&whole)).is_err() {
                let least = exponents.entry(scale.id).or_insert(exponent);
                *least = exponent.min(*least);
            }
        }
    }
    exponents
}
