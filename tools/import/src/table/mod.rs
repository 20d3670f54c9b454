//! Register tables: CSV, TSV, XLSX, XLS and ODS.

mod cell;
mod columns;
mod content;
mod doubts;
mod fields;
mod habits;
mod header;
mod lines;
mod pairs;
mod role;
mod row;
mod source;

use std::collections::{HashMap, HashSet};

use modbind_model::model::{Access, Addressing, Table};

pub use cell::types::CellType;
pub use role::Role;

use crate::draft::{Draft, Entry, Unit};
use crate::input::Input;
use crate::log::{Error, Log, quote};
use crate::options::Options;
use columns::Columns;
use lines::SheetReader;
use row::Register;
use source::Sheet;

/// A row, once it is known what it is.
enum Line {
    Register(Box<Register>),
    Other(Entry),
}

impl Line {
    fn register(&mut self) -> Option<&mut Register> {
        match self {
            Self::Register(register) => Some(register),
            Self::Other(_) => None,
        }
    }
}

pub fn read(
    inputs: &[Input],
    options: &Options,
    draft: &mut Draft,
    log: &mut Log,
) -> Result<(), Error> {
    let mut lines = Vec::new();
    for input in inputs {
        let sheets = choose_sheets(input, options, log)?;
        let (before, several) = (lines.len(), sheets.len() > 1 || inputs.len() > 1);
        let mut complaint = None;
        for sheet in &sheets {
            let title = sheet.name.as_deref().unwrap_or(input.file_name());
            match read_sheet(sheet, several.then_some(title), options, log) {
                Ok(found) => lines.extend(found),
                Err(cause) if sheets.len() == 1 || !options.sheets.is_empty() => {
                    return Err(Error::at(&sheet.source, cause));
                }
                Err(cause) => {
                    log.note(format!(
                        "{}: skipped, as no register table is found in it",
                        sheet.source
                    ));
                    complaint = complaint.or(Some(Error::at(&sheet.source, cause)));
                }
            }
        }
        if lines.len() == before {
            return Err(complaint.unwrap_or_else(|| Error::at(&input.name, "it has no sheets")));
        }
    }
    apply_table_flag(&mut lines, options.table, log);
    draft.addressing = options.addressing.unwrap_or(Addressing::ZeroBased);
    let mut lines = pairs::join(fields::gather(lines, log), options.pairs, log);
    refuse_unclear_scale_registers(&mut lines, log);
    if lines
        .iter()
        .any(|line| matches!(line, Line::Register(register) if register.untyped))
    {
        let text = "Where the table gives no type, the value is taken as an unsigned integer.";
        draft.assumptions.push(text.to_owned());
    }
    fill(draft, lines, options, log);
    Ok(())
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
    title: Option<&str>,
    options: &Options,
    log: &mut Log,
) -> Result<Vec<Line>, String> {
    let (preamble, segments) = header::segments(sheet, options);
    let mut reader = SheetReader::new(sheet, options, log);
    reader
        .lines
        .extend(title.map(|title| Line::Other(Entry::Heading(title.to_owned()))));
    preamble.iter().for_each(|row| reader.heading(row.text()));
    let mut mappings = HashSet::new();
    for segment in &segments {
        let Some(columns) = Columns::find(segment, options)? else {
            reader.no_table(segment);
            continue;
        };
        let mapping = columns.describe();
        if mappings.insert(mapping.clone()) {
            let header = segment
                .header
                .map(|row| format!(", from the header in row {}", row.number));
            reader.log.note(format!(
                "{}: columns{}{mapping}",
                sheet.source,
                header.unwrap_or_default()
            ));
        }
        reader.segment(segment, &columns);
    }
    let unread = segments
        .iter()
        .find_map(|segment| segment.header.zip(segment.rows.first()));
    if let Some((header, row)) = unread.filter(|_| mappings.is_empty()) {
        return Err(format!(
            "row {} is a header, but no Modbus addresses are found under it; row {} is {}.\n\
             Name their column by title or letter, as in --column address=A",
            header.number,
            row.number,
            quote(&row.text())
        ));
    }
    match sheet.rows.first() {
        None => Err("it is empty".to_owned()),
        Some(_) if !mappings.is_empty() => Ok(reader.finish()),
        Some(first) => Err(format!(
            "no header with a column of addresses above its registers is found; row {} is {}.\n\
             Name the columns by title or letter, as in --column address=A --column name=B, \
             and if need be give --header-row N (0 for none) or --separator",
            first.number,
            quote(&first.text())
        )),
    }
}

/// `--table` overrules a file that names one table throughout, but cannot stand for several.
fn apply_table_flag(lines: &mut [Line], flag: Option<Table>, log: &mut Log) {
    let Some(flag) = flag else { return };
    let mut registers: Vec<_> = lines.iter_mut().filter_map(Line::register).collect();
    let Some(other) = registers
        .iter()
        .map(|register| register.table)
        .find(|table| *table != flag)
    else {
        return;
    };
    let has_registers = |table| matches!(table, Table::Holding | Table::Input);
    let uniform = registers
        .iter()
        .all(|register| register.table == other && register.table_is_named);
    if !uniform || has_registers(other) != has_registers(flag) {
        return log.warn_once("--table applies only to the rows that do not name their own table");
    }
    log.warn_once(format!(
        "the file says {}, which --table overrules",
        other.name()
    ));
    for register in &mut registers {
        register.table = flag;
        if matches!(flag, Table::Input | Table::Discrete) {
            let point = &mut register.point;
            (point.access, point.write_address, point.write_function) = (Access::Read, None, None);
        }
    }
}

/// A scale register is referred to by its name, so only one row may have that name.
fn refuse_unclear_scale_registers(lines: &mut [Line], log: &mut Log) {
    let mut counts: HashMap<_, usize> = HashMap::new();
    for register in lines.iter_mut().filter_map(Line::register) {
        *counts
            .entry((register.unit_id, register.point.name.clone()))
            .or_default() += 1;
    }
    for line in lines {
        if let Some(Register { unit_id, point, .. }) = line.register()
            && let Some(name) = &point.scale_register
            && counts.get(&(*unit_id, name.clone())) != Some(&1)
        {
            let reason = format!(
                "its scale {} is not a number, nor the name of one row",
                quote(name)
            );
            *line = Line::Other(Entry::refuse(point.origin.clone(), reason, log));
        }
    }
}

fn fill(draft: &mut Draft, lines: Vec<Line>, options: &Options, log: &mut Log) {
    let (mut writable, mut could_be) = (false, false);
    let mut last_unit = None;
    for line in lines {
        match line {
            Line::Other(entry) => draft.push(None, entry),
            Line::Register(register) => {
                // A table may give the unit id only where it changes.
                last_unit = register.unit_id.or(last_unit);
                if last_unit
                    .zip(options.unit_id)
                    .is_some_and(|(own, wanted)| own != wanted)
                {
                    draft.push(None, Entry::Unused(register.point.origin));
                    continue;
                }
                writable |= register.point.access.writable();
                could_be |= matches!(register.table, Table::Holding | Table::Coils);
                let unit = draft.unit(Unit::numbered(last_unit.or(options.unit_id)));
                draft.push(
                    Some((unit, register.table)),
                    Entry::Point(Box::new(register.point)),
                );
            }
        }
    }
    if could_be && !writable {
        log.note("nothing is writable, as no row says so; see --access".to_owned());
    }
}
