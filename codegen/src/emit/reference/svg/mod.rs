//! Diagrams. Each has a background of its own, since an image cannot know the page's theme.

mod bits;
mod map;

use std::collections::HashMap;
use std::fmt::Write as _;

pub use bits::bits;
pub use map::{Area, Use, map};

use crate::output::OutputFile;
use modbind_model::wire::printable;

const MARGIN: u32 = 10;
const PAPER: &str = "#f6f8fa";
const INK: &str = "#1f2328";
const LINE: &str = "#6e7781";
const BLUE: &str = "#c8e1ff";
const GREEN: &str = "#c3eccb";
const ORANGE: &str = "#ffd8b0";
const GREY: &str = "#dfe3e8";

/// The diagrams of one description. Equal ones share a file.
pub struct Diagrams {
    folder: String,
    paths: HashMap<String, String>,
    uses_of_name: HashMap<String, usize>,
}

impl Diagrams {
    pub fn new(folder: String) -> Self {
        Self {
            folder,
            paths: HashMap::new(),
            uses_of_name: HashMap::new(),
        }
    }

    /// The path of the file that holds `svg`.
    pub fn add(&mut self, name: &str, svg: String) -> String {
        let path = self.paths.entry(svg).or_insert_with(|| {
            // File systems allow 255 bytes.
            let name: String = name.chars().take(64).collect();
            let uses = self.uses_of_name.entry(name.clone()).or_default();
            *uses += 1;
            match *uses {
                1 => format!("{}/{name}.svg", self.folder),
                number => format!("{}/{name}.{number}.svg", self.folder),
            }
        });
        path.clone()
    }

    pub fn into_files(self) -> Vec<OutputFile> {
        let files = self
            .paths
            .into_iter()
            .map(|(svg, path)| OutputFile::new(path, svg));
        let mut files: Vec<_> = files.collect();
        files.sort_by(|a, b| a.path.cmp(&b.path));
        files
    }
}

#[derive(Clone, Copy)]
struct Rectangle {
    x: u32,
    y: u32,
    width: u32,
    height: u32,
}

impl Rectangle {
    fn centre(self) -> (u32, u32) {
        (self.x + self.width / 2, self.y + self.height / 2)
    }
}

#[derive(Default)]
struct Canvas(String);

impl Canvas {
    fn rectangle(
        &mut self,
        Rectangle {
            x,
            y,
            width,
            height,
        }: Rectangle,
        fill: &str,
    ) {
        let _ = writeln!(
            self.0,
            r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="{fill}" stroke="{LINE}"/>"#
        );
    }

    /// Text whose middle is at a place, unless `attributes` say otherwise.
    fn text(&mut self, (x, y): (u32, u32), words: &str, attributes: &str) {
        let words = printable(words)
            .replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;");
        let _ = writeln!(
            self.0,
            r#"<text x="{x}" y="{y}" dy="4"{attributes}>{words}</text>"#
        );
    }

    /// The whole file, with a margin around what was drawn.
    fn finish(self, width: u32, height: u32) -> String {
        let (width, height) = (width + 2 * MARGIN, height + 2 * MARGIN);
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">
<rect width="{width}" height="{height}" rx="6" fill="{PAPER}"/>
<g transform="translate({MARGIN} {MARGIN})" font-family="ui-monospace, Consolas, monospace" font-size="13" text-anchor="middle" fill="{INK}">
{}</g>
</svg>
"#,
            self.0
        )
    }
}

/// How wide `words` are at most. Chinese characters are square.
fn width_of(words: &str) -> u32 {
    words
        .chars()
        .map(|c| if c.is_ascii() { 8 } else { 14 })
        .sum()
}
