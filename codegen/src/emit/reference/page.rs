//! Puts a description's pages together.

use super::card::{self, Card, Style};
use super::document::{Block, Overview, Page, Section, text_block};
use super::layout::{Layout, Part};
use super::markdown::{join, name, paragraphs, table, text, with_label};
use super::svg::Diagrams;
use super::variants::Variants;
use super::view::View;
use super::{
    action, address_map, connection, derived, example, group, notes, overview, point, value,
};
use modbind_model::model::{Identifier, NoteKind};
use modbind_model::wire::Slot;

pub struct Pages<'a> {
    layout: &'a Layout<'a>,
    variants: Variants<'a>,
    views: Vec<View<'a>>,
}

/// `blocks` after a sentence that explains them; nothing if there are none.
fn explained(sentence: &str, mut blocks: Vec<Block>) -> Vec<Block> {
    if !blocks.is_empty() {
        blocks.insert(0, Block::Text(sentence.to_owned()));
    }
    blocks
}

impl<'a> Pages<'a> {
    pub fn new(layout: &'a Layout<'a>) -> Self {
        let devices = layout.description.devices.iter();
        Self {
            layout,
            variants: Variants(layout.description),
            views: devices.map(|device| View::new(layout, device)).collect(),
        }
    }

    fn cards(&self, mut of: impl FnMut(&View<'_>) -> Vec<Card>) -> Vec<Block> {
        let views = self.views.iter().enumerate();
        let cards =
            views.flat_map(|(variant, view)| of(view).into_iter().map(move |card| (variant, card)));
        card::merged(self.variants, cards)
    }

    /// The device's own page.
    pub fn main(&self, diagrams: &mut Diagrams) -> Page {
        let notes = |kind| text_block(notes::list(self.variants, &self.views, kind));
        let mut sections = vec![
            Section::new("Variants", self.variant_table()),
            Section::new(
                "Connecting",
                self.cards(|view| vec![connection::card(view)]),
            ),
            Section::new("Overview", self.overview()),
            Section::new(
                "Address map",
                self.cards(|view| vec![address_map::card(view, diagrams)]),
            ),
        ];
        let on_this_page = self.layout.parts.iter().filter(|part| part.file.is_none());
        let of_points = |part: &Part| Section::new(part.title(), self.points(part, diagrams));
        sections.extend(on_this_page.map(of_points));
        sections.extend([
            Section::new(
                derived::TITLE,
                explained(
                    "These have no address: each is worked out from points.",
                    self.cards(derived::cards),
                ),
            ),
            Section::new("Blocks", self.cards(group::block_cards)),
            Section::new(
                "Groups",
                explained(
                    "A group is read in the least time on the bus.",
                    self.cards(group::group_cards),
                ),
            ),
            Section::new("Commands", self.cards(action::command_cards)),
            Section::new("Programs", self.cards(action::program_cards)),
            Section::new("Exception codes", text_block(self.exceptions())),
            Section::new(
                "Example frames",
                explained(
                    "The description reproduces each of these. → is the request and ← the reply.",
                    self.cards(example::cards),
                ),
            ),
            Section::new(
                "Errata",
                explained(
                    "Where the manual is wrong, or contradicts itself.",
                    notes(NoteKind::Erratum),
                ),
            ),
            Section::new(
                "Assumptions",
                explained("Where the manual is silent.", notes(NoteKind::Assumption)),
            ),
        ]);
        let introduction = self.cards(|view| vec![introduction(view)]);
        Page::new(text(self.layout.title()), introduction, sections)
    }

    /// The page of some points of a large map.
    pub fn part(&self, part: &Part, diagrams: &mut Diagrams) -> Page {
        let maps = self.views.iter().enumerate().filter_map(|(variant, view)| {
            let own = part.points.iter().filter(|(owner, _)| *owner == variant);
            let points: Vec<_> = own.map(|&(_, id)| id).collect();
            (!points.is_empty()).then(|| {
                (
                    variant,
                    address_map::card_of(view, part.table, points, diagrams),
                )
            })
        });
        let sections = vec![
            Section::new("Overview", vec![self.overview_of(part, String::new())]),
            Section::new("Address map", card::merged(self.variants, maps)),
            Section::new("Points", self.points(part, diagrams)),
        ];
        let back = format!(
            "Part of [{}]({}).",
            text(self.layout.title()),
            self.layout.file()
        );
        Page::new(part.title(), text_block(back), sections)
    }

    fn points(&self, part: &Part, diagrams: &mut Diagrams) -> Vec<Block> {
        let points = part.points.iter();
        let cards =
            points.map(|&(variant, id)| (variant, point::card(&self.views[variant], id, diagrams)));
        card::merged(self.variants, cards)
    }

    fn variant_table(&self) -> Vec<Block> {
        let rows = self.views.iter().filter_map(|view| {
            let variant = view.device.variant.as_ref()?;
            let title = view
                .device
                .title
                .as_ref()
                .filter(|&title| title != self.layout.title());
            let about = [title, variant.about.doc.as_ref()].map(value::optional);
            let identifiers = variant.identified_by.iter();
            Some(vec![
                with_label(name(&variant.name), variant.about.label.as_deref()),
                join(about, "<br>"),
                join(identifiers.map(|each| identifier(view, each)), ", and<br>"),
            ])
        });
        let heading = ["Variant", "What it is", "Identified by"];
        explained(
            "The first is the default. What follows holds for all of them, unless it names some.",
            text_block(table(&heading, &rows.collect::<Vec<_>>())),
        )
    }

    fn overview(&self) -> Vec<Block> {
        let mut blocks = self.list_of_parts();
        let on_this_page = self.layout.parts.iter().filter(|part| part.file.is_none());
        blocks.extend(on_this_page.map(|part| self.overview_of(part, part.title())));
        let views = self.views.iter().enumerate();
        let rows = views.flat_map(|(variant, view)| {
            let ids = 0..view.device.derived.len();
            ids.map(move |id| (variant, overview::derived_row(view, id)))
        });
        let rows = self.variants.overview(rows);
        if !rows.is_empty() {
            let title = derived::TITLE.to_owned();
            blocks.push(Block::Overview(Overview { title, rows }));
        }
        blocks.extend(self.cards(|view| vec![overview::actions(view)]));
        blocks
    }

    fn list_of_parts(&self) -> Vec<Block> {
        let row = |part: &Part| {
            let file = part.file.as_ref()?;
            let points = self.by_address(part);
            let ends = [points[0], points[points.len() - 1]];
            let [first, last] = ends.map(|(variant, id)| self.views[variant].point_link(id));
            Some(vec![format!("[{}]({file})", part.title()), first, last])
        };
        let rows: Vec<_> = self.layout.parts.iter().filter_map(row).collect();
        let sentence = format!(
            "The {} points are on these pages, by address.",
            self.layout.point_count()
        );
        explained(&sentence, text_block(table(&["Page", "From", "To"], &rows)))
    }

    fn by_address(&self, part: &Part) -> Vec<(usize, usize)> {
        let mut points = part.points.clone();
        points.sort_by_key(|&(variant, id)| self.views[variant].device.points[id].address);
        points
    }

    fn overview_of(&self, part: &Part, title: String) -> Block {
        let points = self.by_address(part).into_iter();
        let rows =
            points.map(|(variant, id)| (variant, overview::point_row(&self.views[variant], id)));
        let rows = self.variants.overview(rows);
        Block::Overview(Overview { title, rows })
    }

    fn exceptions(&self) -> String {
        let rows = self.views.iter().enumerate().flat_map(|(variant, view)| {
            connection::exception_rows(view.device).map(move |(code, row)| (variant, code, row))
        });
        self.variants.table(&connection::EXCEPTION_HEADING, rows)
    }
}

fn introduction(view: &View<'_>) -> Card {
    let device = view.device;
    let mut card = Card::default();
    card.add(
        Style::Introduction,
        "doc",
        paragraphs(device.doc.as_deref().unwrap_or_default()),
    );
    card.fact("Vendor", device.vendor.as_deref().map(text));
    card.fact("Manual", device.manual.as_deref().map(text));
    card
}

fn identifier(view: &View<'_>, identifier: &Identifier) -> String {
    let slot = Slot::point(&view.device.points[identifier.element.point]);
    let values = identifier.values.iter().map(|(least, greatest)| {
        let ends = [Some(least), (greatest != least).then_some(greatest)];
        let ends = ends.into_iter().flatten();
        join(ends.map(|datum| value::shown(slot, datum)), " to ")
    });
    let point = view.element_link(&identifier.element);
    format!("{point} is {}", join(values, " or "))
}
