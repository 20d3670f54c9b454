//! Sorts the rows of a table into registers, headings and the rest.

use modbind_model::model::Table;

use super::Line;
use super::cell::address::address;
use super::cell::{is_one_of, keywords, plain, squeeze};
use super::columns::Columns;
use super::habits::{Habits, Survey};
use super::header::Segment;
use super::role::Role;
use super::row::{Fault, RowReader};
use super::source::{Row, Sheet};
use crate::draft::{Entry, Origin, WORD_ORDER_FLAG};
use crate::log::{Log, quote};
use crate::options::Options;

/// Reads the tables of one sheet.
pub struct SheetReader<'a> {
    sheet: &'a Sheet,
    options: &'a Options,
    pub log: &'a mut Log,
    pub lines: Vec<Line>,
    /// The table that the last heading named.
    table: Option<Table>,
    /// Whether the sheet says `Holding` somewhere, beside which `Input` is a table too.
    names_tables_briefly: bool,
}

impl<'a> SheetReader<'a> {
    pub fn new(sheet: &'a Sheet, options: &'a Options, log: &'a mut Log) -> Self {
        let mut cells = sheet.rows.iter().flat_map(Row::filled);
        Self {
            sheet,
            options,
            log,
            lines: Vec::new(),
            table: table_of_sheet(sheet),
            names_tables_briefly: cells.any(|cell| cell.eq_ignore_ascii_case("holding")),
        }
    }

    pub fn heading(&mut self, text: String) {
        let heading = plain(&text);
        match keywords::tables_in_heading(&heading)[..] {
            [table] => self.table = Some(table),
            [] if squeeze(&heading) == "input" && self.names_tables_briefly => {
                self.table = Some(Table::Input);
            }
            [] => {}
            _ => self.table = table_of_sheet(self.sheet),
        }
        self.lines.push(Line::Other(Entry::Heading(text)));
    }

    /// Keeps the rows under a header that has no addresses below it.
    pub fn no_table(&mut self, segment: &Segment) {
        segment
            .header
            .into_iter()
            .for_each(|header| self.heading(header.text()));
        for row in segment.rows {
            if row.filled().count() == 1 {
                self.heading(row.text());
            } else {
                let origin = Origin::new(self.sheet.place(row), row.text());
                self.lines.push(Line::Other(Entry::Refused(
                    origin,
                    "it has no address".to_owned(),
                )));
            }
        }
    }

    pub fn segment(&mut self, segment: &Segment, columns: &Columns) {
        let mut rows = join_continuations(segment.rows, columns);
        fill_down_tables(&mut rows, columns);
        let survey = Survey {
            source: &self.sheet.source,
            rows: &rows,
            columns,
            options: self.options,
        };
        let habits = survey.habits(self.log);
        let by_title = keywords::table_in_title(columns.title_of(Role::Address));
        self.table = by_title.or(self.table);
        let (mut unknown_types, mut group) = (Vec::new(), "");
        let first_line = self.lines.len();
        for row in &rows {
            let next_group = columns.text(row, Role::Group);
            if !next_group.is_empty() && next_group != group && !is_heading(row, columns, &habits) {
                group = next_group;
                self.heading(group.to_owned());
            }
            let origin = Origin::new(self.sheet.place(row), row.text());
            let reason = match self.row(row, &origin, segment, columns, &habits) {
                Ok(()) => continue,
                Err(Fault::Unreadable(reason)) => reason,
                Err(Fault::UnknownType(code)) => {
                    let reason = format!("type {} is not known; --type can name it", quote(&code));
                    unknown_types.push(code);
                    reason
                }
            };
            self.lines.push(Line::Other(Entry::Refused(origin, reason)));
        }
        let is_register = |line: &&Line| matches!(line, Line::Register(_));
        let readable = self.lines[first_line..].iter().filter(is_register).count();
        self.ask_for_types(&unknown_types, readable);
    }

    /// The lines, with a warning for each row that is lost.
    pub fn finish(self) -> Vec<Line> {
        let report = |line| match line {
            Line::Other(Entry::Refused(origin, reason)) => {
                Line::Other(Entry::refuse(origin, reason, self.log))
            }
            line => line,
        };
        self.lines.into_iter().map(report).collect()
    }

    fn row(
        &mut self,
        row: &Row,
        origin: &Origin,
        segment: &Segment,
        columns: &Columns,
        habits: &Habits,
    ) -> Result<(), Fault> {
        if row
            .filled()
            .all(|cell| cell.chars().all(|c| "-:=".contains(c)))
        {
            return Ok(());
        }
        if is_heading(row, columns, habits) {
            self.heading(row.text());
            return Ok(());
        }
        if is_reserved(row, columns) {
            self.lines.push(Line::Other(Entry::Unused(origin.clone())));
            return Ok(());
        }
        let mut beyond = row.cells.iter().skip(segment.titles.len());
        let is_text_file = self.sheet.name.is_none() && segment.header.is_some();
        if is_text_file && beyond.any(|cell| !cell.is_empty()) {
            return Err("it has more cells than the header; is a separator unquoted?".into());
        }
        let (origin, heading_table, options) = (origin.clone(), self.table, self.options);
        let reader = RowReader {
            row,
            origin,
            heading_table,
            columns,
            habits,
            options,
            log: self.log,
        };
        self.lines.push(Line::Register(Box::new(reader.read()?)));
        Ok(())
    }

