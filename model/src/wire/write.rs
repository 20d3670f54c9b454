//! The requests that write points.

use std::ops::Range;

use modbind_runtime::internal::Request;

use super::{Slot, pack_bits};
use crate::model::{Datum, Element, Point, Span};

/// One request of a series of writes.
#[derive(Clone, Debug)]
pub struct Write {
    /// Which of the values it carries.
    pub values: Range<usize>,
    /// The addresses that it writes.
    pub span: Span,
    /// What to send.
    pub request: Request,
}

/// The requests that write `values` in the order given. Neighbours in one array share a request.
///
/// The values are sent as they are: they come from a strict parse, or from [`Slot::modify`].
pub fn write_requests(values: &[(Element<'_>, Datum)]) -> Result<Vec<Write>, String> {
    let mut writes = Vec::new();
    let mut from = 0;
    while let Some((first, datum)) = values.get(from) {
        let named = |error| format!("{}: {error}", first.name());
        if !first.point.access.writable() {
            return Err(named("it is read-only".to_owned()));
        }
        let (span, count) = run_at(&values[from..]);
        let slot = Slot::point(first.point);
        let run = values[from..from + count].iter();
        let data: Result<Vec<_>, _> = run.map(|(_, datum)| slot.encode(datum)).collect();
        let data = data.map_err(named)?.concat();
        let mut request = request(span, &data, first.point.write_multiple).map_err(named)?;
        request.busy_for = first.point.busy_for;
        request.new_unit = new_unit(first.point, datum);
        writes.push(Write {
            values: from..from + count,
            span,
            request,
        });
        from += count;
    }
    Ok(writes)
}

/// The addresses and the number of the leading values that one request can carry.
fn run_at(values: &[(Element<'_>, Datum)]) -> (Span, usize) {
    let first = &values[0].0;
    let protocol = &first.device.protocol;
    let limit = match first.point.table.holds_bits() {
        _ if first.point.write_single || !first.point.is_array => 0,
        true => protocol.max_write_bits,
        false => protocol.max_write,
    };
    let (mut span, mut count) = (first.write_span(), 1);
    for (element, _) in &values[1..] {
        let next = element.write_span();
        let follows =
            element.id.point == first.id.point && span.last.checked_add(1) == Some(next.first);
        if !follows || span.hull(next).count() > limit.into() {
            break;
        }
        (span, count) = (span.hull(next), count + 1);
    }
    (span, count)
}

/// `data` is the registers' bytes, or one byte for each coil.
pub(super) fn request(span: Span, data: &[u8], multiple: bool) -> Result<Request, String> {
    let request = if span.table.holds_bits() {
        Request::write(span, &pack_bits(data), multiple)
    } else {
        Request::write(span, data, multiple)
    };
    request.map_err(|failure| failure.kind.to_string())
}

pub(super) fn new_unit(point: &Point, datum: &Datum) -> Option<u8> {
    match datum {
        Datum::Integer(raw) if point.is_unit_id => u8::try_from(*raw).ok(),
        _ => None,
    }
}
