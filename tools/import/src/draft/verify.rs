//! Has the checker read the result, so that what is written always passes `check`.

use std::collections::HashMap;

use modbind_model::diagnostic::Severity;
use modbind_model::load::load_text;
use modbind_model::model::Order;

use super::fold::fold;
use super::render::render;
use super::{Draft, Entry};
use crate::log::{Error, Log};

/// Dropping a point can orphan another that refers to it, so one round is not always enough.
const ROUNDS: usize = 8;

/// The text of `draft`, after every point that the checker refuses has become a comment.
pub fn checked_text(draft: &mut Draft, log: &mut Log) -> Result<String, Error> {
    sort_by_table(draft);
    let word_order = commonest_word_order(draft);
    let sources = draft.sources.join(", ");
    let mut first_error = String::new();
    for _ in 0..ROUNDS {
        if !draft.items.iter().any(|item| item.entry.has_points()) {
            return Err(Error::at(sources, "no register could be imported"));
        }
        let rendered = render(draft, word_order);
        let report = load_text(&format!("{}.yaml", draft.name), &rendered.text);
        if report.description.is_some() {
            return Ok(rendered.text);
        }
        let mut reasons = HashMap::new();
        for error in report
            .diagnostics
            .iter()
            .filter(|item| item.severity == Severity::Error)
        {
            first_error.clone_from(&error.message);
            let index = rendered
                .points
                .partition_point(|lines| *lines.end() < error.line);
            if rendered
                .points
                .get(index)
                .is_some_and(|lines| lines.contains(&error.line))
            {
                reasons.entry(index).or_insert(error.message.clone());
            }
        }
        if reasons.is_empty() {
            break;
        }
        refuse_points(draft, reasons, log);
    }
    Err(Error::at(
        sources,
        format!("the description would not pass `check`: {first_error}"),
    ))
}

/// The text of a checked `draft` with its numbered rows folded, if that passes too.
pub fn folded_text(draft: &mut Draft) -> Option<String> {
    let word_order = commonest_word_order(draft);
    (draft.folds && fold(&mut draft.items)).then_some(())?;
    let text = render(draft, word_order).text;
    let report = load_text(&format!("{}.yaml", draft.name), &text);
    report.description.map(|_| text)
}

fn refuse_points(draft: &mut Draft, mut reasons: HashMap<usize, String>, log: &mut Log) {
    let mut index = 0;
    draft.walk(|entry| {
        if let Entry::Point(point) = entry {
            if let Some(reason) = reasons.remove(&index) {
                *entry = Entry::refuse(point.origin.clone(), reason, log);
            }
            index += 1;
        }
    });
}

/// Gathers each unit, and within it each table, in the order in which they first appear.
fn sort_by_table(draft: &mut Draft) {
    let mut first_seen = HashMap::new();
    for (index, item) in draft.items.iter().enumerate() {
        first_seen.entry(item.home).or_insert(index);
    }
    draft
        .items
        .sort_by_key(|item| (item.home.map(|(unit, _)| unit), first_seen[&item.home]));
}

fn commonest_word_order(draft: &mut Draft) -> Option<Order> {
    let (mut high, mut low) = (0, 0);
    draft.each_point(|point| match point.word_order {
        Some(Order::HighFirst) => high += 1,
        Some(Order::LowFirst) => low += 1,
        None => {}
    });
    (high + low > 0).then_some(if low > high {
        Order::LowFirst
    } else {
        Order::HighFirst
    })
}
