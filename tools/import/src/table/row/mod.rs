//! Reads one row as a register.

mod kind;
mod meaning;
mod scale;

use modbind_model::model::{Access, Addressing, Base, Table};

use super::cell::address::{Bits, Printed, address, bits, modicon_table};
use super::cell::keywords::{self, Functions};
use super::cell::{number, plain};
use super::columns::Columns;
use super::habits::Habits;
use super::role::Role;
use super::source::Row;
use crate::draft::{Origin, Point, one_line, snake_case};
use crate::log::{Log, quote};
use crate::options::Options;

const TABLE_FLAG: &str = "--table holding|input|coils|discrete";

/// A row that describes a value, which may yet join its neighbours in one point.
pub struct Register {
    pub unit_id: Option<u8>,
    pub table: Table,
    /// Whether its table is one that `--table` could overrule.
    pub table_is_named: bool,
    pub point: Point,
    /// Where in the register it is, if the row says.
    pub bits: Option<Bits>,
    /// The width of its type, if it has one.
    pub width: Option<u8>,
    /// The row gives no type, and one is taken for granted.
    pub untyped: bool,
    /// Its names and its description, in which a high or low half may be marked.
    pub texts: Vec<String>,
}

/// Why a row is no register.
pub enum Fault {
    Unreadable(String),
    UnknownType(String),
}

impl<T: Into<String>> From<T> for Fault {
    fn from(reason: T) -> Self {
        Self::Unreadable(reason.into())
    }
}

pub struct RowReader<'a> {
    pub row: &'a Row,
    pub origin: Origin,
    /// The table that the last heading named.
    pub heading_table: Option<Table>,
    pub columns: &'a Columns,
    pub habits: &'a Habits,
    pub options: &'a Options,
    pub log: &'a mut Log,
}

