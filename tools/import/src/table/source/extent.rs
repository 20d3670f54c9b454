//! Measures a workbook before it is loaded. The reader of XLS and ODS sets aside memory for every
//! cell up to the furthest one, so a tiny file could otherwise ask for gigabytes.

use std::io::{self, BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::column_letters;
use crate::limits::{CELL_CHARS, CELLS, COLUMNS, MIB, ROWS, UNPACKED_BYTES};

pub type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// A cell that is merged with those below it.
pub struct Merged {
    pub row: usize,
    pub column: usize,
    pub last_row: usize,
}

/// What the cells seen so far have taken of the limits.
#[derive(Default)]
pub struct Budget {
    earlier_sheets: u64,
    rows: u64,
    columns: u64,
    text: u64,
}

impl Budget {
    pub fn next_sheet(&mut self) {
        self.earlier_sheets += self.rows * self.columns;
        (self.rows, self.columns) = (0, 0);
    }

    /// Counts a cell of `length` characters at a position counted from zero.
    pub fn spend_on(&mut self, row: usize, column: usize, length: usize) -> Result<(), String> {
        self.rows = self.rows.max((row as u64).saturating_add(1));
        self.columns = self.columns.max((column as u64).saturating_add(1));
        let cell = || format!("cell {}{}", column_letters(column), row.saturating_add(1));
        if self.rows > ROWS
            || self.columns > COLUMNS
            || self.earlier_sheets + self.rows * self.columns > CELLS
        {
            let limits = format!("{ROWS} rows, {COLUMNS} columns and {CELLS} cells in all");
            return Err(format!("{} is past the limit of {limits}", cell()));
        }
        if length > CELL_CHARS {
            return Err(format!(
                "{} is longer than the limit of {CELL_CHARS} characters",
                cell()
            ));
        }
        self.spend_text(length as u64)
    }

    fn spend_text(&mut self, length: u64) -> Result<(), String> {
        self.text = self.text.saturating_add(length);
        if self.text > UNPACKED_BYTES {
            Err(too_large_unpacked())
        } else {
            Ok(())
        }
    }
}

fn too_large_unpacked() -> String {
    format!(
        "unpacked, it is larger than the limit of {} MiB",
        UNPACKED_BYTES / MIB
    )
}

pub fn damaged(error: impl std::fmt::Display) -> String {
    format!("not a readable workbook: {error}")
}

/// Opens a zipped workbook whose parts are small enough, whatever sizes they claim.
pub fn open_zip(bytes: &[u8]) -> Result<Archive<'_>, String> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive
        .decompressed_size()
        .is_some_and(|size| size > UNPACKED_BYTES.into())
    {
        return Err(too_large_unpacked());
    }
    let mut left = UNPACKED_BYTES;
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(damaged)?.take(left + 1);
        let size = io::copy(&mut part, &mut io::sink()).map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(too_large_unpacked)?;
    }
    Ok(archive)
}

/// The position in an ODS sheet, where a row or a cell may stand for many.
#[derive(Default)]
struct OdsCursor {
    row: usize,
    rows: usize,
    column: usize,
    /// How many cells the open one stands for, if it has a value.
    copies: u64,
}

/// Walks the cells of an ODS file, and gives each sheet's merged cells.
pub fn measure_ods(archive: &mut Archive) -> Result<Vec<Vec<Merged>>, String> {
    let content = archive.by_name("content.xml").map_err(damaged)?;
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(content));
    let (mut budget, mut at) = (Budget::default(), OdsCursor::default());
    let (mut sheets, mut buffer) = (Vec::<Vec<Merged>>::new(), Vec::new());
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) | Event::Empty(tag) => match tag.name().as_ref() {
                "table:table" => {
                    budget.next_sheet();
                    sheets.push(Vec::new());
                    at = OdsCursor::default();
                }
                "table:table-row" => {
                    let rows = count(&tag, "table:number-rows-repeated");
                    at = OdsCursor {
                        row: at.row.saturating_add(at.rows),
                        rows,
                        ..OdsCursor::default()
                    };
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    let merged = measure_ods_cell(&tag, &mut at, &mut budget)?;
                    sheets
                        .last_mut()
                        .into_iter()
                        .zip(merged)
                        .for_each(|(all, one)| all.push(one));
                }
                "text:s" => {
                    budget.spend_text(at.copies.saturating_mul(count(&tag, "text:c") as u64))?
                }
                _ => {}
            },
            Event::Text(text) => budget.spend_text(at.copies.saturating_mul(text.len() as u64))?,
            Event::Eof => return Ok(sheets),
            _ => {}
        }
    }
}

fn measure_ods_cell(
    tag: &BytesStart,
    at: &mut OdsCursor,
    budget: &mut Budget,
) -> Result<Option<Merged>, String> {
    let (column, columns) = (at.column, count(tag, "table:number-columns-repeated"));
    (at.column, at.copies) = (column.saturating_add(columns), 0);
    let has_content = |key: &str| key.starts_with("office:") || key == "table:formula";
    if !tag
        .attributes()
        .flatten()
        .any(|attribute| has_content(attribute.key.as_ref()))
    {
        return Ok(None);
    }
    let rows = at.rows.max(1);
    budget.spend_on(at.row.saturating_add(rows - 1), at.column - 1, 0)?;
    at.copies = (rows * columns) as u64;
    budget.spend_text((at.copies - 1).saturating_mul(tag.len() as u64))?;
    let last_row = at
        .row
        .saturating_add(count(tag, "table:number-rows-spanned") - 1);
    Ok((last_row > at.row).then_some(Merged {
        row: at.row,
        column,
        last_row,
    }))
}

/// An attribute that counts something, and is one where it is absent.
fn count(tag: &BytesStart, key: &str) -> usize {
    let attribute = tag.try_get_attribute(key).ok().flatten();
    attribute.map_or(1, |attribute| {
        attribute.value.parse().unwrap_or(usize::MAX).max(1)
    })
}
