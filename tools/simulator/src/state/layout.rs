//! What lies at each address of a model.

use std::collections::{HashMap, HashSet};
use std::sync::OnceLock;

use modbind_model::lower::Tables;
use modbind_model::model::{Device, Element, ElementId, Point, Span, Step, Table};

/// The page of every point that shares no address with a point under other steps.
pub const NO_PAGE: usize = 0;

/// A model with its elements indexed by address. Devices of one model share it.
pub struct Layout {
    pub model: Device,
    elements: Vec<ElementId>,
    /// Elements by where they are read and where they are written.
    index: HashMap<(Table, u16), Vec<usize>>,
    /// The page of each point.
    pages: Vec<usize>,
    tables: OnceLock<Tables>,
}

/// Each address of `span`, as a span of its own.
pub fn addresses(span: Span) -> impl Iterator<Item = Span> {
    (span.first..=span.last).map(move |address| Span::new(span.table, address, address))
}

/// Whether `element` is read from somewhere in `span`.
pub fn lies_in(element: &Element<'_>, span: Span) -> bool {
    element.spans().iter().any(|run| run.overlaps(span))
}

/// The steps that select the page of `point`.
fn selector(point: &Point) -> &[Step] {
    if point.access.readable() {
        &point.before_read
    } else {
        &point.before_write
    }
}

impl Layout {
    pub fn new(model: Device) -> Self {
        let (mut elements, mut index) = (Vec::new(), HashMap::<_, Vec<_>>::new());
        for element in model.elements() {
            for address in element.addresses().chain(element.write_addresses()) {
                let here = index.entry((element.point.table, address)).or_default();
                if here.last() != Some(&elements.len()) {
                    here.push(elements.len());
                }
            }
            elements.push(element.id);
        }
        let mut layout = Self {
            model,
            elements,
            index,
            pages: Vec::new(),
            tables: OnceLock::new(),
        };
        layout.pages = layout.find_pages();
        layout
    }

    /// A page is numbered after the first point that has its steps.
    fn find_pages(&self) -> Vec<usize> {
        let points = &self.model.points;
        let page = |(id, point): (usize, &Point)| {
            let is_rival = |other: &Element<'_>| {
                !other.point.overlay
                    && other.point.access.readable() == point.access.readable()
                    && selector(other.point) != selector(point)
            };
            let mut runs = self.model.elements_of(id).flat_map(|e| e.spans());
            if selector(point).is_empty()
                || !runs.any(|run| self.touching(run).iter().any(is_rival))
            {
                return NO_PAGE;
            }
            let first = points.iter().position(|p| selector(p) == selector(point));
            1 + first.unwrap_or(id)
        };
        points.iter().enumerate().map(page).collect()
    }

    /// The runtime's tables, whose rules for formulas and unit ids are the clients' too.
    pub fn tables(&self) -> &Tables {
        self.tables.get_or_init(|| Tables::of(&self.model))
    }

    pub fn page(&self, point: usize) -> usize {
        self.pages[point]
    }

    /// The elements of all pages that are read or written somewhere in `span`, by address.
    pub fn touching(&self, span: Span) -> Vec<Element<'_>> {
        let mut seen = HashSet::new();
        let here = addresses(span).filter_map(|at| self.index.get(&(at.table, at.first)));
        let new = here.flatten().filter(|&&number| seen.insert(number));
        new.map(|&number| self.model.element(self.elements[number].clone()))
            .collect()
    }

    /// The index of the program whose registers hold all of `span`.
    pub fn program_at(&self, span: Span) -> Option<usize> {
        self.model.programs.iter().position(|program| {
            let area = Span::counted(Table::Holding, program.address, program.words);
            area.is_some_and(|area| area.contains(span))
        })
    }

    /// Whether `span` lies in a range that is only written whole.
    pub fn is_written_whole(&self, span: Span) -> bool {
        let mut ranges = self.model.protocol.write_whole.iter();
        ranges.any(|range| range.contains(span))
    }
}
