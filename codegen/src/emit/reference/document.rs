//! A page as a tree, which is then written as Markdown or as HTML.
//!
//! Every string in it is Markdown, in which a user's text is already escaped.

use super::markdown::{heading, join, table};
use modbind_model::naming::snake;

pub struct Page {
    pub title: String,
    pub introduction: Vec<Block>,
    pub sections: Vec<Section>,
}

pub struct Section {
    /// Words of our own, with no markup.
    pub title: String,
    pub blocks: Vec<Block>,
}

pub enum Block {
    /// Paragraphs, a table, a picture, a quote or code.
    Text(String),
    Facts(Vec<Fact>),
    Entry(Entry),
    Overview(Overview),
}

/// One line of a list, such as `Unit: V`.
pub struct Fact {
    pub label: String,
    /// Those for which it holds, unless it holds for all.
    pub variants: Option<String>,
    pub value: String,
}

/// The write-up of a point, a command or the like, which links can lead to.
pub struct Entry {
    pub anchor: String,
    /// The name, then the labels. An example has none.
    pub titles: Vec<String>,
    pub blocks: Vec<Block>,
}

pub const OVERVIEW_COLUMNS: [&str; 7] = [
    "Address", "Point", "Purpose", "Access", "Type", "Values", "Default",
];

pub struct Overview {
    /// Words of our own; empty if the page's title says it.
    pub title: String,
    pub rows: Vec<Row>,
}

/// A line of an overview.
pub struct Row {
    /// That of the entry which it leads to.
    pub anchor: String,
    /// One for each of [`OVERVIEW_COLUMNS`].
    pub cells: Vec<String>,
}

impl Page {
    /// Sections with nothing in them are left out.
    pub fn new(title: String, introduction: Vec<Block>, mut sections: Vec<Section>) -> Self {
        sections.retain(|section| !section.blocks.is_empty());
        Self {
            title,
            introduction,
            sections,
        }
    }

    pub fn markdown(&self) -> String {
        let links = self.sections.iter().map(|section| {
            let title = section.title.replace(' ', "&nbsp;");
            format!("[{title}](#{})", section.anchor())
        });
        let mut parts = vec![
            format!("# {}", self.title),
            markdown(&self.introduction),
            join(links, " · "),
        ];
        for section in &self.sections {
            parts.push(heading(2, &section.anchor(), &section.title));
            parts.push(markdown(&section.blocks));
        }
        join(parts, "\n\n") + "\n"
    }
}

impl Section {
    pub fn new(title: impl Into<String>, blocks: Vec<Block>) -> Self {
        Self {
            title: title.into(),
            blocks,
        }
    }

    pub fn anchor(&self) -> String {
        format!("section-{}", snake(&self.title).replace('_', "-"))
    }
}

/// One block of text; none if it is empty.
pub fn text_block(markdown: String) -> Vec<Block> {
    Vec::from_iter((!markdown.is_empty()).then_some(Block::Text(markdown)))
}

fn markdown(blocks: &[Block]) -> String {
    let fact = |fact: &Fact| match &fact.variants {
        None => format!("- **{}:** {}", fact.label, fact.value),
        Some(names) => format!("- **{}** in {names}: {}", fact.label, fact.value),
    };
    let block = |block: &Block| match block {
        Block::Text(text) => text.clone(),
        Block::Facts(facts) => join(facts.iter().map(fact), "\n"),
        Block::Entry(entry) => {
            let top = match &entry.titles[..] {
                [] => format!("<a id=\"{}\"></a>", entry.anchor),
                titles => heading(3, &entry.anchor, &join(titles.to_vec(), " · ")),
            };
            join([top, markdown(&entry.blocks)], "\n\n")
        }
        Block::Overview(Overview { title, rows }) => {
            let title = (!title.is_empty()).then(|| format!("**{title}**"));
            let rows: Vec<_> = rows.iter().map(|row| row.cells.clone()).collect();
            join(
                [title.unwrap_or_default(), table(&OVERVIEW_COLUMNS, &rows)],
                "\n\n",
            )
        }
    };
    join(blocks.iter().map(block), "\n\n")
}