    /// A slip or two only loses its rows, but a vendor's own codes stop the import.
    fn ask_for_types(&mut self, unknown: &[String], readable: usize) {
        let is_code = |text: &String| regex!(r"^(0[xX][0-9A-Fa-f]+|\d+)$").is_match(text);
        if unknown.len() <= readable && !unknown.iter().any(is_code) {
            return;
        }
        const MOST_QUESTIONS: usize = 40;
        let mut codes = unknown.to_vec();
        codes.sort();
        codes.dedup();
        for code in codes.iter().take(MOST_QUESTIONS) {
            let bare = code
                .chars()
                .all(|c| c.is_alphanumeric() || "_-.".contains(c));
            let flag = if bare {
                format!("--type {code}=TYPE")
            } else {
                format!("--type '{code}=TYPE'")
            };
            let reason = format!(
                "{}: what does type {} mean? TYPE is u16, i16, u32, i32, f32, string[N] or the like",
                self.sheet.source,
                quote(code)
            );
            self.log.ask(&flag, reason);
        }
        if self.options.word_order.is_none() {
            self.log.ask(
                WORD_ORDER_FLAG,
                "needed if such a type is wider than one register",
            );
        }
    }
}

fn table_of_sheet(sheet: &Sheet) -> Option<Table> {
    let name = plain(sheet.name.as_deref()?);
    match keywords::tables_in_heading(&name)[..] {
        [table] => Some(table),
        [] => keywords::table_in_title(&name),
        _ => None,
    }
}

/// A row with a text or two, and nothing that could be meant as an address.
fn is_heading(row: &Row, columns: &Columns, habits: &Habits) -> bool {
    let text = columns.value(row, Role::Address).unwrap_or_default();
    let is_typed = [Role::Type, Role::Bit, Role::Unit, Role::Scale]
        .iter()
        .any(|role| columns.value(row, *role).is_some());
    match row.filled().count() {
        _ if address(&text, habits.radix).is_some() => false,
        1 => true,
        2 => !is_typed && !text.contains(|c: char| c.is_ascii_digit()),
        _ => false,
    }
}

fn is_reserved(row: &Row, columns: &Columns) -> bool {
    let roles = [Role::Name, Role::Label, Role::Description];
    match roles.into_iter().find_map(|role| columns.value(row, role)) {
        // With a unit, these are a battery's reserve and a resistance.
        Some(name) if is_one_of(&squeeze(&name), "reserve res") => {
            columns.value(row, Role::Unit).is_none()
        }
        Some(name) => keywords::is_reserved(&name),
        None => row.filled().any(keywords::is_reserved),
    }
}

/// Folds a row that only goes on with a list into the one above, and gives a row that only has a
/// bit the cells that say where its register is.
fn join_continuations(rows: &[Row], columns: &Columns) -> Vec<Row> {
    let lists: Vec<_> = columns
        .all(Role::Values)
        .chain(columns.all(Role::Description))
        .collect();
    let mut joined: Vec<Row> = Vec::with_capacity(rows.len());
    for row in rows {
        let mut row = Row {
            number: row.number,
            cells: row.cells.clone(),
        };
        let above = joined
            .last_mut()
            .filter(|above| columns.value(above, Role::Address).is_some());
        if let Some(above) = above {
            let new = |(column, cell): &(usize, &String)| {
                !cell.is_empty() && *cell != above.cell(*column)
            };
            let news: Vec<_> = row.cells.iter().enumerate().filter(new).collect();
            let continues = |(column, cell): &(usize, &String)| {
                let is_entry = regex!(r"(?i)^(bit\s*)?-?\d\w*\s*[:=-]").is_match(&plain(cell));
                lists.contains(column) && is_entry && !above.cell(*column).is_empty()
            };
            if !news.is_empty() && news.iter().all(continues) {
                news.into_iter()
                    .for_each(|(column, cell)| above.cells[column] += &format!("\n{cell}"));
                continue;
            }
            if columns.value(&row, Role::Address).is_none()
                && columns.value(&row, Role::Bit).is_some()
            {
                inherit_place(&mut row, above, columns);
            }
        }
        joined.push(row);
    }
    joined
}

/// A column that names the table only where it changes was merged cells, before it was text.
fn fill_down_tables(rows: &mut [Row], columns: &Columns) {
    let Some(column) = columns.column(Role::Table) else {
        return;
    };
    let cells = rows.iter().map(|row| row.cell(column));
    let named: Vec<_> = cells.filter(|cell| !cell.is_empty()).collect();
    if named.windows(2).any(|pair| pair[0] == pair[1]) {
        return;
    }
    let mut above = String::new();
    for row in rows {
        if !row.cell(column).is_empty() {
            row.cell(column).clone_into(&mut above);
        } else if row.filled().count() > 1 && columns.value(row, Role::Address).is_some() {
            row.cells
                .resize(row.cells.len().max(column + 1), String::new());
            row.cells[column].clone_from(&above);
        }
    }
}

fn inherit_place(row: &mut Row, above: &Row, columns: &Columns) {
    let roles = [
        Role::Address,
        Role::Table,
        Role::Function,
        Role::UnitId,
        Role::Access,
    ];
    row.cells
        .resize(row.cells.len().max(above.cells.len()), String::new());
    for column in roles.into_iter().flat_map(|role| columns.all(role)) {
        if let Some(cell) = row.cells.get_mut(column).filter(|cell| cell.is_empty()) {
            *cell = above.cell(column).to_owned();
        }
    }
}
