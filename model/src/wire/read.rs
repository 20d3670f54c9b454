//! The requests that read points, and the values in their replies.

use modbind_runtime::internal::{Need, Request, plan};

use super::{Slot, part_of};
use crate::model::{Datum, Device, Element, Span};

/// One request of a plan.
#[derive(Clone, Debug)]
pub struct Read {
    /// The addresses that it stands for; a mirrored request asks for their copy.
    pub span: Span,
    /// The device may lack them.
    pub optional: bool,
    /// What to send.
    pub request: Request,
}

/// Why an element has no value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ReadError<E> {
    /// A request that it needs failed.
    Request(E),
    /// What arrived is not a value of its type.
    Value(String),
}

/// The cheapest requests that read some elements.
#[derive(Clone, Debug)]
pub struct Reads {
    /// In the order in which to send them.
    pub reads: Vec<Read>,
}

impl Reads {
    /// Plans with the runtime's planner, where one more request costs `request_cost` bytes.
    pub fn plan(
        device: &Device,
        elements: &[Element<'_>],
        request_cost: u32,
    ) -> Result<Self, String> {
        if let Some(element) = elements.iter().find(|e| !e.point.access.readable()) {
            return Err(format!("{}: it is write-only", element.name()));
        }
        let mut needs: Vec<_> = elements.iter().flat_map(Element::needs).collect();
        let planned = plan(&mut needs, &device.read_rules(), request_cost);
        let read = |need: &Need| {
            Ok(Read {
                span: need.span,
                optional: need.optional,
                request: request(need.span, !need.clears)?,
            })
        };
        let reads = planned.iter().map(read).collect::<Result<_, String>>()?;
        Ok(Self { reads })
    }

    /// The same reads, each through the first mirror that holds it.
    pub fn mirrored(mut self, device: &Device) -> Result<Self, String> {
        for read in &mut self.reads {
            let Span { table, first, last } = read.span;
            let mut mirrors = device.protocol.mirrors.iter();
            let mirror = mirrors.find(|mirror| mirror.original.contains(read.span));
            let mirror = mirror.ok_or_else(|| format!("no mirror holds {table} {first}-{last}"))?;
            let copy = |address: u16| mirror.copy.first + (address - mirror.original.first);
            let span = Span::new(mirror.copy.table, copy(first), copy(last));
            read.request = request(span, read.request.repeatable)?;
        }
        Ok(self)
    }

    /// The value of `element`, given the data of the reply to each read, or why there is none.
    pub fn decode<E: Clone>(
        &self,
        element: &Element<'_>,
        replies: &[Result<Vec<u8>, E>],
    ) -> Result<Datum, ReadError<E>> {
        let mut parts = Vec::new();
        for need in element.needs() {
            if let Some(index) = self.serving(&need)
                && let Some(reply) = replies.get(index)
            {
                let data = reply
                    .as_ref()
                    .map_err(|error| ReadError::Request(error.clone()))?;
                parts.push((self.reads[index].span, data.as_slice()));
            }
        }
        let value = decode_element(element, &parts);
        let value = value.unwrap_or_else(|| Err("no reply holds it".to_owned()));
        value.map_err(ReadError::Value)
    }

    /// The index of the read that fetches `need`.
    pub fn serving(&self, need: &Need) -> Option<usize> {
        let holding = self.reads.iter().enumerate();
        let holding = holding.filter(|(_, read)| read.span.contains(need.span));
        // An optional read may fail for the sake of a wider point.
        let best = holding.min_by_key(|(_, read)| (read.optional, read.span.count()));
        best.map(|(index, _)| index)
    }
}

pub(super) fn request(span: Span, repeatable: bool) -> Result<Request, String> {
    let mut request = Request::read(span).map_err(|failure| failure.kind.to_string())?;
    request.repeatable = repeatable;
    Ok(request)
}

/// The value of `element` in the data of some spans; `None` if they lack it or its scale register.
pub fn decode_element(
    element: &Element<'_>,
    parts: &[(Span, &[u8])],
) -> Option<Result<Datum, String>> {
    let bytes_of = |wanted| {
        parts
            .iter()
            .find_map(|&(span, data)| part_of(span, data, wanted))
    };
    let (slot, bytes) = (Slot::point(element.point), bytes_of(element.span())?);
    let Some(scale) = element.scale_register() else {
        return Some(slot.decode(&bytes));
    };
    Some(
        match Slot::point(scale.point).decode(&bytes_of(scale.span())?) {
            _ if slot.is_missing(&bytes) => Ok(Datum::Missing),
            Ok(Datum::Integer(raw)) => slot.with_scale_register(raw).decode(&bytes),
            Ok(_) => Ok(Datum::Missing),
            Err(error) => Err(format!("its scale register: {error}")),
        },
    )
}
