//! What a request's PDU asks for.

use modbind_model::lower::Tables;
use modbind_model::model::{Action, Command, Datum, Device, Reply, Span, Table};
use modbind_model::wire::{self, Packing};
use modbind_runtime::internal::pdu::{
    EXCEPTION, Expect, Limits, ParsedRequest, RequestError, Write, parse_request, reply_len,
};

use super::account::Account;
use super::contents;
use crate::table::Row;

pub struct Asked<'a> {
    pub pdu: &'a [u8],
    pub meaning: Meaning<'a>,
}

pub enum Meaning<'a> {
    Standard(ParsedRequest<'a>),
    Call(&'a Command, Vec<Datum>),
    /// What the function is for, and what is wrong.
    Malformed {
        task: String,
        fault: String,
    },
}

impl<'a> Asked<'a> {
    pub fn parse(device: &'a Device, pdu: &'a [u8]) -> Self {
        let standard = parse_request(pdu, Limits::STANDARD);
        let meaning = match (call(device, pdu), standard) {
            (Some(call @ Meaning::Call(..)), _) | (Some(call), Ok(ParsedRequest::Other { .. })) => {
                call
            }
            (_, Ok(request)) => Meaning::Standard(request),
            (_, Err(error)) => malformed(pdu, error),
        };
        Self { pdu, meaning }
    }

    pub fn is_whole(&self) -> bool {
        !matches!(
            self.meaning,
            Meaning::Standard(ParsedRequest::Other { .. }) | Meaning::Malformed { .. }
        )
    }

    /// The shape of a good reply, if that is known.
    pub fn expect(&self) -> Option<Expect> {
        let reply = match &self.meaning {
            Meaning::Standard(request) => return request.expect(),
            Meaning::Call(
                Command {
                    action: Action::Function { reply, .. },
                    ..
                },
                _,
            ) => reply,
            _ => return None,
        };
        Some(match reply {
            Reply::None => Expect::Nothing,
            Reply::Echo => Expect::Echo((self.pdu.len() - 1).try_into().ok()?),
            // Decoding the operands checks the length.
            Reply::Values(values) if values.iter().any(|value| value.length.is_some()) => {
                Expect::Open(0)
            }
            Reply::Values(values) => {
                Expect::Fixed(wire::operands_len(values, Packing::Bytes).try_into().ok()?)
            }
        })
    }

    pub fn read_span(&self) -> Option<Span> {
        match self.meaning {
            Meaning::Standard(
                ParsedRequest::Read(read) | ParsedRequest::ReadWrite { read, .. },
            ) => Some(read),
            _ => None,
        }
    }

    fn write(&self) -> Option<Write<'a>> {
        match self.meaning {
            Meaning::Standard(
                ParsedRequest::Write(write) | ParsedRequest::ReadWrite { write, .. },
            ) => Some(write),
            _ => None,
        }
    }

    /// The unit id that it gives the device.
    pub fn new_unit(&self, device: &Device) -> Option<u8> {
        let Write { span, data, .. } = self.write()?;
        let element = device.elements().find(|e| e.point.is_unit_id)?;
        let bytes = wire::part_of(span, data, element.write_span())?;
        Tables::of(device).points[element.id.point].new_unit(&bytes)
    }

    pub fn account(&self, device: &Device) -> Account {
        let Some((function, data)) = self.pdu.split_first() else {
            return Account::of("too short to explain");
        };
        let mut account = match &self.meaning {
            Meaning::Standard(request) => standard(device, request),
            Meaning::Call(command, values) => Account::of(format!("command {}", command.name))
                .with_rows(contents::operands(command.request(), values)),
            Meaning::Malformed { task, fault } => {
                let rows = salvage_write(device, self.pdu).unwrap_or_else(|| contents::raw(data));
                Account::of(task).with_rows(rows).with_fault(fault)
            }
        };
        account.headline = format!("function {function:02X}: {}", account.headline);
        let doubt = self.beyond(device).filter(|_| self.is_whole());
        account.with_rows(doubt.map(|doubt| Row::new("note", doubt)))
    }

    /// Where it goes beyond what the device is described to take.
    fn beyond(&self, device: &Device) -> Option<String> {
        let (protocol, function) = (&device.protocol, *self.pdu.first()?);
        if !protocol.has_function(function) {
            return Some("the device is not described as having this function".to_owned());
        }
        if let Meaning::Standard(_) = self.meaning
            && let Err(RequestError::Count { limit, .. }) =
                parse_request(self.pdu, protocol.limits())
        {
            return Some(format!("the device takes at most {limit} at a time"));
        }
        let span = self.write()?.span;
        let mut ranges = protocol.write_whole.iter();
        let range = ranges.find(|range| range.overlaps(span) && !span.contains(**range))?;
        Some(format!(
            "the device takes {} only in one request",
            contents::place(*range)
        ))
    }
}

