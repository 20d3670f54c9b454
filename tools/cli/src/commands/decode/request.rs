//! What a request's PDU asks for.

use modbind_model::model::{Action, Command, Datum, Device, Span, Table};
use modbind_model::wire::{self, Packing, Slot, hex};
use modbind_runtime::internal::{Expect, Request};

use super::{Account, contents};
use crate::table::Row;
use crate::terminal::counted;

pub struct Asked<'a> {
    pub pdu: &'a [u8],
    pub meaning: Meaning<'a>,
}

pub enum Meaning<'a> {
    Read(Span),
    /// With the registers' bytes, or the coils from the lowest bit up.
    Write(Span, Vec<u8>),
    Call(&'a Command, Vec<Datum>),
    /// A function that neither we nor the description know.
    Unknown,
    /// What the function is for, and what is wrong.
    Malformed(String, String),
}

impl<'a> Asked<'a> {
    pub fn parse(device: &'a Device, pdu: &'a [u8]) -> Self {
        let meaning = match pdu.split_first() {
            None => Meaning::Unknown,
            Some((&function, data)) => {
                match (call(device, function, data), standard(function, data)) {
                    (Some(call @ Meaning::Call(..)), _) | (Some(call), Meaning::Unknown) => call,
                    (_, standard) => standard,
                }
            }
        };
        Self { pdu, meaning }
    }

    pub fn is_whole(&self) -> bool {
        !matches!(self.meaning, Meaning::Unknown | Meaning::Malformed(..))
    }

    /// The shape of a good reply, if that is known.
    pub fn expect(&self, device: &Device) -> Option<Expect> {
        let request = match &self.meaning {
            Meaning::Read(span) => Request::read(*span).ok(),
            Meaning::Write(span, data) => Request::write(*span, data, true).ok(),
            Meaning::Call(command, values) => wire::command_request(device, command, values).ok(),
            Meaning::Unknown | Meaning::Malformed(..) => None,
        };
        request.map(|request| request.expect)
    }

    /// The unit id that it gives the device.
    pub fn new_unit(&self, device: &Device) -> Option<u8> {
        let Meaning::Write(span, data) = &self.meaning else {
            return None;
        };
        let element = device.elements().find(|e| e.point.is_unit_id)?;
        let bytes = wire::part_of(*span, data, element.write_span())?;
        match Slot::point(element.point).decode(&bytes) {
            Ok(Datum::Integer(unit)) => unit.try_into().ok(),
            _ => None,
        }
    }

    pub fn account(&self, device: &Device) -> Account {
        let Some((function, data)) = self.pdu.split_first() else {
            return Account::of("too short to explain");
        };
        let mut faults = Vec::new();
        let (task, mut rows) = match &self.meaning {
            Meaning::Read(span) => (
                format!("read {}", contents::place(*span)),
                contents::asked_for(device, *span),
            ),
            Meaning::Write(span, data) => (
                format!("write {}", contents::place(*span)),
                contents::written(device, *span, data),
            ),
            Meaning::Call(command, values) => (
                format!("command {}", command.name),
                contents::operands(command.request(), values),
            ),
            Meaning::Unknown => ("not described".to_owned(), contents::raw(data)),
            Meaning::Malformed(task, fault) => {
                faults.push(fault.clone());
                let salvaged = salvage_write(device, *function, data);
                (
                    task.clone(),
                    salvaged.unwrap_or_else(|| contents::raw(data)),
                )
            }
        };
        let doubt = self.beyond(device).filter(|_| self.is_whole());
        rows.extend(doubt.map(|doubt| Row::new("note", doubt)));
        Account {
            headline: format!("function {function:02X}: {task}"),
            rows,
            faults,
        }
    }

    /// Where it goes beyond what the device is described to take.
    fn beyond(&self, device: &Device) -> Option<String> {
        let protocol = &device.protocol;
        if !protocol.functions.contains(self.pdu.first()?) {
            return Some("the device is not described as having this function".to_owned());
        }
        let (span, limits) = match self.meaning {
            Meaning::Read(span) => (span, [protocol.max_read, protocol.max_read_bits]),
            Meaning::Write(span, _) => (span, [protocol.max_write, protocol.max_write_bits]),
            _ => return None,
        };
        let limit = limits[usize::from(span.table.holds_bits())];
        (span.count() > limit.into()).then(|| format!("the device takes at most {limit} at a time"))
    }
}

/// The values that a damaged function 0F or 10 still holds.
fn salvage_write(device: &Device, function: u8, data: &[u8]) -> Option<Vec<Row>> {
    let table = match function {
        0x0F => Table::Coils,
        0x10 => Table::Holding,
        _ => return None,
    };
    let (head, values) = data.split_at_checked(5)?;
    let span = contents::covered(span(table, &head[..4]).ok()?, values)?;
    Some(contents::written(device, span, values))
}

