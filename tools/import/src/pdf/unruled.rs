//! The text outside ruled tables: plain lines, and tables whose columns are parted by space alone.

use pdfplumber::{Edge, Orientation};

use super::glyphs::{Glyph, line_text, lines, usual_size};
use super::{Cell, Item, Line, Table};

const FEWEST_COLUMNS: usize = 3;
/// The header counts. A table with the fewest columns needs one more, as prose can look like it.
const FEWEST_ROWS: usize = 2;

/// A line of text, cut at its wide gaps.
struct Spaced {
    middle: f64,
    line: Line,
    parts: Vec<Cell>,
}

/// Each line and table with its top.
pub fn items(rules: &[Edge], mut glyphs: Vec<Glyph>) -> Vec<(f64, Item)> {
    glyphs.retain(|glyph| !glyph.sideways);
    let mut lines: Vec<_> = lines(glyphs).iter().map(|line| spaced(line)).collect();
    let mut items = Vec::new();
    while let Some(top) = lines.first().map(|line| line.middle) {
        items.push(match table(&lines, rules) {
            Some((table, length)) => {
                lines.drain(..length);
                (top, Item::Table(table))
            }
            None => (top, Item::Line(lines.remove(0).line)),
        });
    }
    items
}

fn spaced(glyphs: &[Glyph]) -> Spaced {
    let inked: Vec<_> = (0..glyphs.len())
        .filter(|i| !glyphs[*i].is_blank())
        .collect();
    let size = usual_size(glyphs);
    let is_near = |last: &usize, next: &usize| glyphs[*next].area.x0 - glyphs[*last].area.x1 < size;
    let part = |run: &[usize]| {
        let (first, last) = (run[0], run[run.len() - 1]);
        Cell {
            left: glyphs[first].area.x0,
            right: glyphs[last].area.x1,
            text: line_text(&glyphs[first..=last]),
        }
    };
    let bold = inked.iter().all(|index| glyphs[*index].bold);
    let text = line_text(glyphs);
    Spaced {
        middle: glyphs[0].middle(),
        line: Line { text, size, bold },
        parts: inked.chunk_by(is_near).map(part).collect(),
    }
}

/// The table that `lines` start with, and how many of them it takes.
fn table(lines: &[Spaced], rules: &[Edge]) -> Option<(Table, usize)> {
    let first = lines.first().filter(|l| l.parts.len() >= FEWEST_COLUMNS)?;
    let mut columns: Vec<_> = first.parts.iter().map(|p| (p.left, p.right)).collect();
    let goes_on = |pair: &&[Spaced]| {
        let (above, line) = (&pair[0], &pair[1]);
        let is_heading = line.parts.len() == 1 && line.line.bold && !above.line.bold;
        line.middle - above.middle < line.line.size * 3.0
            && !is_heading
            && widen(&mut columns, &line.parts)
    };
    let lines = &lines[..=lines.windows(2).take_while(goes_on).count()];
    let is_parted = |pair: &[Spaced]| {
        rules.iter().any(|rule| {
            rule.orientation == Orientation::Horizontal
                && (pair[0].middle..pair[1].middle).contains(&rule.top)
                && rule.x0 < columns[0].1
                && rule.x1 > columns[columns.len() - 1].0
        })
    };
    // Each row has one line with a number, such as its address, and a header has none.
    let is_anchor = |index: &usize| {
        let parts = &lines[*index].parts;
        let has_number = parts
            .iter()
            .any(|part| regex!(r"^\d[\w.~ -]{0,14}$").is_match(&part.text));
        *index == 0 || parts.len() > 1 && parts[0].left < columns[0].1 && has_number
    };
    let anchors: Vec<_> = (0..lines.len()).filter(is_anchor).collect();
    let ruled: Vec<_> = (1..lines.len())
        .filter(|index| is_parted(&lines[index - 1..=*index]))
        .collect();
    let has_row_rules = (ruled.len() + 1) * 4 > anchors.len() * 3;
    let starts = match has_row_rules {
        true => ruled,
        false => anchors
            .windows(2)
            .map(|pair| widest_gap(lines, pair[0], pair[1]))
            .collect(),
    };
    let mut rows: Vec<Vec<Cell>> = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        if index == 0 || starts.contains(&index) {
            let empty = |&(left, right): &(f64, f64)| Cell {
                left,
                right,
                text: String::new(),
            };
            rows.push(columns.iter().map(empty).collect());
        }
        for part in &line.parts {
            let cell = rows.last_mut()?.iter_mut().find(|c| part.left < c.right)?;
            cell.text = format!("{}\n{}", cell.text, part.text).trim().to_owned();
        }
    }
    let table = Table {
        rows,
        has_row_rules,
    };
    (anchors.len() >= FEWEST_ROWS + usize::from(columns.len() == FEWEST_COLUMNS))
        .then_some((table, lines.len()))
}

/// The line that starts the row of `to`. If the gaps since `from` are alike, that is `to` itself.
fn widest_gap(lines: &[Spaced], from: usize, to: usize) -> usize {
    let gap = |index: usize| lines[index].middle - lines[index - 1].middle;
    let widest = (from + 1..=to).map(gap).fold(0.0, f64::max);
    (from + 1..=to)
        .rfind(|index| gap(*index) > widest - 1.0)
        .unwrap_or(to)
}

/// Makes room for `parts` in the columns, unless one of them lies across two.
fn widen(columns: &mut Vec<(f64, f64)>, parts: &[Cell]) -> bool {
    let mut widened = columns.clone();
    for part in parts {
        let first = widened.partition_point(|(_, right)| *right <= part.left);
        match &mut widened[first..] {
            [_, (next, _), ..] if *next < part.right => return false,
            [(left, right), ..] if *left < part.right => {
                (*left, *right) = (left.min(part.left), right.max(part.right));
            }
            _ => widened.insert(first, (part.left, part.right)),
        }
    }
    *columns = widened;
    true
}
