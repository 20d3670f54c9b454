//! Reads many values, so that one which fails takes no other with it.

use std::collections::BTreeMap;

use modbind_model::model::{Datum, Element, Span};
use modbind_model::wire::{Read, ReadError, Reads};

use super::{Caller, Fault};
use crate::failure::Failure;

pub const ILLEGAL_ADDRESS: u8 = 0x02;

/// "Acknowledge" and "busy" say nothing about the points that were asked for.
const OCCUPIED: [u8; 2] = [0x05, 0x06];

/// What became of one element.
#[derive(Clone, Debug)]
pub enum Reading {
    Value(Datum),
    /// It is optional, and the device lacks it.
    Absent,
    /// What arrived is no value of its type.
    Invalid(String),
    Failed(Fault),
}

impl Reading {
    /// Why there is no value, unless that is as described.
    pub fn error(&self) -> Option<&str> {
        match self {
            Self::Value(_) | Self::Absent => None,
            Self::Invalid(message) | Self::Failed(Fault { message, .. }) => Some(message),
        }
    }
}

/// The cheapest requests for elements of one device.
pub fn plan(elements: &[Element<'_>], request_cost: u32) -> Result<Reads, String> {
    match elements.first() {
        Some(first) => Reads::plan(first.device, elements, request_cost),
        None => Ok(Reads { reads: Vec::new() }),
    }
}

/// Prints the requests of a dry run.
pub fn show(caller: &mut Caller, elements: &[Element<'_>]) -> Result<(), Failure> {
    let Reads { reads } = plan(elements, caller.request_cost()).map_err(Failure::refused)?;
    reads.iter().try_for_each(|read| caller.show(&read.request))
}

/// A reading for each of `elements`.
pub fn read(caller: &mut Caller, elements: &[Element<'_>]) -> Vec<Reading> {
    let request_cost = caller.request_cost();
    read_with(elements, request_cost, |read| caller.send(&read.request))
}

/// A reading for each of `elements`, from the replies that `send` fetches.
///
/// Where the device refuses a request, its points are read one by one, and then their elements.
pub fn read_with(
    elements: &[Element<'_>],
    request_cost: u32,
    send: impl FnMut(&Read) -> Result<Vec<u8>, Fault>,
) -> Vec<Reading> {
    let mut reader = Reader {
        request_cost,
        send,
        replies: BTreeMap::new(),
    };
    let mut readings = reader.read(elements);
    for whole_points in [true, false] {
        let refused = |&index: &usize| is_worth_asking_alone(&elements[index], &readings[index]);
        let refused: Vec<_> = (0..elements.len()).filter(refused).collect();
        let together =
            |&a: &usize, &b: &usize| whole_points && elements[a].id.point == elements[b].id.point;
        for indices in refused.chunk_by(together) {
            let part: Vec<_> = indices.iter().map(|&i| elements[i].clone()).collect();
            for (&index, reading) in indices.iter().zip(reader.read(&part)) {
                readings[index] = reading;
            }
        }
    }
    readings
}

fn is_worth_asking_alone(element: &Element<'_>, reading: &Reading) -> bool {
    let refused = matches!(
        reading,
        Reading::Failed(Fault { exception: Some(code), .. }) if !OCCUPIED.contains(code)
    );
    refused && !element.point.read_clears
}

struct Reader<F> {
    request_cost: u32,
    send: F,
    /// No request is sent twice.
    replies: BTreeMap<Span, Result<Vec<u8>, Fault>>,
}

impl<F: FnMut(&Read) -> Result<Vec<u8>, Fault>> Reader<F> {
    fn read(&mut self, elements: &[Element<'_>]) -> Vec<Reading> {
        let plan = match plan(elements, self.request_cost) {
            Ok(plan) => plan,
            Err(error) => return vec![Reading::Failed(Fault::not_sent(error)); elements.len()],
        };
        let replies: Vec<_> = plan.reads.iter().map(|read| self.reply_to(read)).collect();
        let reading = |element| match plan.decode(element, &replies) {
            Ok(datum) => Reading::Value(datum),
            Err(ReadError::Value(message)) => Reading::Invalid(message),
            Err(ReadError::Request(fault))
                if element.point.optional && fault.exception == Some(ILLEGAL_ADDRESS) =>
            {
                Reading::Absent
            }
            Err(ReadError::Request(fault)) => Reading::Failed(fault),
        };
        elements.iter().map(reading).collect()
    }

    fn reply_to(&mut self, read: &Read) -> Result<Vec<u8>, Fault> {
        let entry = self.replies.entry(read.span);
        entry.or_insert_with(|| (self.send)(read)).clone()
    }
}