fn standard(device: &Device, request: &ParsedRequest<'_>) -> Account {
    let written = |write: Write<'_>| contents::written(device, write.span, write.data);
    match *request {
        ParsedRequest::Read(span) => Account::of(format!("read {}", contents::place(span)))
            .with_rows(contents::asked_for(device, span)),
        ParsedRequest::Write(write) => {
            Account::of(format!("write {}", contents::place(write.span))).with_rows(written(write))
        }
        ParsedRequest::ReadWrite { read, write } => {
            let [write_place, read_place] = [write.span, read].map(contents::place);
            Account::of(format!("write {write_place}, then read {read_place}"))
                .with_rows(written(write))
                .with_rows(contents::asked_for(device, read))
        }
        ParsedRequest::MaskWrite { address, and, or } => {
            let at = Span::new(Table::Holding, address, address);
            Account::of(format!("change bits of {}", contents::place(at)))
                .with_rows(contents::masked(device, at, !and, or & !and))
        }
        ParsedRequest::ReportServerId => Account::of("report server id"),
        ParsedRequest::Identify { code: 4, object } => {
            Account::of(format!("read identification object 0x{object:02X}"))
        }
        ParsedRequest::Identify { code, object } => {
            let level = ["basic", "regular", "extended"][usize::from(code) - 1];
            Account::of(format!(
                "read the {level} identification from object 0x{object:02X}"
            ))
        }
        ParsedRequest::Other { data, .. } => {
            Account::of("not described").with_rows(contents::raw(data))
        }
    }
}

fn malformed<'d>(pdu: &[u8], error: RequestError) -> Meaning<'d> {
    const ORDER: &str = "give the request first, and then its reply";
    let function = pdu.first().copied().unwrap_or(0);
    let read = Table::ALL
        .into_iter()
        .find(|table| table.read_function() == function);
    let task = match function {
        0x05 => "write a coil",
        0x06 => "write a register",
        0x0F => "write coils",
        0x10 => "write registers",
        0x11 => "report server id",
        0x16 => "change bits of a register",
        0x17 => "write and read registers",
        0x2B => "read identification",
        _ => "an exception",
    };
    let may_be_reply =
        reply_len(0, Expect::Nothing, pdu) == Some(pdu.len()) && !matches!(function, 0x05 | 0x06);
    Meaning::Malformed {
        task: read.map_or(task.to_owned(), |table| format!("read {table}")),
        fault: match function {
            EXCEPTION.. => format!("this is a reply; {ORDER}"),
            _ if may_be_reply => format!("{error}; if this is a reply, {ORDER}"),
            _ => error.to_string(),
        },
    }
}

/// The values that a damaged function 0F or 10 still holds.
fn salvage_write(device: &Device, pdu: &[u8]) -> Option<Vec<Row>> {
    let (&[function @ (0x0F | 0x10), a, b, c, d, _], values) = pdu.split_first_chunk()? else {
        return None;
    };
    let table = if function == 0x0F {
        Table::Coils
    } else {
        Table::Holding
    };
    let span = Span::counted(
        table,
        u16::from_be_bytes([a, b]),
        u16::from_be_bytes([c, d]),
    )?;
    Some(contents::written(
        device,
        contents::covered(span, values)?,
        values,
    ))
}

/// `None` if no command has this function. Several may, and differ in a fixed operand.
fn call<'d>(device: &'d Device, pdu: &[u8]) -> Option<Meaning<'d>> {
    let (&function, data) = pdu.split_first()?;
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
                let is_open = operands.iter().any(|operand| operand.length.is_some());
                let fault = if length_fits || is_open {
                    error
                } else {
                    format!("bad length: {error}")
                };
                (
                    2 - u8::from(length_fits),
                    Meaning::Malformed { task, fault },
                )
            }
        }
    });
    let nearest = meanings.min_by_key(|(distance, _)| *distance);
    nearest.map(|(_, meaning)| meaning)
}
