//! The blocks of a page as HTML.

use pulldown_cmark::{CowStr, Event, Options, Parser, Tag, TagEnd};

use crate::emit::reference::document::{Block, Entry, Fact, OVERVIEW_COLUMNS, Overview};

#[derive(Default)]
pub struct Writer<'a> {
    html: String,
    /// The page that the anchors are on; empty if that is this one.
    file: &'a str,
    /// In a narrow column, a long name may break after an underscore.
    is_narrow: bool,
}

/// Text that is safe between tags and in a quoted attribute.
pub fn escaped(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('"', "&quot;");
    text.replace('<', "&lt;").replace('>', "&gt;")
}

/// The words of some Markdown, without its markup.
pub fn words(markdown: &str) -> String {
    let words = Parser::new(markdown).filter_map(|event| match event {
        Event::Text(words) | Event::Code(words) => Some(words.into_string()),
        _ => None,
    });
    words.collect()
}

impl<'a> Writer<'a> {
    pub fn linking_to(file: &'a str) -> Self {
        Self {
            file,
            ..Self::default()
        }
    }

    pub fn finish(self) -> String {
        self.html
    }

    /// Markup of our own.
    pub fn raw(&mut self, html: &str) {
        self.html += html;
    }

    /// One line of Markdown, with no paragraph around it.
    pub fn inline(&mut self, markdown: &str) {
        let is_paragraph = |event: &Event<'_>| {
            matches!(
                event,
                Event::Start(Tag::Paragraph) | Event::End(TagEnd::Paragraph)
            )
        };
        self.render(Parser::new(markdown).filter(|event| !is_paragraph(event)));
    }

    fn render<'e>(&mut self, events: impl Iterator<Item = Event<'e>>) {
        let (file, is_narrow, mut in_code) = (self.file, self.is_narrow, false);
        let ours = |html: &'static str| Event::Html(CowStr::Borrowed(html));
        let adapt = |mut event: Event<'e>| {
            match &mut event {
                Event::Start(Tag::CodeBlock(_)) => in_code = true,
                Event::End(TagEnd::CodeBlock) => in_code = false,
                Event::Start(Tag::Link { dest_url, .. }) if dest_url.starts_with('#') => {
                    *dest_url = format!("{file}{dest_url}").into();
                }
                _ => {}
            }
            match event {
                // The pages have no other tag, so any other could only be a user's.
                Event::Html(tag) | Event::InlineHtml(tag) if &*tag != "<br>" => {
                    vec![Event::Text(tag)]
                }
                Event::Text(code) if in_code => vec![Event::Html(with_comments(&code).into())],
                Event::Text(words) if is_narrow => vec![breakable(&words)],
                Event::Code(name) if is_narrow => {
                    vec![ours("<code>"), breakable(&name), ours("</code>")]
                }
                Event::Start(Tag::Table(_)) => vec![ours("<div class=\"table\">"), event],
                Event::End(TagEnd::Table) => vec![event, ours("</div>")],
                _ => vec![event],
            }
        };
        pulldown_cmark::html::push_html(&mut self.html, events.flat_map(adapt));
    }

    pub fn blocks(&mut self, blocks: &[Block]) {
        for block in blocks {
            match block {
                Block::Text(text) => self.render(Parser::new_ext(text, Options::ENABLE_TABLES)),
                Block::Facts(facts) => self.facts(facts),
                Block::Entry(entry) => self.entry(entry),
                Block::Overview(overview) => self.overview(overview),
            }
        }
    }

    fn facts(&mut self, facts: &[Fact]) {
        self.raw("<dl>\n");
        for fact in facts {
            self.raw("<dt>");
            self.inline(&fact.label);
            if let Some(names) = &fact.variants {
                self.raw(" in ");
                self.inline(names);
            }
            self.raw("</dt><dd>");
            self.inline(&fact.value);
            self.raw("</dd>\n");
        }
        self.raw("</dl>\n");
    }

    fn entry(&mut self, entry: &Entry) {
        let anchor = escaped(&entry.anchor);
        self.raw(&format!("<article id=\"{anchor}\"><div>\n"));
        if let [name, labels @ ..] = &entry.titles[..] {
            self.raw(&format!("<h3><a href=\"#{anchor}\">"));
            self.inline(name);
            self.raw("</a>");
            for label in labels {
                self.raw(" <span>");
                self.inline(label);
                self.raw("</span>");
            }
            self.raw("</h3>\n");
        }
        self.blocks(&entry.blocks);
        self.raw("</div></article>\n");
    }

    /// As in Markdown, a column that is empty in every row is left out.
    pub fn overview(&mut self, Overview { title, rows }: &Overview) {
        let columns = OVERVIEW_COLUMNS.into_iter().enumerate();
        let used = columns.filter(|&(at, _)| rows.iter().any(|row| !row.cells[at].is_empty()));
        let used: Vec<_> = used
            .map(|(at, name)| (at, name, name.to_lowercase()))
            .collect();
        let title = escaped(title);
        self.raw(&format!(
            "<table class=\"overview\">\n<caption>{title}</caption>\n<thead><tr>"
        ));
        for (_, name, class) in &used {
            self.raw(&format!("<th class=\"{class}\">{name}</th>"));
        }
        self.raw("</tr></thead>\n<tbody>\n");
        self.is_narrow = true;
        for row in rows {
            let link = escaped(&format!("{}#{}", self.file, row.anchor));
            self.raw(&format!(
                "<tr data-key=\"{}\">",
                link.trim_start_matches('#')
            ));
            for (at, _, class) in &used {
                self.raw(&format!("<td class=\"{class}\">"));
                self.inline(&row.cells[*at]);
                self.raw("</td>");
            }
            self.raw("</tr>\n");
        }
        self.is_narrow = false;
        self.raw("</tbody>\n</table>\n");
    }
}

/// Lets the long names among `words` break after an underscore.
fn breakable(words: &str) -> Event<'static> {
    let word = |word: &str| match word.trim_end_matches([',', ' ']).len() {
        ..=12 => escaped(word),
        _ => escaped(word).replace('_', "_<wbr>"),
    };
    Event::InlineHtml(String::from_iter(words.split_inclusive(' ').map(word)).into())
}

/// Marks the comments, which hold the frames, and lets a long line break between two calls.
fn with_comments(code: &str) -> String {
    let line = |line: &str| match line.starts_with("//") {
        true => format!("<span class=\"comment\">{}</span>", escaped(line)),
        false => escaped(line).replace(").", ")<wbr>."),
    };
    code.split_inclusive('\n').map(line).collect()
}
