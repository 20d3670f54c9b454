//! Writes YAML in which a file's text can never be more than one scalar or one comment.

use std::fmt::{Display, Write as _};

/// A mapping that would be wider than this is written a key a line.
const WIDTH: usize = 140;

pub enum Node {
    /// Ready to be written.
    Scalar(String),
    Map(Map),
}

#[derive(Default)]
pub struct Map(Vec<(String, Node)>);

impl Map {
    /// Adds a value of our own making, which needs no quotes.
    pub fn plain(&mut self, key: &str, value: impl Display) {
        self.node(key, Node::Scalar(value.to_string()));
    }

    pub fn optional(&mut self, key: &str, value: Option<impl Display>) {
        if let Some(value) = value {
            self.plain(key, value);
        }
    }

    /// Adds a user's text, if there is any.
    pub fn text(&mut self, key: &str, text: Option<&str>) {
        let text = text.filter(|text| !one_line(text).is_empty());
        self.optional(key, text.map(scalar));
    }

    pub fn node(&mut self, key: &str, node: Node) {
        self.0.push((key.to_owned(), node));
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }
}

impl Node {
    fn flow(&self) -> String {
        match self {
            Self::Scalar(text) => text.clone(),
            Self::Map(map) => {
                let entry = |(key, node): &(String, Node)| format!("{key}: {}", node.flow());
                let entries: Vec<_> = map.0.iter().map(entry).collect();
                format!("{{ {} }}", entries.join(", "))
            }
        }
    }
}

/// `text` on one line, without the characters that YAML forbids or that steer a terminal.
pub fn one_line(text: &str) -> String {
    let is_gap = |c: char| {
        c.is_whitespace()
            || c.is_control()
            || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
            || matches!(c, '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}')
    };
    let words: Vec<_> = text.split(is_gap).filter(|word| !word.is_empty()).collect();
    words.join(" ")
}

/// `text` as a scalar that any YAML reader takes for that text, in a flow mapping too.
pub fn scalar(text: &str) -> String {
    let text = one_line(text);
    let harmless = |c: char| c.is_alphanumeric() || " _-./()%°+".contains(c);
    let plain = text.starts_with(|c: char| c.is_alphabetic() || c == '°')
        && text.chars().all(harmless)
        && !["null", "true", "false"].contains(&text.to_lowercase().as_str());
    if plain {
        text
    } else {
        format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
    }
}

#[derive(Default)]
pub struct Writer {
    pub text: String,
    pub lines: usize,
}

impl Writer {
    pub fn line(&mut self, depth: usize, text: &str) {
        let _ = writeln!(self.text, "{:indent$}{text}", "", indent = depth * 2);
        self.lines += 1;
    }

    /// An empty line, unless this is the start of a mapping.
    pub fn gap(&mut self) {
        if !self.text.ends_with(":\n") && !self.text.ends_with("\n\n") {
            self.line(0, "");
        }
    }

    pub fn comment(&mut self, depth: usize, text: &str) {
        self.line(depth, &format!("# {}", one_line(text)));
    }

    pub fn entry(&mut self, depth: usize, key: &str, node: &Node) {
        self.commented_entry(depth, key, node, None);
    }

    /// `comment` goes at the end of the entry's first line.
    pub fn commented_entry(
        &mut self,
        depth: usize,
        key: &str,
        node: &Node,
        comment: Option<String>,
    ) {
        let comment = comment.map_or(String::new(), |text| format!("  # {}", one_line(&text)));
        let flow = format!("{key}: {}", node.flow());
        match node {
            Node::Map(map) if depth * 2 + flow.chars().count() > WIDTH => {
                self.line(depth, &format!("{key}:{comment}"));
                self.entries(depth + 1, map);
            }
            _ => self.line(depth, &format!("{flow}{comment}")),
        }
    }

    pub fn entries(&mut self, depth: usize, map: &Map) {
        for (key, node) in &map.0 {
            self.entry(depth, key, node);
        }
    }
}
