//! The requests and replies of an example.

use modbind_runtime::LinkSettings;
use modbind_runtime::internal::{Expect, Request};

use super::{
    Packing, Reads, Slot, command_reply, command_request, encode_operands, line_requests,
    pack_bits, read, write, write_requests,
};
use crate::model::{Datum, Device, Element, ElementId, Operation, Span};

/// The requests that carry out `operation`. A read is planned into as few as can be.
pub fn operation_requests(device: &Device, operation: &Operation) -> Result<Vec<Request>, String> {
    Ok(match operation {
        Operation::Read {
            elements, mirrored, ..
        } => {
            let mut plan = fewest_reads(device, elements)?;
            if *mirrored {
                plan = plan.mirrored(device)?;
            }
            plan.reads.into_iter().map(|read| read.request).collect()
        }
        Operation::Write { elements, values } => {
            let writes = write_requests(&paired(device, elements, values)?)?;
            writes.into_iter().map(|write| write.request).collect()
        }
        Operation::Call {
            command, arguments, ..
        } => {
            vec![command_request(
                device,
                &device.commands[*command],
                arguments,
            )?]
        }
        Operation::Upload { program, lines } => line_requests(&device.programs[*program], lines)?,
        Operation::RawRead { span, .. } => vec![read::request(*span, true)?],
        Operation::RawWrite {
            span,
            values,
            multiple,
        } => {
            vec![write::request(
                *span,
                &raw_cells(*span, values)?,
                *multiple,
            )?]
        }
        &Operation::ReadDerived { .. } => todo!("new keys"),
    })
}

/// The PDU that answers each of [`operation_requests`]; `None` if the device does not answer, or
/// `operation` has no values to answer with. Addresses that a read merely crosses are zero.
pub fn operation_replies(
    device: &Device,
    operation: &Operation,
) -> Result<Vec<Option<Vec<u8>>>, String> {
    let requests = operation_requests(device, operation)?;
    let data = reply_data(device, operation)?;
    let reply = |(index, request): (usize, &Request)| {
        let pdu = request.pdu();
        match request.expect {
            Expect::Echo(len) => pdu.get(..=len.into()).map(<[u8]>::to_vec),
            Expect::Counted(len) => Some([&[pdu[0], len], &data.get(index)?[..]].concat()),
            Expect::Fixed(_) => Some([&pdu[..1], data.get(index)?].concat()),
            _ => None,
        }
    };
    Ok(requests.iter().enumerate().map(reply).collect())
}

fn reply_data(device: &Device, operation: &Operation) -> Result<Vec<Vec<u8>>, String> {
    match operation {
        Operation::Read {
            elements, values, ..
        } if !values.is_empty() => {
            let values = paired(device, elements, values)?;
            let reads = fewest_reads(device, elements)?.reads;
            reads.iter().map(|read| image(read.span, &values)).collect()
        }
        Operation::RawRead { span, values } if !values.is_empty() => {
            Ok(vec![packed(*span, raw_cells(*span, values)?)])
        }
        Operation::Call {
            command, results, ..
        } => {
            let operands = command_reply(&device.commands[*command]);
            match encode_operands(operands, results, Packing::Bytes) {
                Err(_) if results.is_empty() => Ok(Vec::new()),
                data => Ok(vec![data?]),
            }
        }
        _ => Ok(Vec::new()),
    }
}

fn fewest_reads(device: &Device, ids: &[ElementId]) -> Result<Reads, String> {
    let elements: Vec<_> = ids.iter().map(|id| device.element(id.clone())).collect();
    Reads::plan(device, &elements, LinkSettings::NETWORK_REQUEST_COST)
}

fn paired<'d>(
    device: &'d Device,
    ids: &[ElementId],
    values: &[Datum],
) -> Result<Vec<(Element<'d>, Datum)>, String> {
    if ids.len() != values.len() {
        return Err(format!(
            "expected {} values, found {}",
            ids.len(),
            values.len()
        ));
    }
    let elements = ids.iter().map(|id| device.element(id.clone()));
    Ok(elements.zip(values.iter().cloned()).collect())
}

/// The data of a read of `span` from a device that holds `values`.
fn image(span: Span, values: &[(Element<'_>, Datum)]) -> Result<Vec<u8>, String> {
    let width = if span.table.holds_bits() { 1 } else { 2 };
    let mut cells = vec![0; span.count() as usize * width];
    let mut put = |element: &Element<'_>, datum: &Datum| {
        if span.contains(element.span()) {
            let bytes = Slot::point(element.point).encode(datum)?;
            let start = usize::from(element.span().first - span.first) * width;
            cells[start..start + bytes.len()].copy_from_slice(&bytes);
        }
        Ok::<_, String>(())
    };
    for (element, datum) in values {
        match (datum, element.scale_register()) {
            (Datum::Missing, Some(scale)) if element.point.missing.is_empty() => {
                put(&scale, datum)?
            }
            (Datum::Decimal { .. }, Some(scale)) => {
                let content = Slot::point(element.point).scale_register_for(datum);
                put(&scale, &Datum::Integer(content.unwrap_or(0)))?;
                put(element, datum)?;
            }
            _ => put(element, datum)?,
        }
    }
    Ok(packed(span, cells))
}

fn raw_cells(span: Span, values: &[u16]) -> Result<Vec<u8>, String> {
    if values.len() != span.count() as usize {
        return Err(format!(
            "expected {} values, found {}",
            span.count(),
            values.len()
        ));
    }
    Ok(if span.table.holds_bits() {
        values.iter().map(|&bit| u8::from(bit != 0)).collect()
    } else {
        values.iter().flat_map(|word| word.to_be_bytes()).collect()
    })
}

fn packed(span: Span, cells: Vec<u8>) -> Vec<u8> {
    if span.table.holds_bits() {
        pack_bits(&cells)
    } else {
        cells
    }
}
