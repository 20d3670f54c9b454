//! Rows in aligned columns.

use modbind_model::wire::printable;
use unicode_width::UnicodeWidthStr;

use crate::failure::Failure;
use crate::terminal::{self, Stream, Style};

/// A longer value sticks out, rather than push what follows off the screen in every row.
const WIDEST_VALUE: usize = 32;

/// A name, its value, and a remark.
pub struct Row {
    cells: [String; 3],
    style: Option<Style>,
}

impl Row {
    pub fn new(name: impl AsRef<str>, value: impl AsRef<str>) -> Self {
        Self {
            cells: [name.as_ref(), value.as_ref(), ""].map(printable),
            style: None,
        }
    }

    pub fn remark(mut self, remark: impl AsRef<str>) -> Self {
        self.cells[2] = printable(remark.as_ref());
        self
    }

    /// With its value in colour.
    pub fn styled(mut self, style: Style) -> Self {
        self.style = Some(style);
        self
    }
}

/// Prints `rows` on stdout, each after `indent`.
pub fn print(indent: &str, rows: &[Row]) -> Result<(), Failure> {
    let widths = |column: usize| rows.iter().map(move |row| row.cells[column].width());
    let name_width = widths(0).max().unwrap_or(0);
    let value_width = widths(1).filter(|&w| w <= WIDEST_VALUE).max().unwrap_or(0);
    let gap = |cell: &str, width: usize| " ".repeat(width.saturating_sub(cell.width()) + 2);
    let mut text = String::new();
    for Row { cells, style } in rows {
        let [name, value, remark] = cells;
        let painted = style.map_or_else(|| value.clone(), |style| Stream::Out.paint(style, value));
        let (first_gap, second_gap) = (gap(name, name_width), gap(value, value_width));
        text += format!("{indent}{name}{first_gap}{painted}{second_gap}{remark}").trim_end();
        text.push('\n');
    }
    terminal::print_verbatim(&text)
}
