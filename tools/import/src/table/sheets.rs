//! Finds the register tables in each file, and says how their columns are read.

use std::collections::HashSet;

use super::Line;
use super::columns::Columns;
use super::content::{is_address, sample, suits};
use super::header::{self, Segment};
use super::lines::SheetReader;
use super::role::{Claim, Role};
use super::source::{self, Row, RowKind, Sheet};
use crate::draft::Entry;
use crate::input::Input;
use crate::log::{Concern, Error, Log, quote};
use crate::options::Options;

/// The roles and titles that the user has been told of.
type Told = HashSet<(Option<Role>, String)>;

pub fn read(inputs: &[Input], options: &Options, log: &mut Log) -> Result<Vec<Line>, Error> {
    let (mut lines, mut told) = (Vec::new(), Told::new());
    for input in inputs {
        let sheets = choose_sheets(input, options, log)?;
        let (before, several) = (lines.len(), sheets.len() > 1 || inputs.len() > 1);
        let (mut complaint, mut skipped) = (None, Vec::new());
        for sheet in &sheets {
            let title = sheet.name.as_deref().unwrap_or(input.file_name());
            match read_sheet(sheet, &mut told, options, log) {
                Ok(found) => {
                    lines.extend(several.then(|| Line::Other(Entry::Heading(title.to_owned()))));
                    lines.extend(found);
                }
                Err(cause) if sheets.len() == 1 || !options.sheets.is_empty() => {
                    return Err(Error::at(&sheet.source, cause));
                }
                Err(cause) => {
                    skipped.push(format!("[{title}]"));
                    complaint = complaint.or(Some(Error::at(&sheet.source, cause)));
                }
            }
        }
        if !skipped.is_empty() {
            let (name, skipped) = (&input.name, skipped.join(", "));
            log.note(format!(
                "{name}{skipped}: skipped, as no register table is found there"
            ));
        }
        if lines.len() == before {
            return Err(complaint.unwrap_or_else(|| Error::at(&input.name, "it has no sheets")));
        }
    }
    Ok(lines)
}

fn choose_sheets(input: &Input, options: &Options, log: &mut Log) -> Result<Vec<Sheet>, Error> {
    let sheets = source::sheets(input, options, log)?;
    if options.sheets.is_empty() || sheets.iter().all(|sheet| sheet.name.is_none()) {
        return Ok(sheets);
    }
    let names: Vec<_> = sheets
        .iter()
        .map(|sheet| sheet.name.clone().unwrap_or_default())
        .collect();
    let find = |wanted: &String| {
        let by_name = names
            .iter()
            .position(|name| name.trim().eq_ignore_ascii_case(wanted.trim()));
        let by_number = (0..names.len()).find(|index| wanted.parse() == Ok(index + 1));
        by_name.or(by_number).ok_or_else(|| {
            let names: Vec<_> = names.iter().map(|name| quote(name)).collect();
            let cause = format!(
                "--sheet: there is no {}, only {}",
                quote(wanted),
                names.join(", ")
            );
            Error::at(&input.name, cause)
        })
    };
    let wanted = options
        .sheets
        .iter()
        .map(find)
        .collect::<Result<Vec<_>, _>>()?;
    let chosen = sheets
        .into_iter()
        .enumerate()
        .filter(|(index, _)| wanted.contains(index));
    Ok(chosen.map(|(_, sheet)| sheet).collect())
}

fn read_sheet(
    sheet: &Sheet,
    told: &mut Told,
    options: &Options,
    log: &mut Log,
) -> Result<Vec<Line>, String> {
    let (preamble, segments) = header::segments(sheet, options);
    let mut reader = SheetReader::new(sheet, options, log);
    preamble.iter().for_each(|row| reader.heading(row));
    let (mut is_found, mut complaint) = (false, None);
    for segment in &segments {
        let columns = match Columns::find(segment, options) {
            // A column that a flag names is not in every table of a document.
            Err(cause) if sheet.is_document => {
                complaint.get_or_insert(cause);
                None
            }
            columns => columns?,
        };
        match columns
            .filter(|columns| !sheet.is_document || lists_registers(segment, columns, options))
        {
            Some(columns) => {
                is_found = true;
                tell_columns(sheet, segment, &columns, told, reader.log);
                reader.segment(segment, &columns);
            }
            None => {
                if sheet.is_document {
                    report_passed_over(sheet, segment, &mut reader);
                }
                reader.no_table(segment);
            }
        }
    }
    match is_found {
        true => Ok(reader.finish()),
        false => Err(complaint.unwrap_or_else(|| explain_absence(sheet, &segments))),
    }
}

