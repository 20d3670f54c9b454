//! Reading registers and bits.

use modbind_model::model::Span;
use modbind_model::wire::pack_bits;

use super::layout::{Layout, addresses, lies_in};
use super::memory::{Memory, Undo};
use super::pages::{self, Direction};
use crate::error::Refusal;

/// Where the content of one address comes from.
struct Source {
    page: usize,
    at: Span,
    read_clears: bool,
}

/// The data of the reply to a read of `span`.
pub fn read(layout: &Layout, memory: &mut Memory, span: Span) -> Result<Vec<u8>, Refusal> {
    let mut blocks = layout.model.protocol.whole.iter();
    if let Some(&block) = blocks.find(|block| block.overlaps(span) && **block != span) {
        return Err(Refusal::ReadWhole(block));
    }
    let sources = addresses(span).map(|at| source(layout, memory, at));
    let sources = sources.collect::<Result<Vec<_>, _>>()?;
    let load = |source: &Source| memory.load_span(source.page, source.at);
    let data: Vec<_> = sources.iter().flat_map(load).collect();
    for Source { page, at, .. } in sources.iter().filter(|source| source.read_clears) {
        memory.store_span(*page, *at, &[0, 0], &mut Undo::default());
    }
    Ok(if span.table.holds_bits() {
        pack_bits(&data)
    } else {
        data
    })
}

fn source(layout: &Layout, memory: &Memory, asked: Span) -> Result<Source, Refusal> {
    let protocol = &layout.model.protocol;
    let mirror = protocol
        .mirrors
        .iter()
        .find(|mirror| mirror.copy.contains(asked));
    let at = mirror.map_or(asked, |mirror| {
        let address = mirror.original.first + (asked.first - mirror.copy.first);
        Span::new(mirror.original.table, address, address)
    });
    let within = |spans: &[Span]| spans.iter().any(|span| span.contains(at));
    let (page, mut here) = match pages::visible(layout, memory, at, Direction::Read) {
        // A page may leave a gap where another has a point.
        Err(_) if within(&protocol.readable) || within(&protocol.whole) => Default::default(),
        visible => visible?,
    };
    here.retain(|element| lies_in(element, at));
    let source = Source {
        page,
        at,
        read_clears: here.iter().any(|element| element.point.read_clears),
    };
    if here.iter().any(|element| !element.point.overlay) {
        here.retain(|element| !element.point.overlay);
    }
    if within(&protocol.whole) || here.iter().any(|element| element.point.access.readable()) {
        return Ok(source);
    }
    match here.first().map(|element| element.name()) {
        Some(name) => Err(Refusal::WriteOnly { name }),
        None if within(&protocol.readable) || layout.is_written_whole(at) => Ok(source),
        None if layout.program_at(at).is_some() => Ok(source),
        None => Err(Refusal::NotReadable(asked)),
    }
}
