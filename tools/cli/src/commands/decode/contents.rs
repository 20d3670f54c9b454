//! The points, instructions and commands in some addresses.

use modbind_model::model::{Datum, Device, Operand, Span};
use modbind_model::wire::{self, Packing, Slot, hex};

pub use super::listing::place;
use super::listing::{Listing, after_steps, checked, programs_in};
use crate::table::Row;

pub fn raw(data: &[u8]) -> Vec<Row> {
    let row = (!data.is_empty()).then(|| Row::new("data", hex(data)));
    row.into_iter().collect()
}

/// The free `operands` with their values.
pub fn operands(operands: &[Operand], values: &[Datum]) -> Vec<Row> {
    let row = |(operand, datum): (&Operand, &Datum)| {
        checked(
            &operand.name,
            Slot::operand(operand, Packing::Bytes),
            datum,
            "",
        )
    };
    wire::free_operands(operands).zip(values).map(row).collect()
}

/// The addresses of `span` that `data`, which may be cut short, has values for.
pub fn covered(span: Span, data: &[u8]) -> Option<Span> {
    let count = if span.table.holds_bits() {
        data.len() * 8
    } else {
        data.len() / 2
    };
    let count = count.min(span.count() as usize);
    Span::counted(span.table, span.first, count.try_into().ok()?)
}

/// What a read asks for.
pub fn asked_for(device: &Device, span: Span) -> Vec<Row> {
    let mut listing = Listing::new(span, None);
    listing.add_readable(device);
    for (program, part) in programs_in(device, span) {
        listing
            .entries
            .push((vec![part], Row::new(&program.name, place(part))));
    }
    listing.rows()
}

/// What a read returned.
pub fn read(device: &Device, span: Span, data: &[u8]) -> Vec<Row> {
    let mut listing = Listing::new(span, Some(data));
    listing.add_readable(device);
    listing.add_instructions(device, data);
    let derived = listing.derived(device);
    listing.rows().into_iter().chain(derived).collect()
}

/// What a write carries.
pub fn written(device: &Device, span: Span, data: &[u8]) -> Vec<Row> {
    let mut listing = Listing::new(span, Some(data));
    listing.is_write = true;
    listing.add_commands(device);
    for element in device.elements().filter(|e| e.point.access.writable()) {
        let steps = after_steps(device, &element.point.before_write);
        listing.add_element(&element, &element.write_spans(), &steps);
    }
    listing.add_instructions(device, data);
    for element in device.elements() {
        if listing.is_open(&element.spans()) {
            let why = if element.point.access.writable() {
                "written elsewhere"
            } else {
                "read-only"
            };
            listing.add_element(&element, &element.spans(), why);
        }
    }
    listing.rows()
}

/// What a mask write changes: the bits in `mask` become those of `bits`.
pub fn masked(device: &Device, at: Span, mask: u16, bits: u16) -> Vec<Row> {
    let mut rows = Vec::new();
    let writable = device.elements().filter(|e| e.point.access.writable());
    for element in writable.filter(|element| element.write_span() == at) {
        let load = |word: u16| element.point.format().load(&word.to_be_bytes());
        let (mask, bits) = (load(mask), load(bits));
        let before = rows.len();
        for field in element
            .point
            .kind
            .fields()
            .iter()
            .filter(|field| field.mask() & mask != 0)
        {
            let name = format!("{}.{}", element.name(), field.name);
            rows.push(match field.value_in(bits) {
                _ if field.mask() & !mask != 0 => Row::new(name, "some of its bits"),
                Ok(datum) => checked(&name, Slot::field(field), &datum, ""),
                Err(why) => Row::new(name, "").remark(why),
            });
        }
        if rows.len() == before {
            rows.push(Row::new(element.name(), place(at)));
        }
    }
    rows.push(Row::new("bits set", format!("0x{bits:04X}")));
    rows.push(Row::new("bits cleared", format!("0x{:04X}", mask & !bits)));
    rows
}
