//! The write-up of one thing, in parts that can be compared between variants.

use std::borrow::Cow;

use super::markdown::{heading, join, paragraphs, text};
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
pub fn write(variants: Variants<'_>, cards: impl IntoIterator<Item = (usize, Card)>) -> String {
    let mut places = std::collections::HashMap::new();
    let mut things: Vec<Vec<(usize, Card)>> = Vec::new();
    for (variant, card) in cards {
        let place = *places.entry(card.anchor.clone()).or_insert(things.len());
        things.resize_with(things.len().max(place + 1), Vec::new);
        things[place].push((variant, card));
    }
    join(
        things.iter().map(|cards| write_one(variants, cards)),
        "\n\n",
    )
}

fn write_one(variants: Variants<'_>, cards: &[(usize, Card)]) -> String {
    let present: Vec<_> = cards.iter().map(|&(variant, _)| variant).collect();
    let mut out = top(cards);
    if let Some(names) = variants.unless_all(&present, variants.count()) {
        out += &format!("\n\n*Only in* {names}.");
    }
    let parts = cards.iter().flat_map(|(variant, card)| {
        let parts = card.parts.iter();
        parts.map(|part| (*variant, (part.style, &part.key), part))
    });
    let mut versions: Vec<_> = merge(parts).into_iter().flatten().collect();
    versions.sort_by_key(|version| version.value.style);
    let mut in_list = false;
    for version in versions {
        let Part {
            style,
            key,
            markdown,
        } = version.value;
        let is_fact = *style == Style::Fact;
        out += if is_fact && in_list { "\n" } else { "\n\n" };
        in_list = is_fact;
        out += &match variants.unless_all(&version.variants, present.len()) {
            None if is_fact => format!("- **{key}:** {markdown}"),
            Some(names) if is_fact => format!("- **{key}** in {names}: {markdown}"),
            None => markdown.clone(),
            Some(names) if *style == Style::Introduction => format!("{markdown} *In* {names}."),
            Some(names) if *style == Style::Note => format!("{markdown} *Only in* {names}."),
            Some(names) => format!("*In* {names}:\n\n{markdown}"),
        };
    }
    out.trim_start().to_owned()
}

fn top(cards: &[(usize, Card)]) -> String {
    let anchor = &cards[0].1.anchor;
    let mut titles = Vec::new();
    for title in cards.iter().flat_map(|(_, card)| &card.titles) {
        if !titles.contains(title) {
            titles.push(title.clone());
        }
    }
    match (anchor.is_empty(), titles.is_empty()) {
        (true, _) => String::new(),
        (false, true) => format!("<a id=\"{anchor}\"></a>"),
        (false, false) => heading(3, anchor, &join(titles, " · ")),
    }
}
