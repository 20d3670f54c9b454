//! Any file gets an explanation or a model, and every emitter and tool can work with that model.
//!
//! Seed it with `devices` and `codegen/tests/language`.

#![no_main]

use modbind_codegen::emit;
use modbind_model::lower::Tables;
use modbind_model::model::{Description, Device};
use modbind_model::wire::{self, Content, Lowered, Rehearsal, Slot, Wanted, WriteEntry};
use modbind_model::{load, parse};

/// Larger models only slow the search down.
const MAX_ADDRESSES: u64 = 300;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = parse::decode_text(bytes) else {
        return;
    };
    let report = load::load_text("fuzz.yaml", &text);
    assert_eq!(
        report.description.is_none(),
        report.diagnostics.has_errors()
    );
    assert!(!report.diagnostics.to_string().contains('\u{1B}'));
    if let Some(description) = report.description.filter(is_small) {
        description.devices.iter().for_each(exercise);
        emit::rust::module(&description);
        emit::reference::pages(&[description]);
    }
});

fn is_small(description: &Description) -> bool {
    let points = description.devices.iter().flat_map(|device| &device.points);
    points.map(|point| point.extent()).sum::<u64>() <= MAX_ADDRESSES
}

fn exercise(device: &Device) {
    let readable: Vec<_> = device
        .elements()
        .filter(|element| element.point.access.readable())
        .map(|element| Wanted::Element(element.id))
        .collect();
    let tables = &Tables::of(device);
    let mut rehearsal = Rehearsal::new(Lowered { device, tables });
    rehearsal.request_cost = 1000;
    for read in rehearsal.read(&readable, &[]).exchanges {
        if let Some(span) = wire::read_span(read.request.pdu()) {
            assert!(span.count() <= device.read_rules().limit(span.table));
        }
        assert!(device.protocol.functions.contains(&read.request.pdu()[0]));
    }
    for element in device.elements() {
        assert_eq!(
            device.member_elements(&device.find(&element.name()).unwrap())[0].id,
            element.id
        );
        let value = wire::sample_value(device, element.point);
        if element.point.access.writable() && Slot::point(element.point).check(&value).is_ok() {
            let entry = WriteEntry::new(element.id, Content::Value(value));
            for write in rehearsal.write(&[entry]).exchanges {
                assert!(device.protocol.functions.contains(&write.request.pdu()[0]));
            }
        }
    }
    emit::export::json(device);
    emit::export::csv(device);
}
