//! What a device holds when it is switched on.

use std::collections::HashMap;
use std::sync::Arc;

use modbind_model::model::{Datum, Element, ElementId, Identifier};
use modbind_model::wire::{Slot, sample_scale_register};

use super::layout::Layout;
use super::memory::{Memory, Undo};

/// With every point at its default, or else as near to zero as is valid, and known as its variant.
pub fn memory(layout: &Arc<Layout>) -> Memory {
    let (model, undo) = (&layout.model, &mut Undo::default());
    let mut memory = Memory::new(Arc::clone(layout));
    let mut elements: Vec<_> = model.elements().collect();
    // A named point has the last word over an overlay, and a default over the lack of one.
    elements.sort_by_key(|e| (e.point.default.is_some(), !e.point.overlay));
    let (scaled, plain): (Vec<_>, Vec<_>) = elements
        .iter()
        .partition(|e| e.point.scale_register.is_some());
    for element in plain {
        reset(&mut memory, element, undo);
    }
    for (id, raw) in scales_for_defaults(&scaled) {
        // A scale register that cannot hold it keeps its own value.
        let _ = memory.set(&model.element(id), &Datum::Integer(raw), undo);
    }
    let identifiers = model.variant.iter().flat_map(|v| &v.identified_by);
    for Identifier { element, values } in identifiers {
        let element = model.element(element.clone());
        let fits = |now: Datum| values.iter().any(|range| is_within(&now, range));
        if let Some((least, _)) = values.first()
            && !memory.get(&element).is_ok_and(fits)
        {
            let _ = memory.set(&element, least, undo);
        }
    }
    for element in scaled {
        reset(&mut memory, element, undo);
    }
    memory
}

/// Puts `element` back to what it starts as.
pub fn reset(memory: &mut Memory, element: &Element<'_>, undo: &mut Undo) {
    let slot = memory.slot(element);
    let default = element.point.default.as_ref();
    let default = default.and_then(|default| slot.encode(&slot.rescale(default).ok()?).ok());
    let bytes = default.or_else(|| slot.encode(&slot.initial()).ok());
    let bytes = bytes.unwrap_or_else(|| vec![0; slot.size()]);
    memory.store(element, &bytes, undo);
}

fn is_within(datum: &Datum, (least, greatest): &(Datum, Datum)) -> bool {
    match (datum, least, greatest) {
        (Datum::Integer(raw), Datum::Integer(a), Datum::Integer(b)) => (a..=b).contains(&raw),
        (Datum::Float(raw), Datum::Float(a), Datum::Float(b)) => (a..=b).contains(&raw),
        _ => datum == least,
    }
}

/// For each scale register with no default, a raw number under which its points' defaults are exact.
fn scales_for_defaults(scaled: &[&Element<'_>]) -> HashMap<ElementId, i128> {
    let mut chosen = HashMap::new();
    for element in scaled {
        let point = element.point;
        let Some(scale) = element
            .scale_register()
            .filter(|s| s.point.default.is_none())
        else {
            continue;
        };
        let usual = sample_scale_register(element.device, point);
        let slot = Slot::point(point).with_scale_register(usual);
        let fits = |default: &Datum| slot.rescale(default).and_then(|d| slot.encode(&d)).is_ok();
        let unfit = point.default.as_ref().filter(|default| !fits(default));
        match unfit.and_then(|default| Slot::point(point).scale_register_for(default)) {
            Some(exponent) if point.scales.is_empty() => {
                let least = chosen.entry(scale.id).or_insert(exponent);
                *least = exponent.min(*least);
            }
            Some(listed) => _ = chosen.insert(scale.id, listed),
            None if !point.scales.is_empty() => _ = chosen.entry(scale.id).or_insert(usual),
            None => {}
        }
    }
    chosen
}
