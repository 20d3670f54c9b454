//! Finds the header rows of a sheet, each of which starts a table.

use super::cell::address::address;
use super::cell::{is_one_of, plain, squeeze};
use super::role::{Role, claims, whole_claims};
use super::source::{Row, Sheet};
use crate::options::{Options, Radix};

/// A header and the rows under it.
pub struct Segment<'a> {
    pub header: Option<&'a Row>,
    pub titles: Vec<String>,
    pub rows: &'a [Row],
}

/// How many of a row's cells are known titles.
pub fn known_titles(row: &Row) -> usize {
    row.filled()
        .filter(|cell| !whole_claims(cell).is_empty())
        .count()
}

pub fn same_title(one: &str, other: &str) -> bool {
    let key = squeeze(one);
    one == other || (!key.is_empty() && key == squeeze(other))
}

fn is_header(row: &Row, options: &Options) -> bool {
    let given = |cell: &str| {
        let named = options
            .columns
            .iter()
            .filter(|(_, title)| same_title(title, cell));
        named.map(|(role, _)| *role).collect::<Vec<_>>()
    };
    if row.filled().count() < 2 {
        return false;
    }
    let numbers = row.filled().filter(|cell| is_number(cell)).count();
    if numbers > 0 && known_titles(row) < 4 + numbers {
        return false;
    }
    if row
        .filled()
        .any(|cell| given(cell).contains(&Role::Address))
    {
        return true;
    }
    let roles = |cell: &str| {
        let claimed = claims(cell).into_iter().map(|claim| claim.role);
        claimed.chain(given(cell)).collect()
    };
    let roles: Vec<Vec<Role>> = row.filled().map(roles).collect();
    let known = roles.iter().filter(|roles| !roles.is_empty()).count();
    let by_position = options.names(Role::Address);
    let has_address = by_position || roles.iter().any(|roles| roles.contains(&Role::Address));
    has_address && known >= 2 && known_titles(row) >= 1
}

/// The rows before the first header, and the tables.
pub fn segments<'a>(sheet: &'a Sheet, options: &Options) -> (&'a [Row], Vec<Segment<'a>>) {
    let rows = &sheet.rows[..];
    let mut starts: Vec<usize> = match options.header_row {
        Some(0) => Vec::new(),
        Some(number) => rows
            .iter()
            .position(|row| row.number == number)
            .into_iter()
            .collect(),
        None => (0..rows.len())
            .filter(|&index| is_header(&rows[index], options))
            .collect(),
    };
    if starts.is_empty() {
        let by_position = options.names(Role::Address);
        let whole = Segment {
            header: None,
            titles: Vec::new(),
            rows,
        };
        let headless = by_position && options.header_row.is_none_or(|number| number == 0);
        return (&[], headless.then_some(whole).into_iter().collect());
    }
    starts.retain(|&index| {
        index == 0 || !is_second_line(&rows[index]) || !is_header(&rows[index - 1], options)
    });
    let first = starts[0];
    starts.retain(|&index| index == first || is_followed_by_addresses(rows, index, options));
    let ends = starts.iter().skip(1).copied().chain([rows.len()]);
    let segment = |(&start, end): (&usize, usize)| {
        let (header, rows) = (&rows[start], &rows[start + 1..end]);
        match rows.split_first() {
            Some((second, rows)) if is_second_line(second) => Segment {
                header: Some(header),
                titles: join_titles(header, second),
                rows,
            },
            _ => Segment {
                header: Some(header),
                titles: header.cells.clone(),
                rows,
            },
        }
    };
    (
        &rows[..starts[0]],
        starts.iter().zip(ends).map(segment).collect(),
    )
}

/// Tells a later header from a row such as `to do | Slave address | Mode`, whose address is missing.
fn is_followed_by_addresses(rows: &[Row], index: usize, options: &Options) -> bool {
    const LOOK_AHEAD: usize = 10;
    let names_addresses = |title: &str| {
        let given =
            |(role, given): &(Role, String)| *role == Role::Address && same_title(given, title);
        options.columns.iter().any(given)
            || claims(title)
                .iter()
                .any(|claim| claim.role == Role::Address)
    };
    let titles = rows[index].cells.iter().enumerate();
    titles
        .filter(|(_, title)| names_addresses(title))
        .any(|(column, _)| {
            rows[index + 1..]
                .iter()
                .take(LOOK_AHEAD)
                .any(|row| is_number(row.cell(column)))
        })
}

fn is_number(cell: &str) -> bool {
    cell.contains(char::is_numeric) && address(&plain(cell), Radix::Hex).is_some()
}

/// Whether `row` divides titles of the row above, as `Hex` and `Dec` divide `Address`.
fn is_second_line(row: &Row) -> bool {
    const PARTS: &str = "hex dec decimal hexadecimal min max 十进制 十六进制";
    row.filled()
        .filter(|cell| is_one_of(&squeeze(cell), PARTS))
        .count()
        >= 2
        && !row
            .filled()
            .any(|cell| cell.starts_with(|c: char| c.is_ascii_digit()))
}

fn join_titles(first: &Row, second: &Row) -> Vec<String> {
    let mut above = "";
    let title = |column| {
        let (upper, lower) = (first.cell(column), second.cell(column));
        above = if upper.is_empty() { above } else { upper };
        match lower {
            _ if lower.is_empty() || lower == upper => upper.to_owned(),
            _ if is_one_of(&squeeze(lower), "min max") => lower.to_owned(),
            _ => format!("{above} ({lower})"),
        }
    };
    (0..first.cells.len().max(second.cells.len()))
        .map(title)
        .collect()
}
