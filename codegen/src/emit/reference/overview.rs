//! A line for each value, and links to all else.

use super::card::Card;
use super::document::Row;
use super::layout::{anchor, point_anchor};
use super::markdown::{join, text, with_label};
use super::view::{View, range, some_of};
use super::{point, value};
use crate::emit::notation::plc_number;
use modbind_model::model::{About, Access, Addressing, Datum};
use modbind_model::wire::Slot;

pub fn point_row(view: &View<'_>, id: usize) -> Row {
    let point = &view.device.points[id];
    let spans = view.spans(id);
    let decimal = spans
        .iter()
        .map(|&span| range(span, "–", |a| a.to_string()));
    let counts = point.dimensions.iter().map(|d| u64::from(d.count));
    let repeats = counts.reduce(|a, b| a * b);
    let repeats = repeats.map(|count| format!("&nbsp;×&nbsp;{count}"));
    let scaled = point
        .scale_register
        .map(|scale| format!("scaled by {}", view.point_link(scale.point)));
    let default = point.default.as_ref();
    let default = default.map(|datum| match datum {
        // Each field with its value is too long for a cell.
        Datum::Integer(raw) if !point.kind.fields().is_empty() => format!("`0x{raw:04X}`"),
        _ => value::shown(Slot::point(point), datum),
    });
    // These are the numbers that a reader finds in the manual.
    let uses_plc = view.device.protocol.addressing == Addressing::Modicon;
    let plc = uses_plc.then(|| format!("<br>PLC&nbsp;{}", plc_number(point.table, spans[0].first)));
    Row {
        anchor: point_anchor(view.device, point),
        cells: vec![
            format!("{}<br>`0x{:04X}`", join(decimal, ", "), spans[0].first)
                + &plc.unwrap_or_default(),
            with_label(view.point_link(id), point.about.label.as_deref()),
            purpose(&point::about(point)),
            point.access.name().to_owned(),
            format!("`{}`", point.kind.base.name()) + &repeats.unwrap_or_default(),
            join(
                [value::summary(&point.kind), scaled.unwrap_or_default()],
                "<br>",
            ),
            default.unwrap_or_default(),
        ],
    }
}

pub fn derived_row(view: &View<'_>, id: usize) -> Row {
    let derived = &view.device.derived[id];
    Row {
        anchor: anchor("derived", &[&derived.name]),
        cells: vec![
            String::new(),
            with_label(view.derived_link(id), derived.about.label.as_deref()),
            purpose(&derived.about),
            Access::Read.name().to_owned(),
            String::new(),
            value::optional(derived.unit.as_ref()),
            String::new(),
        ],
    }
}

/// The first sentence of the doc.
fn purpose(about: &About) -> String {
    let doc = about.doc.as_deref().unwrap_or_default().trim();
    let lines = doc.lines().take_while(|line| !line.trim().is_empty());
    let paragraph = lines.collect::<Vec<_>>().join(" ");
    // The dot of "max. 5" or "e.g. a fan" ends nothing.
    let starts_sentence =
        |rest: &str| rest.starts_with(' ') && rest.trim_start().starts_with(char::is_uppercase);
    let mut ends = paragraph
        .match_indices(['.', '。'])
        .filter_map(|(at, stop)| {
            let end = at + stop.len();
            (stop == "。" || starts_sentence(&paragraph[end..])).then_some(end)
        });
    text(&paragraph[..ends.next().unwrap_or(paragraph.len())])
}

/// Links to all that is not a value.
pub fn actions<'a>(view: &View<'a>) -> Card {
    let device = view.device;
    let links = |count: usize, link: fn(&View<'a>, usize) -> String| {
        some_of((0..count).map(|id| link(view, id)).collect(), ", ")
    };
    let mut card = Card::default();
    card.fact("Groups", links(device.groups.len(), View::group_link));
    card.fact("Commands", links(device.commands.len(), View::command_link));
    card.fact("Programs", links(device.programs.len(), View::program_link));
    card
}
