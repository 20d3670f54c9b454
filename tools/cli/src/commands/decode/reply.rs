//! What a reply's PDU says, given its request.

use modbind_model::model::{Device, Span};
use modbind_model::wire::{self, hex};
use modbind_runtime::internal::{Expect, standard_exception};

use super::request::{Asked, Meaning, wrong_length};
use super::{Account, contents};
use crate::table::Row;
use crate::terminal::counted;

const EXCEPTION: u8 = 0x80;

pub fn stranger(why: &str) -> String {
    format!("it does not belong to the request: {why}")
}

/// How many bytes follow the function code in a reply that begins like `pdu`.
fn data_len(expect: Option<Expect>, pdu: &[u8]) -> Option<usize> {
    match (pdu, expect?) {
        ([EXCEPTION..=u8::MAX, ..], _) => Some(1),
        (_, Expect::Counted(_) | Expect::AnyCounted) => {
            Some(1 + pdu.get(1).map_or(0, |&count| usize::from(count)))
        }
        (_, Expect::Echo(len) | Expect::Fixed(len)) => Some(len.into()),
        _ => None,
    }
}

pub fn is_whole(expect: Option<Expect>, pdu: &[u8]) -> bool {
    data_len(expect, pdu).is_some_and(|len| pdu.len() == 1 + len)
}

pub fn account(device: &Device, asked: &Asked<'_>, pdu: &[u8]) -> Account {
    let Some((&code, data)) = pdu.split_first() else {
        return Account::of("too short to explain");
    };
    let function = code & !EXCEPTION;
    let other = asked.pdu.first().filter(|&&asked| asked != function);
    let mut account = match asked.expect(device) {
        _ if code != function => exception(device, data),
        Some(expect) if other.is_none() => answer(device, asked, expect, pdu),
        _ => Account::of("data").with_rows(contents::raw(data)),
    };
    account.headline = format!("function {function:02X}: {}", account.headline);
    if let Some(asked) = other {
        let why = format!("it answers function {function:02X}, not {asked:02X}");
        account.faults.push(stranger(&why));
    }
    account
}

fn exception(device: &Device, data: &[u8]) -> Account {
    let mut account = Account::of("exception");
    if data.len() != 1 {
        account.faults.push(wrong_length(1, data.len()));
    }
    if let Some(&code) = data.first() {
        let own = device
            .protocol
            .exceptions
            .iter()
            .find(|own| own.code == code);
        let meaning = own
            .map(|own| own.meaning.as_str())
            .or(standard_exception(code));
        account.headline = format!(
            "exception {code:02X}: {}",
            meaning.unwrap_or("undocumented")
        );
        let doc = own.and_then(|own| own.about.doc.as_deref());
        account
            .rows
            .extend(doc.map(|doc| Row::new("note", doc.trim())));
    }
    account
}

fn answer(device: &Device, asked: &Asked<'_>, expect: Expect, pdu: &[u8]) -> Account {
    let data = &pdu[1..];
    let unexplained = || Account::of("data").with_rows(contents::raw(data));
    let wrong_len = data_len(Some(expect), pdu).filter(|&len| len != data.len());
    let length_fault = wrong_len.map(|len| wrong_length(len, data.len()));
    match (&asked.meaning, expect, length_fault) {
        (Meaning::Read(span), _, length_fault) => {
            let mut account = values(device, *span, data);
            account.faults.extend(length_fault);
            account
        }
        (_, _, Some(fault)) => unexplained().with_fault(fault),
        (_, Expect::Nothing, _) => unexplained().with_fault(stranger("the command has no reply")),
        (_, Expect::Echo(_), _) if !asked.pdu.starts_with(pdu) => {
            let sent = hex(&asked.pdu[1..pdu.len().min(asked.pdu.len())]);
            let why = format!("it confirms {}, but {sent} was sent", hex(data));
            unexplained().with_fault(stranger(&why))
        }
        (Meaning::Call(command, _), ..) => match wire::command_results(command, data) {
            Ok(results) => Account::of("done")
                .with_rows(contents::operands(wire::command_reply(command), &results)),
            Err(fault) => unexplained().with_fault(fault),
        },
        _ => Account::of("written"),
    }
}

/// `data` begins with the byte count.
fn values(device: &Device, span: Span, data: &[u8]) -> Account {
    let (&announced, data) = data.split_first().unwrap_or((&0, &[]));
    let account = Account::of(&format!("{} of data", counted(data.len(), "byte")));
    let needed = span.bytes();
    if u32::from(announced) != needed {
        // It answers another read, so the request's names would be guesses.
        let why = format!("bad length: its byte count is {announced}, not {needed}");
        return account
            .with_rows(contents::raw(data))
            .with_fault(stranger(&why));
    }
    let arrived = contents::covered(span, data);
    account.with_rows(arrived.map_or_else(Vec::new, |span| contents::read(device, span, data)))
}
