//! CSV and its relatives.

use super::extent::Budget;
use super::{Row, Sheet};
use crate::input::Input;
use crate::limits::COLUMNS;
use crate::log::{Error, Log, Spot};
use crate::options::Options;
use crate::table::header;

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];

/// How many records are looked at to choose the separator.
const SAMPLE: usize = 100;

pub fn read(input: &Input, options: &Options, log: &mut Log) -> Result<Sheet, Error> {
    let mut text = input.text(options, log)?;
    let hint = regex!(r#"(?i)^"?sep=([ -~\t])"?\n"#).captures(&text);
    let hint = hint.map(|hint| (hint[1].as_bytes()[0], hint[0].len()));
    if let Some((_, length)) = hint {
        text.replace_range(..length, "\n");
    }
    let stated = options.separator.or(hint.map(|(separator, _)| separator));
    let separator = stated.unwrap_or_else(|| find_separator(&text));
    let text = unpad_quotes(&text, separator);

    let (mut budget, mut rows) = (Budget::default(), Vec::new());
    for (number, row) in records(&text, separator) {
        let at = |cause| Error::at(format!("{}: row {number}", input.name), cause);

        if row
            .cells
            .iter()
            .any(|cell| swallows_rows(cell, separator, rows.last()))
        {
            return Err(at(
                "a quote is not closed, and takes in the rows after it".to_owned()
            ));
        }
        for (column, cell) in row
            .cells
            .iter()
            .enumerate()
            .filter(|(_, cell)| !cell.is_empty())
        {
            budget
                .spend_on(number - 1, column, cell.chars().count())
                .map_err(at)?;
        }
        rows.push(row);
    }
    Ok(Sheet {
        source: input.name.as_str().into(),
        name: None,
        is_document: false,
        rows,
    })
}

/// Removes the spaces in `a, "b, c"`, after which the quotes would not count.
fn unpad_quotes(text: &str, separator: u8) -> String {
    let (mut result, mut quoted) = (String::with_capacity(text.len()), false);
    for character in text.chars() {
        if character == '"' {
            let bare = result.trim_end_matches(' ');
            let starts_cell = bare.is_empty() || bare.ends_with([char::from(separator), '\n']);
            if !quoted && starts_cell {
                result.truncate(bare.len());
            }
            quoted = !quoted && (starts_cell || result.ends_with('"'));
        }
        result.push(character);
    }
    result
}

/// The records that hold something, each with the number of its first line.
fn records(text: &str, separator: u8) -> impl Iterator<Item = (usize, Row)> {
    let reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    // The text is valid and rows may differ in length, so no record can fail.
    let rows = reader.into_records().flatten().map(|record| {
        let (byte, line) = record
            .position()
            .map_or((0, 1), |at| (at.byte(), at.line()));
        let after = text.as_bytes().get(byte as usize..).unwrap_or_default();
        let blank_lines = after.iter().take_while(|&&byte| byte == b'\n').count();
        let number = line as usize + blank_lines;
        (number, Row::new(Spot::Row(number), cells(&record)))
    });
    rows.filter(|(_, row)| row.width() > 0)
}

/// Spreadsheets pad rows with empty cells. One filled cell past the limit is kept, to be refused.
fn cells(record: &csv::StringRecord) -> Vec<String> {
    let inside = record.iter().take(COLUMNS as usize);
    let outside = record
        .iter()
        .skip(COLUMNS as usize)
        .find(|cell| !cell.trim().is_empty());
    inside.chain(outside).map(str::to_owned).collect()
}

/// The separator that gives the best header, or else the most cells in a usual row.
fn find_separator(text: &str) -> u8 {
    let merit = |separator: &u8| {
        let rows: Vec<_> = records(text, *separator)
            .map(|(_, row)| row)
            .take(SAMPLE)
            .collect();
        let mut widths: Vec<_> = rows.iter().map(|row| row.cells.len()).collect();
        widths.sort_unstable();
        (
            rows.iter().map(header::known_titles).max(),
            widths.get(widths.len() / 2).copied(),
        )
    };
    SEPARATORS
        .into_iter()
        .rev()
        .max_by_key(merit)
        .unwrap_or(b',')
}

/// Whether a later line of `cell` looks like a whole row of the table.
fn swallows_rows(cell: &str, separator: u8, previous: Option<&Row>) -> bool {
    let width = previous.map_or(0, |row| row.cells.len());
    let is_row = |line: &str| {
        let cells: Vec<_> = line.split(char::from(separator)).collect();
        cells.len() == width
            && cells
                .iter()
                .any(|cell| regex!(r"^(0x\w+|\d+)$").is_match(cell))
    };
    width >= 2 && cell.lines().skip(1).any(is_row)
}