fn lists_registers(segment: &Segment, columns: &Columns, options: &Options) -> bool {
    let cells = sample(segment.rows, columns.column(Role::Address).unwrap_or(0));
    columns.are_of_registers(options)
        && cells.iter().filter(|cell| is_address(cell)).count() * 3 > cells.len()
}

fn report_passed_over(sheet: &Sheet, segment: &Segment, reader: &mut SheetReader) {
    let own = segment
        .rows
        .first()
        .filter(|row| row.kind == RowKind::First);
    let Some(first) = own.or(segment.header) else {
        return;
    };
    let width = segment.rows.iter().map(Row::width).max().unwrap_or(0);
    let has = |role| {
        (0..width).any(|column| {
            let cells = sample(segment.rows, column);
            cells.len() > 2 && suits(Claim::untitled(role), &cells)
        })
    };
    if width > 3
        && has(Role::Address)
        && [Role::Type, Role::Access, Role::Format]
            .into_iter()
            .any(has)
    {
        let text = format!(
            "the table {} looks like registers, but its columns are not known; name them with --column",
            quote(&first.text())
        );
        reader.log.raise(Concern::Lost, &sheet.place(first), text);
    } else {
        reader.pass_over(first);
    }
}

/// The first table's columns get a line each. Of a later table, only what is new is told.
fn tell_columns(
    sheet: &Sheet,
    segment: &Segment,
    columns: &Columns,
    told: &mut Told,
    log: &mut Log,
) {
    let own = segment
        .rows
        .first()
        .filter(|row| row.kind == RowKind::First);
    if let Some((row, header)) = own.zip(segment.header) {
        let text = format!(
            "its table has no header, so it is read with that of {}",
            header.spot
        );
        log.warn(&sheet.place(row), text);
    }
    let is_first = told.is_empty();
    let (mut used, mut unused) = (String::new(), Vec::new());
    for (role, letters, title) in columns.describe(segment.rows) {
        let shown = if title.is_empty() {
            format!("column {letters}")
        } else {
            quote(&title)
        };
        match role.map(Role::name) {
            _ if !told.insert((role, shown.to_lowercase())) => {}
            Some(name) if is_first => used += &format!("\n  {name:<13} {letters:<2} {title}"),
            Some(name) => used += &format!("; {name} is {shown}"),
            None => unused.push(shown),
        }
    }
    if !unused.is_empty() {
        used += &format!(
            "{}not used: {}",
            if is_first { "\n  " } else { "; " },
            unused.join(", ")
        );
    }
    if !used.is_empty() {
        let header = segment
            .header
            .map(|row| format!(", from the header in {}", row.spot));
        log.note(format!(
            "{}: columns{}{used}",
            sheet.source,
            header.unwrap_or_default()
        ));
    }
}

fn explain_absence(sheet: &Sheet, segments: &[Segment]) -> String {
    let advice = "Name the columns by title or letter, as in --column address=A --column name=B";
    let unread = segments
        .iter()
        .find_map(|segment| segment.header.zip(segment.rows.first()));
    match (unread, sheet.rows.first()) {
        _ if sheet.is_document && segments.is_empty() => {
            "no table is found in its text; if it has one, copy that into a spreadsheet".to_owned()
        }
        _ if sheet.is_document => {
            format!("none of its tables has a header with addresses and names.\n{advice}")
        }
        (Some((header, row)), _) => format!(
            "{} is a header, but no Modbus addresses are found under it; {} is {}.\n\
             Name their column by title or letter, as in --column address=A",
            header.spot,
            row.spot,
            quote(&row.text())
        ),
        (_, None) => "it is empty".to_owned(),
        _ if sheet.rows.iter().all(|row| row.filled().count() == 1) => format!(
            "it seems to be plain text, with no columns. If it is a table, give --separator.\n{advice}"
        ),
        (_, Some(first)) => format!(
            "no header with a column of addresses above its registers is found; {} is {}.\n\
             {advice}, and if need be give --header-row N (0 for none) or --separator",
            first.spot,
            quote(&first.text())
        ),
    }
}
