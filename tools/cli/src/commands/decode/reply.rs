//! What a reply's PDU says, given its request.

use modbind_model::model::{Device, Span};
use modbind_model::wire::{self, hex};
use modbind_runtime::ErrorKind;
use modbind_runtime::internal::pdu::{
    EXCEPTION, Expect, IdentificationPage, ParsedRequest, check_reply,
};
use modbind_runtime::internal::standard_exception;

use super::account::Account;
use super::contents;
use super::request::{Asked, Meaning};
use crate::commands::identify;
use crate::table::Row;
use crate::terminal::counted;

/// Of the reply to a request that is not understood, only the function and an exception are.
fn check<'r>(asked: &Asked<'_>, pdu: &'r [u8]) -> Result<&'r [u8], ErrorKind> {
    let expect = asked.expect().filter(|expect| *expect != Expect::Nothing);
    check_reply(asked.pdu, expect.unwrap_or(Expect::Open(0)), pdu, &[])
}

/// Whether `pdu` is known to have the right length.
pub fn is_whole(asked: &Asked<'_>, pdu: &[u8]) -> bool {
    match check(asked, pdu) {
        Ok(_) => !matches!(
            asked.expect(),
            None | Some(Expect::Open(_) | Expect::Nothing)
        ),
        Err(error) => matches!(error, ErrorKind::Exception(_) | ErrorKind::Mismatch { .. }),
    }
}

pub fn account(device: &Device, asked: &Asked<'_>, pdu: &[u8]) -> Account {
    let Some((&code, rest)) = pdu.split_first() else {
        return Account::of("too short to explain");
    };
    let unexplained = || match rest {
        [exception_code, ..] if code >= EXCEPTION => exception(device, *exception_code),
        _ => Account::of("data").with_rows(contents::raw(rest)),
    };
    let mut account = match (check(asked, pdu), asked.read_span()) {
        (Ok(data), _) => {
            answer(device, asked, data).unwrap_or_else(|why| why.add_to(unexplained()))
        }
        (Err(ErrorKind::Exception(_)), _) => unexplained(),
        (Err(_), _) if asked.pdu.is_empty() => unexplained(),
        (Err(ErrorKind::WrongFunction { expected, found }), _) => unexplained().with_mismatch(
            format!("it answers function {found:02X}, not {expected:02X}"),
        ),
        (Err(ErrorKind::Mismatch { sent, reported }), _) => {
            unexplained().with_mismatch(format!("it confirms {reported}, but {sent} was sent"))
        }
        (Err(error), Some(span)) if code < EXCEPTION => miscounted(device, span, rest, error),
        (Err(error), _) => unexplained().with_fault(error),
    };
    account.headline = format!("function {:02X}: {}", code & !EXCEPTION, account.headline);
    account
}

fn exception(device: &Device, code: u8) -> Account {
    let mut own = device.protocol.exceptions.iter();
    let own = own.find(|own| own.code == code);
    let meaning = own
        .map(|own| own.meaning.as_str())
        .or(standard_exception(code));
    let doc = own.and_then(|own| own.about.doc.as_deref());
    Account::of(format!(
        "exception {code:02X}: {}",
        meaning.unwrap_or("undocumented")
    ))
    .with_rows(doc.map(|doc| Row::new("note", doc.trim())))
}

/// Why the data of a reply of the right shape cannot be explained.
enum Unexplained {
    NotDescribed,
    NoReplyDue,
    Fault(String),
}

impl Unexplained {
    fn add_to(self, account: Account) -> Account {
        match self {
            Self::NotDescribed => account,
            Self::NoReplyDue => account.with_mismatch("the command has no reply"),
            Self::Fault(fault) => account.with_fault(fault),
        }
    }
}

fn answer(device: &Device, asked: &Asked<'_>, data: &[u8]) -> Result<Account, Unexplained> {
    if let Some(span) = asked.read_span() {
        return Ok(data_of(data).with_rows(contents::read(device, span, data)));
    }
    Ok(match &asked.meaning {
        Meaning::Call(..) if asked.expect() == Some(Expect::Nothing) => {
            return Err(Unexplained::NoReplyDue);
        }
        Meaning::Call(command, _) => {
            let results = wire::command_results(command, data).map_err(Unexplained::Fault)?;
            Account::of("done")
                .with_rows(contents::operands(wire::command_reply(command), &results))
        }
        Meaning::Standard(ParsedRequest::ReportServerId) => {
            data_of(data).with_rows(identify::rows(identify::server_id_entries(data)))
        }
        Meaning::Standard(ParsedRequest::Identify { .. }) => {
            let cut =
                || Unexplained::Fault(format!("bad length: {} holds no whole objects", hex(data)));
            let page = IdentificationPage::parse(data).ok_or_else(cut)?;
            let more = page
                .next
                .map(|next| Row::new("more follows", format!("from object 0x{next:02X}")));
            let rows = identify::rows(identify::object_entries(page.objects.objects()));
            Account::of(counted(rows.len(), "object"))
                .with_rows(rows)
                .with_rows(more)
        }
        Meaning::Standard(ParsedRequest::Other { .. }) | Meaning::Malformed { .. } => {
            return Err(Unexplained::NotDescribed);
        }
        Meaning::Standard(_) => Account::of("written"),
    })
}

fn data_of(data: &[u8]) -> Account {
    Account::of(format!("{} of data", counted(data.len(), "byte")))
}

/// The reply to a read, of the wrong length. `rest` begins with its byte count.
fn miscounted(device: &Device, span: Span, rest: &[u8], error: ErrorKind) -> Account {
    let (&announced, data) = rest.split_first().unwrap_or((&0, &[]));
    let needed = span.bytes();
    if u32::from(announced) != needed {
        // It answers another read, so the request's names would be guesses.
        let why = format!("bad length: its byte count is {announced}, not {needed}");
        return data_of(data)
            .with_rows(contents::raw(data))
            .with_mismatch(why);
    }
    let arrived = contents::covered(span, data).map(|span| contents::read(device, span, data));
    data_of(data)
        .with_rows(arrived.unwrap_or_default())
        .with_fault(error)
}
