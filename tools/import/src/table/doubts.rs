//! Columns that may change the values, in a way that their titles do not settle.

use super::cell::is_one_of;
use super::cell::types::Kind;
use super::content::{look_like_scales, sample};
use super::habits::Survey;
use super::role::{Certainty, Role, title_key, whole_claims};
use super::source::{Row, column_letters};
use crate::log::{Log, quote};
use crate::options::Radix;

impl Survey<'_> {
    pub fn raise_doubts(&self, radix: Radix, log: &mut Log) {
        if !self.options.names(Role::Scale) {
            self.ask_about_stray_scales(log);
            self.ask_about_precision(log);
        }
        if !self.options.names(Role::Table) && !self.options.names(Role::Function) {
            self.ask_about_numbered_tables(log);
        }
        self.mind_wide_integers(radix, log);
    }

    fn ask(&self, role: Role, column: usize, doubt: &str, log: &mut Log) {
        let letters = column_letters(column);
        log.ask(
            &format!("--column {}={letters}", role.name()),
            format!("{}: column {letters} {doubt}", self.source),
        );
    }

    fn ask_about_stray_scales(&self, log: &mut Log) {
        let is_stray = |column: &usize| {
            let is_titled = whole_claims(self.columns.title(*column))
                .iter()
                .any(|claim| claim.role == Role::Scale && claim.certainty == Certainty::Whole);
            (is_titled || !self.columns.has(Role::Scale))
                && look_like_scales(&sample(self.rows, *column))
        };
        if let Some(column) = self.columns.unused(self.rows).find(is_stray) {
            let doubt = "looks like scales. If so, give --factor too; if not, name their column, \
                         or give `--column scale=` for none";
            self.ask(Role::Scale, column, doubt, log);
        }
    }

    /// A precision of 1 is a step of one, or one decimal. Beside 0 or 2 it is likely the second.
    fn ask_about_precision(&self, log: &mut Log) {
        let Some(column) = self.columns.column(Role::Scale) else {
            return;
        };
        let cells = sample(self.rows, column);
        let counts_decimals = is_one_of(&title_key(self.columns.title(column)), "precision 精度")
            && cells.iter().all(|cell| is_one_of(cell, "0 1 2 3 4 5 6"))
            && cells.iter().any(|cell| cell != "1")
            && cells.iter().any(|cell| cell != "0");
        if counts_decimals && self.options.factor.is_none() {
            let doubt = "looks like numbers of decimals, which then need no --factor. If they are \
                         only for display, give `--column scale=`";
            self.ask(Role::Decimals, column, doubt, log);
        }
    }

    /// A 4 is the function that reads an input, and the prefix of a holding register.
    fn ask_about_numbered_tables(&self, log: &mut Log) {
        if self.columns.has(Role::Table) || self.columns.has(Role::Function) {
            return;
        }
        let is_numbered = |column: &usize| {
            let key = title_key(self.columns.title(*column));
            let cells = sample(self.rows, *column);
            is_one_of(&key, "registertype regtype table modbustype 寄存器类型")
                && cells.iter().all(|cell| regex!("^0?[0-4]$").is_match(cell))
                && cells.iter().any(|cell| *cell != cells[0])
        };
        if let Some(column) = self.columns.unused(self.rows).find(is_numbered) {
            let doubt = "numbers the tables: is 4 the function that reads an input? If it is the \
                         prefix of a holding register, give the column to `table` instead";
            self.ask(Role::Function, column, doubt, log);
        }
    }

    /// `INT` has 16 bits in a PLC, and 32 in C.
    fn mind_wide_integers(&self, radix: Radix, log: &mut Log) {
        let has_no_width = |(row, _): &(&Row, u32)| {
            let kind = self.kind(row).map(|kind| kind.kind);
            matches!(kind, Some(Kind::Integer { bits: None, .. }))
                && self.columns.value(row, Role::Length).is_none()
                && !self
                    .columns
                    .text(row, Role::Address)
                    .contains(['-', '~', ','])
        };
        let rooms: Vec<_> = self.rooms(radix).filter(has_no_width).collect();
        if rooms.len() > 1 && rooms.iter().all(|(_, room)| *room > 1) && rooms[0].1 == 2 {
            let name = self.columns.text(rooms[0].0, Role::Type);
            log.warn_once(format!(
                "{}: type {} is taken as 16 bits, though its rows have room for 32; --type can name it",
                self.source,
                quote(name)
            ));
        }
    }
}
