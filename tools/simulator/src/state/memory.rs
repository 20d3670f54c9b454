//! The registers and bits of one device.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use modbind_model::model::{Datum, Element, ElementId, Span, Table};
use modbind_model::wire::Slot;

use super::layout::Layout;
use crate::Value;

/// Where one register or bit is kept. A page comes before a table and an address.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Cell {
    At(usize, Table, u16),
    /// Apart, because reading the same address may give another point.
    WriteOnly(usize, Table, u16),
    /// How many registers of a program have been uploaded.
    Uploaded(usize),
}

/// Everything is zero until it is set.
pub struct Memory {
    layout: Arc<Layout>,
    cells: HashMap<Cell, u16>,
    history: History,
}

/// What steps need to know of earlier requests.
#[derive(Clone, Default)]
pub struct History {
    /// The last value that a client wrote to each point that does not keep it.
    pub written: HashMap<ElementId, Datum>,
    /// The commands that have been called, the latest last.
    pub called: Vec<usize>,
    /// The commands of steps that are under way.
    pub progress: HashMap<usize, Progress>,
}

#[derive(Clone, Default)]
pub struct Progress {
    /// How many of its writes and calls have come.
    pub done: usize,
    /// What they have shown of its arguments, by operand.
    pub arguments: BTreeMap<usize, Value>,
}

/// What a memory held before it was changed.
#[derive(Default)]
pub struct Undo {
    cells: Vec<(Cell, u16)>,
    history: Option<History>,
}

fn cells_at(page: usize, span: Span) -> impl Iterator<Item = Cell> {
    (span.first..=span.last).map(move |address| Cell::At(page, span.table, address))
}

/// The bytes that one address takes outside a frame.
pub fn width(table: Table) -> usize {
    if table.holds_bits() { 1 } else { 2 }
}

impl Memory {
    pub fn new(layout: Arc<Layout>) -> Self {
        Self {
            layout,
            cells: HashMap::new(),
            history: History::default(),
        }
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The slot of `element` under the present content of its scale register.
    pub fn slot<'d>(&self, element: &Element<'d>) -> Slot<'d> {
        self.decode(element).0
    }

    pub fn get(&self, element: &Element<'_>) -> Result<Datum, String> {
        self.decode(element).1
    }

    fn decode<'d>(&self, element: &Element<'d>) -> (Slot<'d>, Result<Datum, String>) {
        let scale = element.scale_register().map(|scale| self.load(&scale));
        element.decode(&self.load(element), scale.as_deref())
    }

    pub fn set(
        &mut self,
        element: &Element<'_>,
        datum: &Datum,
        undo: &mut Undo,
    ) -> Result<(), String> {
        self.store(element, &self.slot(element).encode(datum)?, undo);
        Ok(())
    }

    pub fn load(&self, element: &Element<'_>) -> Vec<u8> {
        self.bytes(element.point.table, self.cells_of(element))
    }

    pub fn store(&mut self, element: &Element<'_>, bytes: &[u8], undo: &mut Undo) {
        self.fill(element.point.table, self.cells_of(element), bytes, undo);
    }

    pub fn load_span(&self, page: usize, span: Span) -> Vec<u8> {
        self.bytes(span.table, cells_at(page, span))
    }

    pub fn store_span(&mut self, page: usize, span: Span, bytes: &[u8], undo: &mut Undo) {
        self.fill(span.table, cells_at(page, span), bytes, undo);
    }

    pub fn uploaded(&self, program: usize) -> u16 {
        self.word(Cell::Uploaded(program))
    }

    pub fn set_uploaded(&mut self, program: usize, words: u16, undo: &mut Undo) {
        self.put(Cell::Uploaded(program), words, undo);
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    pub fn history_mut(&mut self, undo: &mut Undo) -> &mut History {
        undo.history.get_or_insert_with(|| self.history.clone());
        &mut self.history
    }

    /// Runs `change`, and undoes it at once if it fails. Otherwise `undo` can still do that.
    pub fn all_or_nothing<T, E>(
        &mut self,
        undo: &mut Undo,
        change: impl FnOnce(&mut Self, &mut Undo) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut own = Undo::default();
        let result = change(self, &mut own);
        if result.is_ok() {
            undo.cells.append(&mut own.cells);
            undo.history = undo.history.take().or(own.history);
        } else {
            self.roll_back(own);
        }
        result
    }

    pub fn roll_back(&mut self, undo: Undo) {
        self.cells.extend(undo.cells.into_iter().rev());
        if let Some(history) = undo.history {
            self.history = history;
        }
    }

    fn cells_of(&self, element: &Element<'_>) -> impl Iterator<Item = Cell> + use<> {
        let (page, table) = (self.layout.page(element.id.point), element.point.table);
        let cell = if element.point.access.readable() {
            Cell::At
        } else {
            Cell::WriteOnly
        };
        (element.addresses()).map(move |address| cell(page, table, address))
    }

    fn word(&self, cell: Cell) -> u16 {
        self.cells.get(&cell).copied().unwrap_or(0)
    }

    fn put(&mut self, cell: Cell, word: u16, undo: &mut Undo) {
        let before = self.cells.insert(cell, word).unwrap_or(0);
        undo.cells.push((cell, before));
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