impl RowReader<'_> {
    fn value(&self, role: Role) -> Option<String> {
        self.columns.value(self.row, role)
    }

    fn warn(&mut self, text: impl Into<String>) {
        self.log.warn(&self.origin.place, text);
    }

    /// The cell of `role` as `parse` reads it. A cell that it cannot read is a fault.
    fn parsed<T>(&self, role: Role, parse: impl Fn(&str) -> Option<T>) -> Result<Option<T>, Fault> {
        let read = |text: String| {
            parse(&text)
                .ok_or_else(|| format!("{} {} is not understood", role.name(), quote(&text)))
        };
        Ok(self.value(role).map(read).transpose()?)
    }

    pub fn read(mut self) -> Result<Register, Fault> {
        let printed = self.address()?;
        let (wire, by_address) = printed.wire(self.habits.addressing)?;
        let functions = self.functions()?;
        let (table, table_is_named) = self.table(by_address, functions.as_ref())?;
        let mut point = Point::new(self.origin.clone(), String::new(), wire, Base::Bool);
        point.hex = printed.hex;
        point.write_address = self.write_address()?.filter(|other| *other != wire);
        self.access(&mut point, table, functions);
        let texts = self.names(&mut point);
        let unit_id = self.parsed(Role::UnitId, |text| {
            u8::try_from(number::number(text, None).ok()?.to_integer()?).ok()
        })?;
        let bits = printed.bits;
        let mut register = Register {
            unit_id,
            table,
            table_is_named,
            point,
            bits,
            width: None,
            untyped: false,
            texts,
        };
        if matches!(table, Table::Coils | Table::Discrete) {
            self.single_bit(&mut register, printed.span)?;
        } else {
            self.kind(&mut register, printed.span)?;
            self.meaning(&mut register)?;
        }
        self.formula(&mut register.point);
        Ok(register)
    }

    fn address(&self) -> Result<Printed, Fault> {
        let read = |text: &str| address(text, self.habits.radix);
        let mut printed = self
            .parsed(Role::Address, read)?
            .ok_or("it has no address")?;
        let dotted = printed.bits.filter(|_| self.habits.dotted_bits);
        printed.bits = self.parsed(Role::Bit, bits)?.or(dotted);
        if let Some(end) = self.parsed(Role::EndAddress, read)? {
            let span = (end.number + 1)
                .checked_sub(printed.number)
                .and_then(|n| n.try_into().ok());
            printed.span = Some(
                span.filter(|span| *span > 0)
                    .ok_or("it ends before it starts")?,
            );
        }
        Ok(printed)
    }

    fn write_address(&self) -> Result<Option<u32>, Fault> {
        let printed = self.parsed(Role::WriteAddress, |text| address(text, self.habits.radix))?;
        Ok(printed
            .map(|printed| printed.wire(self.habits.addressing))
            .transpose()?
            .map(|at| at.0))
    }

    fn functions(&self) -> Result<Option<Functions>, Fault> {
        let cells = self
            .columns
            .all(Role::Function)
            .map(|column| plain(self.row.cell(column)));
        let text = cells.collect::<Vec<_>>().join(" ");
        match keywords::functions(&text) {
            None if !text.trim().is_empty() && keywords::table(&text).is_none() => {
                Err(format!("function {} is not understood", quote(&text)).into())
            }
            functions => Ok(functions),
        }
    }

    fn table(
        &mut self,
        by_address: Option<Table>,
        functions: Option<&Functions>,
    ) -> Result<(Table, bool), Fault> {
        let by_prefix = |text: &str| modicon_table(text.parse().ok()?);
        let by_name = self.parsed(Role::Table, |text| {
            keywords::table(text)
                .or_else(|| by_prefix(text).filter(|_| self.options.names(Role::Table)))
        })?;
        let by_name = by_name.or_else(|| keywords::table(&self.value(Role::Function)?));
        let by_row = by_name.or(functions.map(|functions| functions.table));
        let stated = by_row.or(self.heading_table);
        if let Some(table) = by_address {
            // A small number is a coil in Modicon style, but more often a mistaken --addressing.
            let is_modicon_coil =
                table == Table::Coils && self.habits.addressing == Addressing::Modicon;
            let doubt = if is_modicon_coil { stated } else { by_row };
            return match doubt.filter(|other| *other != table) {
                Some(other) => Err(format!(
                    "its address is in {}, not in {}",
                    table.name(),
                    other.name()
                )
                .into()),
                None => Ok((table, false)),
            };
        }
        let table = stated.or(self.options.table).unwrap_or_else(|| {
            let unless = if self.habits.maybe_modicon {
                " (not needed with modicon)"
            } else {
                ""
            };
            let reason = format!(
                "{} does not say which table it is in{unless}",
                self.origin.place
            );
            self.log.ask(TABLE_FLAG, reason);
            Table::Holding
        });
        Ok((table, stated.is_some()))
    }

    fn access(&mut self, point: &mut Point, table: Table, functions: Option<Functions>) {
        let is_unreadable = self.columns.has(Role::Readable)
            && self
                .value(Role::Readable)
                .is_none_or(|text| keywords::yes_or_no(&text) == Some(false));
        let stated = [Role::Access, Role::Writable, Role::ReadOnly]
            .into_iter()
            .find_map(|role| {
                let text = self.value(role)?;
                let answer = keywords::yes_or_no(&text).filter(|_| role != Role::Access);
                let writable = answer.map(|yes| yes == (role == Role::Writable));
                let by_answer = writable.map(|writable| match writable {
                    true if is_unreadable => Access::Write,
                    true => Access::ReadWrite,
                    false => Access::Read,
                });
                Some(keywords::access(&text).or(by_answer).unwrap_or_else(|| {
                    self.warn(format!(
                        "access {} is not understood, so it is read-only",
                        quote(&text)
                    ));
                    Access::Read
                }))
            });
        let by_function = functions.as_ref().map(|functions| functions.access);
        let by_address = point.write_address.map(|_| Access::ReadWrite);
        let takes_writes = matches!(table, Table::Holding | Table::Coils);
        let by_flag = self.options.access.filter(|_| takes_writes);
        point.access = stated
            .or(by_function)
            .or(by_address)
            .or(by_flag)
            .unwrap_or(Access::Read);
        if point.access.writable() && !takes_writes {
            self.warn(format!(
                "the {} table cannot be written, so it is read-only",
                table.name()
            ));
            point.access = Access::Read;
        }
        let writable = point.access.writable();
        point.write_function = functions
            .and_then(|f| f.write_function)
            .filter(|_| writable);
        point.write_address = point.write_address.filter(|_| writable);
    }

    /// Sets the name, label and doc, and gives the texts that they came from.
    fn names(&self, point: &mut Point) -> Vec<String> {
        let roles = [Role::Name, Role::Label, Role::Description];
        let columns = roles
            .into_iter()
            .flat_map(|role| self.columns.all(role).map(move |c| (role, c)));
        let mut cells: Vec<_> = columns
            .map(|(role, column)| (role, self.row.cell(column)))
            .collect();
        cells.retain(|(_, text)| !plain(text).is_empty());
        let Some(&(_, first)) = cells.first() else {
            return Vec::new();
        };
        let label = cells
            .iter()
            .find(|(role, _)| *role == Role::Label)
            .map_or(first, |cell| cell.1);
        point.name = snake_case(&plain(first));
        point.label = Some(one_line(label)).filter(|label| *label != point.name);
        for &(role, text) in &cells {
            if role == Role::Description && text != first && text != label {
                add_doc(point, text);
            }
        }
        cells.into_iter().map(|(_, text)| plain(text)).collect()
    }

    fn single_bit(&mut self, register: &mut Register, span: Option<u16>) -> Result<(), Fault> {
        let kind = self
            .value(Role::Type)
            .and_then(|text| super::cell::types::parse(&text));
        let is_wider = |most| kind.is_some_and(|kind| kind.bits().is_none_or(|bits| bits > most));
        // A heading such as `Coils` may have ended, at one that names no table.
        let row_names_table = self
            .value(Role::Table)
            .or(self.value(Role::Function))
            .is_some();
        if (is_wider(1) && !register.table_is_named) || (is_wider(8) && !row_names_table) {
            return Err(format!(
                "its type is a register's, but it is in {}",
                register.table.name()
            )
            .into());
        }
        if let Some(Bits { low: low @ 1.., .. }) = register.bits.take() {
            self.warn("the bit offset of a coil or discrete input is added to its address");
            register.point.address += u32::from(low);
        }
        register.point.count = span.filter(|span| *span > 1);
        if let Some(text) = self
            .value(Role::Values)
            .filter(|text| number::range(text, None).is_none())
        {
            add_doc(&mut register.point, &text);
        }
        Ok(())
    }

    fn formula(&mut self, point: &mut Point) {
        let applies = |text: &String| keywords::yes_or_no(text) != Some(false) && text != "x";
        if let Some(text) = self.value(Role::Formula).filter(applies) {
            let title = self.columns.title_of(Role::Formula);
            let remark = format!(
                "{title} {} is not applied, so the value has no unit",
                quote(&text)
            );
            point.meaning.unit = None;
            self.remark(point, remark);
        }
    }
}

/// Adds `text` to a point's doc, unless it is there already.
pub fn add_doc(point: &mut Point, text: &str) {
    let text = one_line(text);
    point.doc = Some(match point.doc.take() {
        Some(doc) if doc.contains(&text) => doc,
        Some(doc) => format!("{}. {text}", doc.trim_end_matches('.')),
        None => text,
    });
}
