//! What lies at each address of a model.

use std::collections::{HashMap, HashSet};

use modbind_model::model::{Device, Element, ElementId, Span, Table};

/// A model with its elements indexed by address. Devices of one model share it.
pub struct Layout {
    pub model: Device,
    elements: Vec<ElementId>,
    /// Elements by where they are read and where they are written.
    index: HashMap<(Table, u16), Vec<usize>>,
}

/// Each address of `span`, as a span of its own.
pub fn addresses(span: Span) -> impl Iterator<Item = Span> {
    (span.first..=span.last).map(move |address| Span::new(span.table, address, address))
}

impl Layout {
    pub fn new(model: Device) -> Self {
        let (mut elements, mut index) = (Vec::new(), HashMap::<_, Vec<_>>::new());
        for element in model.elements() {
            for at in addresses(element.span()).chain(addresses(element.write_span())) {
                let here = index.entry((at.table, at.first)).or_default();
                if here.last() != Some(&elements.len()) {
                    here.push(elements.len());
                }
            }
            elements.push(element.id);
        }
        Self {
            model,
            elements,
            index,
        }
    }

    /// The elements that are read or written somewhere in `span`, by address.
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
}
