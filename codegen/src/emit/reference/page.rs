//! Puts a description's pages together.

use super::card::{self, Card, Style};
use super::layout::{Layout, Part, point_anchor};
use super::markdown::{heading, join, name, paragraphs, table, text, with_label};
use super::svg::Diagrams;
use super::variants::Variants;
use super::view::{View, some_of};
use super::{action, address_map, connection, example, group, notes, point, value};
use crate::output::OutputFile;
use modbind_model::model::NoteKind;
use modbind_model::naming::snake;

pub fn files(layout: &Layout<'_>) -> Vec<OutputFile> {
    let devices = layout.description.devices.iter();
    let pages = Pages {
        layout,
        variants: Variants(layout.description),
        views: devices.map(|device| View::new(layout, device)).collect(),
    };
    let mut diagrams = Diagrams::new(&layout.stem);
    let mut files = vec![OutputFile::new(layout.file(), pages.main(&mut diagrams))];
    for part in &layout.parts {
        if let Some(file) = &part.file {
            files.push(OutputFile::new(file, pages.part(part, &mut diagrams)));
        }
    }
    files.extend(diagrams.into_files());
    files
}

struct Pages<'a> {
    layout: &'a Layout<'a>,
    variants: Variants<'a>,
    views: Vec<View<'a>>,
}

/// A title, and what stands under it. One with an empty body is left out.
type Section = (String, String);

/// `introduction`, a line of links to the sections, and the sections.
fn page(title: &str, introduction: String, mut sections: Vec<Section>) -> String {
    sections.retain(|(_, body)| !body.is_empty());
    let anchor = |title: &str| format!("section-{}", snake(title).replace('_', "-"));
    let links = sections
        .iter()
        .map(|(title, _)| format!("[{}](#{})", title.replace(' ', "&nbsp;"), anchor(title)));
    let mut blocks = vec![format!("# {title}"), introduction, join(links, " · ")];
    for (title, body) in sections {
        blocks.extend([heading(2, &anchor(&title), &title), body]);
    }
    join(blocks, "\n\n") + "\n"
}

/// `body` after a sentence that explains it; nothing if it is empty.
fn explained(sentence: &str, body: String) -> String {
    if body.is_empty() {
        body
    } else {
        format!("{sentence}\n\n{body}")
    }
}

impl Pages<'_> {
    fn cards(&self, mut of: impl FnMut(&View<'_>) -> Vec<Card>) -> String {
        let views = self.views.iter().enumerate();
        let cards =
            views.flat_map(|(variant, view)| of(view).into_iter().map(move |card| (variant, card)));
        card::write(self.variants, cards)
    }

    fn main(&self, diagrams: &mut Diagrams) -> String {
        let section = |title: &str, body| (title.to_owned(), body);
        let notes = |kind| notes::list(self.variants, &self.views, kind);
        let mut sections = vec![
            section("Variants", self.variant_table()),
            section(
                "Connecting",
                self.cards(|view| vec![connection::card(view)]),
            ),
            section(
                "Overview",
                join(
                    [self.overview(), self.cards(|view| vec![actions(view)])],
                    "\n\n",
                ),
            ),
            section(
                "Address map",
                self.cards(|view| vec![address_map::card(view, diagrams)]),
            ),
        ];
        let on_this_page = self.layout.parts.iter().filter(|part| part.file.is_none());
        sections.extend(on_this_page.map(|part| (part.title(), self.points(part, diagrams))));
        sections.extend([
            section("Blocks", self.cards(group::block_cards)),
            section(
                "Groups",
                explained(
                    "A group is read in the least time on the bus.",
                    self.cards(group::group_cards),
                ),
            ),
            section("Commands", self.cards(action::command_cards)),
            section("Programs", self.cards(action::program_cards)),
            section("Exception codes", self.exceptions()),
            section(
                "Example frames",
                explained(
                    "The description reproduces each of these. → is the request and ← the reply.",
                    self.cards(example::cards),
                ),
            ),
            section(
                "Errata",
                explained(
                    "Where the manual is wrong, or contradicts itself.",
                    notes(NoteKind::Erratum),
                ),
            ),
            section(
                "Assumptions",
                explained("Where the manual is silent.", notes(NoteKind::Assumption)),
            ),
        ]);
        page(
            &text(self.layout.title()),
            self.cards(|view| vec![introduction(view)]),
            sections,
        )
    }

    fn part(&self, part: &Part, diagrams: &mut Diagrams) -> String {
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
            ("Overview".to_owned(), self.overview_table(part)),
            ("Address map".to_owned(), card::write(self.variants, maps)),
            ("Points".to_owned(), self.points(part, diagrams)),
        ];
        let back = format!(
            "Part of [{}]({}).",
            text(self.layout.title()),
            self.layout.file()
        );
        page(&part.title(), back, sections)
    }

    fn points(&self, part: &Part, diagrams: &mut Diagrams) -> String {
        let points = part.points.iter();
        let cards =
            points.map(|&(variant, id)| (variant, point::card(&self.views[variant], id, diagrams)));
        card::write(self.variants, cards)
    }

    fn variant_table(&self) -> String {
        let rows = self.views.iter().filter_map(|view| {
            let variant = view.device.variant.as_ref()?;
            let title = view
                .device
                .title
                .as_ref()
                .filter(|&title| title != self.layout.title());
            let about = [title, variant.about.doc.as_ref()].map(value::optional);
            Some(vec![
                with_label(name(&variant.name), variant.about.label.as_deref()),
                join(about, "<br>"),
            ])
        });
        explained(
            "The first is the default. What follows holds for all of them, unless it names some.",
            table(&["Variant", "What it is"], &rows.collect::<Vec<_>>()),
        )
    }

    fn overview(&self) -> String {
        let parts = self.layout.parts.iter();
        if !self.layout.is_split() {
            let tables =
                parts.map(|part| format!("**{}**\n\n{}", part.title(), self.overview_table(part)));
            return join(tables, "\n\n");
        }
        let row = |part: &Part| {
            let points = self.by_address(part);
            let ends = [points[0], points[points.len() - 1]];
            let [first, last] = ends.map(|(variant, id)| self.views[variant].point_link(id));
            let file = part.file.as_deref().unwrap_or_default();
            vec![format!("[{}]({file})", part.title()), first, last]
        };
        let sentence = format!(
            "The {} points are on these pages, by address.",
            self.layout.point_count()
        );
        explained(
            &sentence,
            table(&["Page", "From", "To"], &parts.map(row).collect::<Vec<_>>()),
        )
    }

    fn by_address(&self, part: &Part) -> Vec<(usize, usize)> {
        let mut points = part.points.clone();
        points.sort_by_key(|&(variant, id)| self.views[variant].device.points[id].address);
        points
    }

    fn overview_table(&self, part: &Part) -> String {
        let rows = self.by_address(part).into_iter().map(|(variant, id)| {
            let view = &self.views[variant];
            let key = point_anchor(view.device, &view.device.points[id]);
            (variant, key, point::overview_row(view, id))
        });
        self.variants.table(&point::OVERVIEW_HEADING, rows)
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

/// Links to all that is not a point.
fn actions<'a>(view: &View<'a>) -> Card {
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
