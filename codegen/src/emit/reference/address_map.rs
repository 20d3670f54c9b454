//! What is where: a picture of each table, and the areas with rules of their own.

use super::action::program_span;
use super::card::{Card, Style};
use super::layout::table_title;
use super::svg::{self, Area, Diagrams, Use};
use super::view::{View, addresses, some_of};
use modbind_model::model::{Access, Action, Span, Table};

/// The map of a whole device. A large one has its pictures on the pages of its parts.
pub fn card(view: &View<'_>, diagrams: &mut Diagrams) -> Card {
    let mut card = Card::default();
    let (device, protocol) = (view.device, &view.device.protocol);
    let mut areas = Vec::new();
    let mut list = |label, purpose, found: Vec<(Span, String)>| {
        areas.extend(found.iter().map(|&(span, _)| Area { span, purpose }));
        let items = found
            .into_iter()
            .map(|(span, what)| addresses(span) + &what);
        card.fact(label, some_of(items.collect(), "; "));
    };
    let bare = |spans: &[Span]| spans.iter().map(|&span| (span, String::new())).collect();
    list(
        "Can be read across gaps",
        Use::Reserved,
        bare(&protocol.readable),
    );
    list("Always read whole", Use::Reserved, bare(&protocol.whole));
    list(
        "Always written whole",
        Use::Reserved,
        bare(&protocol.write_whole),
    );
    let mirrors = protocol
        .mirrors
        .iter()
        .map(|m| (m.copy, format!(" reads as {}", addresses(m.original))));
    list("Mirrors", Use::Mirror, mirrors.collect());
    let programs = device
        .programs
        .iter()
        .enumerate()
        .filter_map(|(id, program)| {
            Some((
                program_span(program)?,
                format!(" holds {}", view.program_link(id)),
            ))
        });
    list("Programs", Use::Program, programs.collect());
    let commands = device.commands.iter().enumerate();
    let commands = commands.filter(|(_, c)| matches!(c.action, Action::Write { source: None, .. }));
    let commands = commands.filter_map(|(id, command)| {
        Some((
            command.written_span()?,
            format!(" is written by {}", view.command_link(id)),
        ))
    });
    list("Commands", Use::Command, commands.collect());
    if !view.layout.is_split() {
        areas.extend(point_areas(view, 0..device.points.len()));
        for table in Table::ALL {
            card.add(
                Style::Detail,
                table.name(),
                picture(table, &areas, diagrams),
            );
        }
    }
    card
}

/// The map of some points of one table.
pub fn card_of(view: &View<'_>, table: Table, points: Vec<usize>, diagrams: &mut Diagrams) -> Card {
    let mut card = Card::default();
    card.add(
        Style::Detail,
        "picture",
        picture(table, &point_areas(view, points), diagrams),
    );
    card
}

/// Overlays come first, so that the points within them are drawn on top.
fn point_areas(view: &View<'_>, points: impl IntoIterator<Item = usize>) -> Vec<Area> {
    let mut points: Vec<_> = points.into_iter().collect();
    points.sort_by_key(|&id| !view.device.points[id].overlay);
    let elements = points
        .into_iter()
        .flat_map(|id| view.device.elements_of(id));
    let mut areas = Vec::new();
    let places = elements.flat_map(|element| {
        let places = element.spans().into_iter().zip(element.write_spans());
        places.map(move |places| (element.point, places))
    });
    for (point, (span, written)) in places {
        let mut add = |span, purpose| areas.push(Area { span, purpose });
        match point.access {
            _ if point.overlay => add(span, Use::Overlay),
            Access::Read => add(span, Use::Read),
            Access::Write => add(written, Use::Write),
            Access::ReadWrite if span == written => add(span, Use::ReadWrite),
            Access::ReadWrite => {
                add(span, Use::Read);
                add(written, Use::Write);
            }
        }
    }
    areas
}

fn picture(table: Table, areas: &[Area], diagrams: &mut Diagrams) -> String {
    let areas: Vec<_> = areas
        .iter()
        .filter(|area| area.span.table == table)
        .copied()
        .collect();
    if areas.is_empty() {
        return String::new();
    }
    let title = table_title(table);
    let image = diagrams.add(&format!("map-{}", table.name()), svg::map(title, &areas));
    format!("![{title}: the addresses in use]({image})")
}