/// `None` if no command has this function. Several may, and differ in a fixed operand.
fn call<'d>(device: &'d Device, function: u8, data: &[u8]) -> Option<Meaning<'d>> {
    let has_function =
        |c: &&Command| matches!(c.action, Action::Function { code, .. } if code == function);
    let candidates = device.commands.iter().filter(has_function);
    let meanings = candidates.map(|command| {
        let operands = command.request();
        let length_fits = wire::operands_len(operands, Packing::Bytes) == data.len();
        match wire::decode_operands(operands, data, Packing::Bytes) {
            Ok(values) => (0, Meaning::Call(command, values)),
            Err(error) => {
                let task = format!("command {}", command.name);
                let fault = if length_fits {
                    error
                } else {
                    format!("bad length: {error}")
                };
                (2 - u8::from(length_fits), Meaning::Malformed(task, fault))
            }
        }
    });
    let nearest = meanings.min_by_key(|(distance, _)| *distance);
    nearest.map(|(_, meaning)| meaning)
}

fn standard<'d>(function: u8, data: &[u8]) -> Meaning<'d> {
    let read_table = Table::ALL
        .into_iter()
        .find(|table| table.read_function() == function);
    let (task, parsed) = match (read_table, function) {
        (Some(table), _) => (format!("read {table}"), read(table, data)),
        (_, 0x05) => ("write a coil".to_owned(), write_one(Table::Coils, data)),
        (_, 0x06) => (
            "write a register".to_owned(),
            write_one(Table::Holding, data),
        ),
        (_, 0x0F) => ("write coils".to_owned(), write_many(Table::Coils, data)),
        (_, 0x10) => (
            "write registers".to_owned(),
            write_many(Table::Holding, data),
        ),
        (_, 0x80..) => (
            "an exception".to_owned(),
            Err(format!("this is a reply; {ORDER}")),
        ),
        _ => return Meaning::Unknown,
    };
    parsed.unwrap_or_else(|fault| Meaning::Malformed(task, fault))
}

const ORDER: &str = "give the request first, and then its reply";

/// The address, and the count or value after it.
fn two_words(data: &[u8]) -> Result<(u16, u16), String> {
    match *data {
        [a, b, c, d] => Ok((u16::from_be_bytes([a, b]), u16::from_be_bytes([c, d]))),
        _ => Err(wrong_length(4, data.len())),
    }
}

pub fn wrong_length(expected: usize, found: usize) -> String {
    let expected = counted(expected, "byte");
    format!("bad length: expected {expected} after the function code, found {found}")
}

fn span(table: Table, data: &[u8]) -> Result<Span, String> {
    let (first, count) = two_words(data)?;
    Span::counted(table, first, count).ok_or_else(|| match count {
        0 => "the count is 0".to_owned(),
        _ => format!("{count} addresses from {first} pass the last, 65535"),
    })
}

fn read<'d>(table: Table, data: &[u8]) -> Result<Meaning<'d>, String> {
    let span = span(table, data).map_err(|fault| match data.split_first() {
        Some((&count, rest)) if rest.len() == usize::from(count) => {
            format!("{fault}; if this is a reply, {ORDER}")
        }
        _ => fault,
    })?;
    Request::read(span).map_err(|failure| failure.kind.to_string())?;
    Ok(Meaning::Read(span))
}

fn write_one<'d>(table: Table, data: &[u8]) -> Result<Meaning<'d>, String> {
    let (address, value) = two_words(data)?;
    let data = match (table, value) {
        (Table::Coils, 0x0000 | 0xFF00) => vec![u8::from(value != 0)],
        (Table::Coils, _) => {
            return Err(format!(
                "a coil is written as FF 00 or 00 00, not {}",
                hex(&data[2..])
            ));
        }
        _ => data[2..].to_vec(),
    };
    Ok(Meaning::Write(Span::new(table, address, address), data))
}

fn write_many<'d>(table: Table, data: &[u8]) -> Result<Meaning<'d>, String> {
    let span = span(table, data.get(..4).unwrap_or(data))?;
    let needed = span.bytes() as usize;
    let (&announced, values) = data[4..].split_first().ok_or_else(|| {
        format!(
            "{}; if this is a reply, {ORDER}",
            wrong_length(5 + needed, 4)
        )
    })?;
    if usize::from(announced) != needed {
        let place = contents::place(span);
        return Err(format!(
            "bad length: the byte count is {announced}, and {place} takes {needed}"
        ));
    }
    if values.len() != needed {
        return Err(wrong_length(5 + needed, data.len()));
    }
    Request::write(span, values, true).map_err(|failure| failure.kind.to_string())?;
    Ok(Meaning::Write(span, values.to_vec()))
}
