//! The checks that the standard puts first: the function, then the count, then the address.

use modbind_model::model::{Protocol, Span, Table};
use modbind_model::wire::part_of;

use crate::error::Refusal;
use crate::state::write::Write;

/// A request that the device has a function for, within its limits.
pub enum Asked<'p> {
    Read(Span),
    Write(Write),
    Vendor { code: u8, data: &'p [u8] },
}

pub fn parse<'p>(protocol: &Protocol, pdu: &'p [u8]) -> Result<Asked<'p>, Refusal> {
    let (code, data) = (pdu[0], &pdu[1..]);
    if !protocol.functions.contains(&code) {
        return Err(Refusal::NoFunction(code));
    }
    if let Some(table) = Table::ALL.into_iter().find(|t| t.read_function() == code) {
        return read(protocol, table, data).map(Asked::Read);
    }
    Ok(match code {
        0x05 => Asked::Write(write_one(Table::Coils, data)?),
        0x06 => Asked::Write(write_one(Table::Holding, data)?),
        0x0F => Asked::Write(write_many(Table::Coils, protocol.max_write_bits, data)?),
        0x10 => Asked::Write(write_many(Table::Holding, protocol.max_write, data)?),
        _ => Asked::Vendor { code, data },
    })
}

fn wrong_length() -> Refusal {
    Refusal::WrongLength
}
fn two_words(data: &[u8]) -> Result<(u16, u16), Refusal> {
    let [a, b, c, d] = data.try_into().map_err(|_| wrong_length())?;
    Ok((u16::from_be_bytes([a, b]), u16::from_be_bytes([c, d])))
}

fn check_count(count: u16, limit: u16) -> Result<(), Refusal> {
    if (1..=limit).contains(&count) {
        return Ok(());
    }
    Err(Refusal::Count {
        count: count.into(),
        limit,
    })
}

fn span(table: Table, first: u16, count: u16) -> Result<Span, Refusal> {
    let span = Span::counted(table, first, count);
    span.ok_or(Refusal::PastLastAddress)
}

fn read(protocol: &Protocol, table: Table, data: &[u8]) -> Result<Span, Refusal> {
    let (first, count) = two_words(data)?;
    let limit = if table.holds_bits() {
        protocol.max_read_bits
    } else {
        protocol.max_read
    };
    check_count(count, limit)?;
    span(table, first, count)
}

fn write_one(table: Table, data: &[u8]) -> Result<Write, Refusal> {
    let (address, value) = two_words(data)?;
    let data = match (table, value) {
        (Table::Coils, 0x0000 | 0xFF00) => vec![u8::from(value != 0)],
        (Table::Coils, _) => return Err(Refusal::CoilValue),
        _ => value.to_be_bytes().to_vec(),
    };
    let span = Span::new(table, address, address);
    Ok(Write {
        span,
        data,
        multiple: Some(false),
    })
}

fn write_many(table: Table, limit: u16, data: &[u8]) -> Result<Write, Refusal> {
    let Some((head, [byte_count, values @ ..])) = data.split_at_checked(4) else {
        return Err(wrong_length());
    };
    let (first, count) = two_words(head)?;
    check_count(count, limit)?;
    let needed = Span::new(table, 0, count - 1).bytes();
    if needed != u32::from(*byte_count) || values.len() != usize::from(*byte_count) {
        return Err(wrong_length());
    }
    let span = span(table, first, count)?;
    let data = part_of(span, values, span).ok_or_else(wrong_length)?;
    Ok(Write {
        span,
        data,
        multiple: Some(true),
    })
}
