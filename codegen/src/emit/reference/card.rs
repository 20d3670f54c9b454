//! The write-up of one thing, in parts that can be compared between variants.

use std::borrow::Cow;

use super::document::{Block, Entry, Fact};
use super::markdown::{paragraphs, text};
use super::variants::{Variants, merge};
use modbind_model::model::About;

/// In the order in which they appear.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Style {
    Introduction,
    /// An item of a list, under its key.
    Fact,
    Detail,
    Note,
    Code,
}

#[derive(PartialEq)]
struct Part {
    style: Style,
    key: Cow<'static, str>,
    markdown: String,
}

#[derive(Default)]
pub struct Card {
    /// Also what tells that two variants' cards are about the same thing.
    pub anchor: String,
    /// The name and the label; none for a card without a heading.
    titles: Vec<String>,
    parts: Vec<Part>,
}

impl Card {
    pub fn untitled(anchor: String) -> Self {
        Self {
            anchor,
            ..Self::default()
        }
    }

    pub fn new(anchor: String, name: &str, about: &About) -> Self {
        let mut card = Self::untitled(anchor);
        card.titles = vec![text(name)];
        card.titles.extend(about.label.as_deref().map(text));
        let doc = about.doc.as_deref().unwrap_or_default();
        card.add(Style::Introduction, "doc", paragraphs(doc));
        card
    }

    /// Adds a part, unless it is empty.
    pub fn add(&mut self, style: Style, key: impl Into<Cow<'static, str>>, markdown: String) {
        if !markdown.is_empty() {
            let key = key.into();
            self.parts.push(Part {
                style,
                key,
                markdown,
            });
        }
    }

    pub fn fact(&mut self, label: &'static str, markdown: impl Into<Option<String>>) {
        self.add(Style::Fact, label, markdown.into().unwrap_or_default());
    }
}

/// Each thing once, from every variant's cards.
pub fn merged(
    variants: Variants<'_>,
    cards: impl IntoIterator<Item = (usize, Card)>,
) -> Vec<Block> {
    let mut places = std::collections::HashMap::new();
    let mut things: Vec<Vec<(usize, Card)>> = Vec::new();
    for (variant, card) in cards {
        let place = *places.entry(card.anchor.clone()).or_insert(things.len());
        things.resize_with(things.len().max(place + 1), Vec::new);
        things[place].push((variant, card));
    }
    let thing = |cards: &Vec<(usize, Card)>| match cards[0].1.anchor.clone() {
        anchor if anchor.is_empty() => body(variants, cards),
        anchor => vec![Block::Entry(Entry {
            anchor,
            titles: titles(cards),
            blocks: body(variants, cards),
        })],
    };
    things.iter().flat_map(thing).collect()
}

fn titles(cards: &[(usize, Card)]) -> Vec<String> {
    let mut titles = Vec::new();
    for title in cards.iter().flat_map(|(_, card)| &card.titles) {
        if !titles.contains(title) {
            titles.push(title.clone());
        }
    }
    titles
}

fn body(variants: Variants<'_>, cards: &[(usize, Card)]) -> Vec<Block> {
    let present: Vec<_> = cards.iter().map(|&(variant, _)| variant).collect();
    let only = variants.unless_all(&present, variants.count());
    let mut blocks = Vec::from_iter(only.map(|names| Block::Text(format!("*Only in* {names}."))));
    let parts = cards.iter().flat_map(|(variant, card)| {
        let parts = card.parts.iter();
        parts.map(|part| (*variant, (part.style, &part.key), part))
    });
    let mut versions: Vec<_> = merge(parts).into_iter().flatten().collect();
    versions.sort_by_key(|version| version.value.style);
    for version in versions {
        let Part {
            style,
            key,
            markdown,
        } = version.value;
        let text = match (style, variants.unless_all(&version.variants, present.len())) {
            (Style::Fact, variants) => {
                let fact = Fact {
                    label: key.to_string(),
                    variants,
                    value: markdown.clone(),
                };
                match blocks.last_mut() {
                    Some(Block::Facts(facts)) => facts.push(fact),
                    _ => blocks.push(Block::Facts(vec![fact])),
                }
                continue;
            }
            (_, None) => markdown.clone(),
            (Style::Introduction, Some(names)) => format!("{markdown} *In* {names}."),
            (Style::Note, Some(names)) => format!("{markdown} *Only in* {names}."),
            (_, Some(names)) => format!("*In* {names}:\n\n{markdown}"),
        };
        blocks.push(Block::Text(text));
    }
    blocks
}
