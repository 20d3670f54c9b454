//! Writes whose values leave addresses out: numbers in several places, and `write_whole` ranges.

use modbind_model::model::{Datum, Device};
use modbind_model::wire::{Content, Wanted, WriteEntry, hex};

use crate::support::{device, elements, rehearse};

/// The PDUs that write these raw numbers together, to a device that holds zeros.
fn requests(device: &Device, values: &[(&str, i128)]) -> Vec<String> {
    let entry = |&(name, raw): &(&str, i128)| {
        let element = elements(device, &[name]).remove(0).id;
        WriteEntry::new(element, Content::Value(Datum::Integer(raw)))
    };
    let entries: Vec<_> = values.iter().map(entry).collect();
    let exchanges = rehearse(device, |rehearsal| rehearsal.write(&entries).exchanges);
    exchanges
        .iter()
        .map(|exchange| hex(exchange.request.pdu()))
        .collect()
}

#[test]
fn registers_further_apart_than_a_request_are_written_one_by_one() {
    let device = device(
        "holding:\n  total: { addresses: [500, 310], type: u32, word_order: high_first, access: rw }",
    );
    assert_eq!(
        requests(&device, &[("total", 0x1234_5678)]),
        ["06 01 36 56 78", "06 01 F4 12 34"]
    );
}

#[test]
fn a_point_in_the_gap_of_a_number_shares_its_request() {
    let device = device(
        "holding:\n  total: { addresses: [78, 80], type: u32, word_order: high_first, access: rw }\n  between: { address: 79, type: u16, access: rw }",
    );
    assert_eq!(
        requests(&device, &[("total", 0x0001_0003), ("between", 2)]),
        ["10 00 4E 00 03 06 00 01 00 02 00 03"]
    );
}

#[test]
fn an_overlay_does_not_hide_that_part_of_a_whole_range_must_be_read() {
    let device = device(
        "protocol: { write_whole: { holding: [10-12] } }
holding:
  pair: { address: 10, type: u32, word_order: high_first, access: rw }
  high: { address: 10, type: u16, access: rw, overlay: true }
  last: { address: 12, type: u16, access: rw }",
    );
    assert_eq!(
        requests(&device, &[("pair", 0x0001_0002), ("high", 1)])[0],
        "03 00 0A 00 03"
    );
}

#[test]
fn a_number_around_its_scale_register_comes_in_one_reply_with_it() {
    let device = device(
        "holding:
  total: { addresses: [78, 80], type: u32, word_order: high_first, scale_register: power, optional: true }
  power: { address: 79, type: i16, optional: true }",
    );
    let wanted = [Wanted::Element(elements(&device, &["total"]).remove(0).id)];
    let exchanges = rehearse(&device, |rehearsal| rehearsal.read(&wanted, &[]).exchanges);
    assert_eq!(
        Vec::from_iter(exchanges.iter().map(|exchange| hex(exchange.request.pdu()))),
        ["03 00 4E 00 03"]
    );
}
