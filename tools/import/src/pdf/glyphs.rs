//! Puts a page's letters together as lines.

use pdfplumber::{BBox, Char, Page};

use crate::superscript::raised;

#[derive(Clone)]
pub struct Glyph {
    pub text: String,
    pub area: BBox,
    pub bold: bool,
    /// It is turned against the rest of the page, as the title of a narrow column may be.
    pub sideways: bool,
}

/// How most of a page's text runs. A wide table is often printed sideways.
#[derive(Clone, Copy, PartialEq)]
pub enum Turn {
    None,
    Upwards,
    Downwards,
}

impl Turn {
    /// `None` for slanted text, which is a watermark.
    fn of(letter: &Char) -> Option<Self> {
        let [along, up, ..] = letter.ctm;
        match (up.abs() < along.abs() / 10.0, along.abs() < up.abs() / 10.0) {
            (true, _) => Some(Self::None),
            (_, true) if up > 0.0 => Some(Self::Upwards),
            (_, true) => Some(Self::Downwards),
            _ => None,
        }
    }

    /// `area` on the page as it is held for reading.
    pub fn undo(self, area: BBox) -> BBox {
        match self {
            Self::None => area,
            Self::Upwards => BBox::new(-area.bottom, area.x0, -area.top, area.x1),
            Self::Downwards => BBox::new(area.top, -area.x1, area.bottom, -area.x0),
        }
    }
}

impl Glyph {
    pub fn size(&self) -> f64 {
        self.area.height()
    }

    pub fn middle(&self) -> f64 {
        self.area.top.midpoint(self.area.bottom)
    }

    pub fn is_in(&self, area: &BBox) -> bool {
        (area.x0..area.x1).contains(&self.area.x0.midpoint(self.area.x1))
            && (area.top..area.bottom).contains(&self.middle())
    }

    pub fn is_blank(&self) -> bool {
        self.text.trim().is_empty()
    }
}

pub fn of(page: &Page) -> (Vec<Glyph>, Turn) {
    let turns = || page.chars().iter().filter_map(|c| Some((c, Turn::of(c)?)));
    let usual = [Turn::Upwards, Turn::Downwards, Turn::None]
        .into_iter()
        .max_by_key(|wanted| turns().filter(|(_, turn)| turn == wanted).count())
        .unwrap_or(Turn::None);
    let glyph = |(letter, turn): (&Char, Turn)| Glyph {
        text: match letter.text.starts_with("(cid:") {
            true => char::REPLACEMENT_CHARACTER.to_string(),
            false => letter.text.replace('ﬁ', "fi").replace('ﬂ', "fl"),
        },
        area: usual.undo(letter.bbox),
        bold: letter.fontname.contains("Bold") || letter.fontname.contains("Black"),
        sideways: turn != usual,
    };
    let mut glyphs: Vec<_> = turns().map(glyph).collect();
    // Letters this large are a watermark too.
    let largest = usual_size(&glyphs) * 3.5;
    glyphs.retain(|glyph| {
        let area = glyph.area;
        (area.x0 + area.x1 + area.top + area.bottom).is_finite() && glyph.size() <= largest
    });
    (glyphs, usual)
}

pub fn usual_size(glyphs: &[Glyph]) -> f64 {
    let mut sizes: Vec<_> = glyphs.iter().map(Glyph::size).collect();
    sizes.sort_by(f64::total_cmp);
    sizes.get(sizes.len() / 2).copied().unwrap_or(0.0)
}

/// The lines from the top down, each from left to right. None is blank.
pub fn lines(mut glyphs: Vec<Glyph>) -> Vec<Vec<Glyph>> {
    glyphs.sort_by(|one, other| one.middle().total_cmp(&other.middle()));
    let mut lines: Vec<Vec<Glyph>> = Vec::new();
    for glyph in glyphs {
        let is_level =
            |first: &Glyph| glyph.middle() - first.middle() < glyph.size().max(first.size()) * 0.55;
        match lines.last_mut().filter(|line| is_level(&line[0])) {
            Some(line) => line.push(glyph),
            None => lines.push(vec![glyph]),
        }
    }
    for line in &mut lines {
        line.sort_by(|one, other| one.area.x0.total_cmp(&other.area.x0));
        // Bold type is sometimes made by printing each letter twice.
        line.dedup_by(|next, last| {
            next.text == last.text && next.area.x0 - last.area.x0 < last.area.width() / 3.0
        });
    }
    lines.retain(|line| !line.iter().all(Glyph::is_blank));
    lines
}

/// Raised digits stay raised, so that a footnote's mark or an exponent does not join a number.
pub fn line_text(line: &[Glyph]) -> String {
    let (mut text, mut last, mut level) = (String::new(), None::<&Glyph>, None::<&Glyph>);
    let mut has_space = false;
    for glyph in line {
        if glyph.is_blank() {
            has_space = true;
            continue;
        }
        // A space that takes no room belongs to other text, printed over this.
        let least_gap = if std::mem::take(&mut has_space) {
            0.05
        } else {
            0.22
        };
        if last.is_some_and(|last| glyph.area.x0 - last.area.x1 > glyph.size() * least_gap) {
            text.push(' ');
        }
        let is_raised = level.is_some_and(|level| {
            glyph.size() < level.size() * 0.85
                && glyph.area.bottom < level.area.bottom - level.size() * 0.25
        });
        if is_raised {
            text.extend(glyph.text.chars().map(raised));
        } else {
            text += &glyph.text;
            level = Some(glyph);
        }
        last = Some(glyph);
    }
    text.trim().to_owned()
}

/// The text of a cell that is `width` wide.
pub fn cell_text(mut glyphs: Vec<Glyph>, width: f64) -> String {
    // A bullet alone is a tick. Among text it marks a list, or a letter that the font lacks.
    if glyphs.iter().filter(|glyph| !glyph.is_blank()).count() > 1 {
        glyphs.retain(|glyph| glyph.text != "•");
    }
    if glyphs.iter().all(|glyph| glyph.sideways) {
        return glyphs.iter().map(|glyph| glyph.text.as_str()).collect();
    }
    let (mut text, mut was_full) = (String::new(), false);
    for line in lines(glyphs) {
        let next = line_text(&line);
        // A word that is wider than its cell is cut anywhere, and leaves a letter or two over.
        let is_rest = was_full && regex!(r"^([a-z]{1,2}|\d{1,2})$").is_match(&next);
        let is_same_word = is_rest
            && text.ends_with(|c: char| c.is_ascii_digit()) == next.starts_with(char::is_numeric);
        if !text.is_empty() && !is_same_word {
            text.push('\n');
        }
        let (first, last) = (&line[0], &line[line.len() - 1]);
        was_full = !line.iter().any(Glyph::is_blank)
            && line.len() > 3
            && width - (last.area.x1 - first.area.x0) < last.size() * 2.0;
        text += &next;
    }
    text
}
