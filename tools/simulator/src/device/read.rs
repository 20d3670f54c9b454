//! Functions 01 to 04.

use modbind_model::model::Span;
use modbind_model::wire::pack_bits;

use super::layout::{Layout, addresses};
use super::memory::{Memory, Undo};
use crate::Error;

/// The data of the reply to a read of `span`.
pub fn read(layout: &Layout, memory: &mut Memory, span: Span) -> Result<Vec<u8>, Error> {
    let mut blocks = layout.model.protocol.whole.iter();
    if let Some(block) = blocks.find(|block| block.overlaps(span) && **block != span) {
        let Span { table, first, last } = block;
        return Err(Error::illegal_address(format!(
            "{table} {first}-{last} is only read whole"
        )));
    }
    let sources: Result<Vec<_>, _> = addresses(span).map(|at| source(layout, at)).collect();
    let sources = sources?;
    let data: Vec<_> = sources
        .iter()
        .flat_map(|&at| memory.load_span(at))
        .collect();
    for at in sources {
        let mut touched = layout.touching(at);
        touched.retain(|element| element.point.read_clears && element.span().contains(at));
        if !touched.is_empty() {
            memory.store_span(at, &[0, 0], &mut Undo::default());
        }
    }
    Ok(if span.table.holds_bits() {
        pack_bits(&data)
    } else {
        data
    })
}

/// Where the content of one address comes from, if it may be read.
fn source(layout: &Layout, asked: Span) -> Result<Span, Error> {
    let protocol = &layout.model.protocol;
    let mirror = protocol
        .mirrors
        .iter()
        .find(|mirror| mirror.copy.contains(asked));
    let at = mirror.map_or(asked, |mirror| {
        let address = mirror.original.first + (asked.first - mirror.copy.first);
        Span::new(mirror.original.table, address, address)
    });
    let mut here = layout.touching(at);
    here.retain(|element| element.span().contains(at));
    if here.iter().any(|element| !element.point.overlay) {
        here.retain(|element| !element.point.overlay);
    }
    let within = |spans: &[Span]| spans.iter().any(|span| span.contains(at));
    if within(&protocol.whole) || here.iter().any(|element| element.point.access.readable()) {
        return Ok(at);
    }
    let problem = match here.first() {
        Some(element) => format!("{} is write-only", element.name()),
        None if within(&protocol.readable) || layout.program_at(at).is_some() => return Ok(at),
        None => format!(
            "{} {} is not described as readable",
            asked.table, asked.first
        ),
    };
    Err(Error::illegal_address(problem))
}
