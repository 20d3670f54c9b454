//! Commands that are a function of their own.

use modbind_model::model::{Action, Datum, Device, Length, Operand, Reply};
use modbind_model::wire::{
    Packing, Slot, command_reply, decode_operands, encode_operands, free_operands, operands_len,
};

use modbind_runtime::internal::pdu::MAX_PDU;

use super::event::Event;
use crate::error::Refusal;
use crate::{Error, Value};

/// The commands that use the function `code`: index, request and reply.
fn using(model: &Device, code: u8) -> impl Iterator<Item = (usize, &[Operand], &Reply)> {
    let commands = model.commands.iter().enumerate();
    commands.filter_map(move |(index, command)| match &command.action {
        Action::Function {
            code: own,
            request,
            reply,
        } if *own == code => Some((index, request.as_slice(), reply)),
        _ => None,
    })
}

/// The command that `data` calls, and its reply. `None` if no command has the function `code`.
pub fn identify<'d>(
    model: &'d Device,
    code: u8,
    data: &[u8],
) -> Option<Result<(Event, &'d Reply), Refusal>> {
    let mut refusal = None;
    for (index, operands, reply) in using(model, code) {
        let arguments = decode_operands(operands, data, Packing::Bytes);
        match arguments.and_then(|values| check_arguments(operands, &values).map(|()| values)) {
            Ok(values) => return Some(Ok((Event::call(index, named(operands, &values)), reply))),
            Err(why) => refusal = Some(Refusal::value(&model.commands[index].name, why)),
        }
    }
    refusal.map(Err)
}

/// The length of each command's PDU that begins with `head`, or the least that it can be. One that
/// runs to the end of the frame has none.
pub fn request_lengths(model: &Device, head: &[u8]) -> impl Iterator<Item = usize> {
    let commands = head
        .first()
        .into_iter()
        .flat_map(|&code| using(model, code));
    commands.filter_map(|(_, operands, _)| match operands.split_last() {
        Some((
            Operand {
                length: Some(length),
                ..
            },
            closed,
        )) => {
            let at = 1 + operands_len(closed, Packing::Bytes);
            let count = head.get(at).map_or(0, |&count| usize::from(count));
            (*length == Length::Counted).then_some(at + 1 + count)
        }
        _ => Some(1 + operands_len(operands, Packing::Bytes)),
    })
}

pub fn check_arguments(operands: &[Operand], values: &[Datum]) -> Result<(), String> {
    free_operands(operands)
        .zip(values)
        .try_for_each(|(operand, value)| {
            let checked = Slot::operand(operand, Packing::Bytes).check(value);
            checked.map_err(|why| format!("`{}`: {why}", operand.name))
        })
}

pub fn named(operands: &[Operand], values: &[Datum]) -> Vec<(String, Value)> {
    let entry = |(operand, value): (&Operand, _)| {
        let presented = Slot::operand(operand, Packing::Bytes).present(value);
        (operand.name.clone(), Value::from_presented(presented))
    };
    free_operands(operands).zip(values).map(entry).collect()
}

/// What a command answers unless a hook says otherwise.
pub fn default_results(model: &Device, command: usize) -> Vec<Datum> {
    let start = |operand: &Operand| {
        let default = operand.default.clone();
        default.unwrap_or_else(|| Slot::operand(operand, Packing::Bytes).initial())
    };
    free_operands(command_reply(&model.commands[command]))
        .map(start)
        .collect()
}

/// The PDU that answers the request `pdu`.
pub fn reply(reply: &Reply, pdu: &[u8], results: &[Datum]) -> Result<Option<Vec<u8>>, Error> {
    Ok(match reply {
        Reply::None => None,
        Reply::Echo => Some(pdu.to_vec()),
        Reply::Values(operands) => {
            let data = encode_operands(operands, results, Packing::Bytes)
                .map_err(|why| Error::value("the reply", why))?;
            if data.len() >= MAX_PDU {
                return Err(Error::value("the reply", "it does not fit a frame"));
            }
            Some([&pdu[..1], &data].concat())
        }
    })
}
