//! The references as a Markdown parser and an XML parser see them.

use std::collections::{BTreeMap, BTreeSet};

use modbind_codegen::emit::reference::pages;
use modbind_model::model::Description;
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

pub struct Site(pub BTreeMap<String, String>);

impl Site {
    pub fn new(descriptions: &[Description]) -> Self {
        let mut files = BTreeMap::new();
        for file in pages(descriptions) {
            let path = file.path.to_str().unwrap().to_owned();
            assert!(
                files.insert(path, file.contents).is_none(),
                "{:?} twice",
                file.path
            );
        }
        Self(files)
    }

    pub fn of(yaml: &str) -> Self {
        Self::new(&[crate::load(yaml)])
    }

    pub fn files<'a>(&'a self, extension: &str) -> impl Iterator<Item = (&'a String, &'a String)> {
        self.0
            .iter()
            .filter(move |(path, _)| path.ends_with(extension))
    }

    /// The text from an anchor to the next.
    pub fn at(&self, page: &str, anchor: &str) -> String {
        let start = format!("<a id=\"{anchor}\"></a>");
        let (_, rest) = self.0[page].split_once(&start).expect(anchor);
        text(rest.split("<a id=\"").next().unwrap())
    }

    /// Every link and image leads somewhere, and no anchor is there twice.
    pub fn assert_links_hold(&self) {
        let anchors: BTreeMap<_, _> = self
            .files(".md")
            .map(|(path, page)| (path.as_str(), anchors(page)))
            .collect();
        for (path, page) in self.files(".md") {
            for event in events(page) {
                if let Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) =
                    event
                {
                    let (file, anchor) = dest_url.split_once('#').unwrap_or((&dest_url, ""));
                    let file = if file.is_empty() { path } else { file };
                    assert!(self.0.contains_key(file), "{path}: no file for {dest_url}");
                    assert!(
                        anchor.is_empty() || anchors[file].contains(anchor),
                        "{path}: {dest_url}"
                    );
                }
            }
        }
    }
}

fn anchors(page: &str) -> BTreeSet<&str> {
    let mut anchors = BTreeSet::new();
    for rest in page.split("\n<a id=\"").skip(1) {
        let anchor = rest.split('"').next().unwrap();
        assert!(anchors.insert(anchor), "{anchor} twice");
    }
    anchors
}

/// With every extension that GitHub or mdBook has.
pub fn events(markdown: &str) -> Parser<'_> {
    let options = Options::ENABLE_TABLES
        | Options::ENABLE_FOOTNOTES
        | Options::ENABLE_STRIKETHROUGH
        | Options::ENABLE_TASKLISTS
        | Options::ENABLE_HEADING_ATTRIBUTES
        | Options::ENABLE_MATH
        | Options::ENABLE_GFM
        | Options::ENABLE_DEFINITION_LIST;
    Parser::new_ext(markdown, options)
}

/// What a reader sees: a line for each block, with `|` after each cell.
pub fn text(markdown: &str) -> String {
    let mut text = String::new();
    for event in events(markdown) {
        match event {
            Event::Text(words) | Event::Code(words) => text += &words.replace('\u{A0}', " "),
            Event::InlineHtml(_) | Event::SoftBreak => text += " ",
            Event::End(TagEnd::TableCell) => text += " | ",
            Event::End(TagEnd::Emphasis | TagEnd::Strong | TagEnd::Link) => {}
            Event::End(_) => text += "\n",
            _ => {}
        }
    }
    text
}

/// The text of each `<text>` element.
pub fn svg_texts(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let texts = document
        .descendants()
        .filter(|node| node.has_tag_name("text"));
    texts
        .map(|node| node.text().unwrap_or_default().to_owned())
        .collect()
}

#[track_caller]
pub fn assert_has(text: &str, wanted: &[&str]) {
    for wanted in wanted {
        assert!(text.contains(wanted), "no {wanted:?} in:\n{text}");
    }
}
