//! Rows that only make sense with the row above them.

use super::cell::plain;
use super::columns::Columns;
use super::role::Role;
use super::source::{Row, RowKind};

/// `rows`, each with all that belongs to it.
pub fn complete(rows: &[Row], columns: &Columns) -> Vec<Row> {
    let mut joined: Vec<Row> = Vec::with_capacity(rows.len());
    for row in rows {
        let mut row = row.clone();
        let above = joined
            .last_mut()
            .filter(|above| columns.value(above, Role::Address).is_some());
        if let Some(above) =
            above.filter(|_| matches!(row.kind, RowKind::Plain | RowKind::AfterBreak))
        {
            if absorb(above, &row, columns) {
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
    fill_down_tables(&mut joined, columns);
    joined
}

/// Takes in a row that is the rest of `above` after a page break, or goes on with its list.
fn absorb(above: &mut Row, row: &Row, columns: &Columns) -> bool {
    let is_new =
        |(column, cell): &(usize, &String)| !cell.is_empty() && *cell != above.cell(*column);
    let news: Vec<_> = row.cells.iter().enumerate().filter(is_new).collect();
    let is_in = |roles: &[Role], column: usize| {
        roles
            .iter()
            .any(|role| columns.all(*role).any(|own| own == column))
    };
    let is_note = |column| is_in(&[Role::Values, Role::Description, Role::Format], column);
    let is_entry = |(column, cell): &(usize, &String)| {
        is_note(*column)
            && !above.cell(*column).is_empty()
            && regex!(r"(?i)^(bit\s*)?-?\d\w*\s*[:=-]").is_match(&plain(cell))
    };
    let is_same = |role| {
        !columns.text(row, role).is_empty() && columns.text(row, role) == columns.text(above, role)
    };
    let is_rest = row.kind == RowKind::AfterBreak
        && columns.text(row, Role::Address).is_empty()
        && !news.iter().any(|(column, _)| {
            is_in(&[Role::Bit, Role::Type, Role::Access], *column)
                && !above.cell(*column).is_empty()
                || is_in(&[Role::Bit], *column)
        });
    // Beside merged cells, a note may have a row for each of its lines.
    let is_merged = is_same(Role::Address)
        && is_same(Role::Name)
        && news.iter().all(|(column, _)| is_note(*column));
    if news.is_empty() || !(is_rest || is_merged || news.iter().all(is_entry)) {
        return false;
    }
    for (column, cell) in news {
        let text = above.cell_mut(column);
        *text = format!("{text}\n{cell}").trim().to_owned();
    }
    true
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
            row.cell_mut(column).clone_from(&above);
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
