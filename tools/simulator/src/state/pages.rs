//! Which of the points that share an address a request means.

use modbind_model::model::{Element, Span, Step};

use super::layout::{Layout, NO_PAGE};
use super::memory::Memory;
use super::steps::{conditions, unmet};
use crate::error::Refusal;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Read,
    Write,
}

/// The page that is selected at the single address `at`.
///
/// If the steps of several hold, it is the one with the latest call, or else with the most steps.
pub fn selected(layout: &Layout, memory: &Memory, at: Span, direction: Direction) -> usize {
    let model = &layout.model;
    let rank = |steps: &[Step]| {
        let conditions = conditions(model, steps);
        let mut called = memory.history().called.iter();
        let latest = called.rposition(|&command| conditions.contains(&Step::Call(command)));
        let holds = !steps.is_empty() && unmet(model, memory, steps).is_none();
        holds.then_some((latest, conditions.len()))
    };
    let ranked = layout.touching(at).into_iter().filter_map(|element| {
        let page = Some(layout.page(element.id.point)).filter(|&page| page != NO_PAGE)?;
        let writing = rank(&element.point.before_write).filter(|_| direction == Direction::Write);
        Some((writing.or_else(|| rank(&element.point.before_read))?, page))
    });
    ranked.max().map_or(NO_PAGE, |(_, page)| page)
}

/// The selected page at the single address `at`, and its elements there.
pub fn visible<'d>(
    layout: &'d Layout,
    memory: &Memory,
    at: Span,
    direction: Direction,
) -> Result<(usize, Vec<Element<'d>>), Refusal> {
    let page = selected(layout, memory, at, direction);
    let all = layout.touching(at).into_iter();
    let (shown, hidden): (Vec<_>, Vec<_>) = all.partition(|e| layout.page(e.id.point) == page);
    if shown.is_empty() && !hidden.is_empty() {
        return Err(Refusal::NoPage(at));
    }
    Ok((page, shown))
}
