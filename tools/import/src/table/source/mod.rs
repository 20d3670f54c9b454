//! Files as rows of text.

mod delimited;
mod extent;
mod workbook;
mod xls_extent;

use std::sync::Arc;

use crate::input::Input;
use crate::log::{Error, Log, Place, Spot};
use crate::options::Options;

pub struct Sheet {
    /// The file and sheet, for messages.
    pub source: Arc<str>,
    /// `None` for a text file.
    pub name: Option<String>,
    /// Only those that hold something.
    pub rows: Vec<Row>,
}

pub struct Row {
    /// Counted from 1. In a text file, the line on which it starts.
    pub number: usize,
    pub cells: Vec<String>,
}

impl Sheet {
    pub fn place(&self, row: &Row) -> Place {
        Place {
            source: self.source.clone(),
            spot: Spot::Row(row.number),
        }
    }
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells
            .iter()
            .map(String::as_str)
            .filter(|cell| !cell.is_empty())
    }

    pub fn text(&self) -> String {
        self.filled().collect::<Vec<_>>().join(" | ")
    }
}

/// The sheets of `input`. A workbook is known by its content, whatever its name ends in.
pub fn sheets(input: &Input, options: &Options, log: &mut Log) -> Result<Vec<Sheet>, Error> {
    match workbook::Container::of(&input.bytes) {
        Some(container) => workbook::read(input, container),
        None => Ok(vec![delimited::read(input, options, log)?]),
    }
}

/// A cell without its invisible characters, and without the guards that keep a spreadsheet from
/// taking it for a number.
fn clean(cell: &str) -> String {
    let visible = cell.replace(
        ['\u{200B}', '\u{200E}', '\u{200F}', '\u{FEFF}', '\u{AD}'],
        "",
    );
    let text = visible.trim();
    let guarded = text
        .strip_prefix("=\"")
        .and_then(|text| text.strip_suffix('"'));
    let marked = text.strip_prefix('\'').filter(|text| !text.contains('\''));
    guarded.or(marked).unwrap_or(text).to_owned()
}

/// `A` for column 0.
pub fn column_letters(column: usize) -> String {
    let letter = char::from(b'A' + (column % 26) as u8);
    match column / 26 {
        0 => letter.to_string(),
        more => format!("{}{letter}", column_letters(more - 1)),
    }
}
