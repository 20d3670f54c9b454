//! Whether numbers of several registers make more sense with their words reversed.

use std::collections::BTreeSet;

use modbind_model::model::{Datum, Element, Order};
use modbind_model::wire::Slot;

use super::Hint;
use super::plausibility::{STRONG, WEAK, lead};
use super::survey::Reading;

const MOST_SHOWN: usize = 3;

/// One value, read both ways.
struct Witness<'a> {
    element: &'a Element<'a>,
    described: &'a Datum,
    reversed: Datum,
    /// Above zero it speaks for reversing, and below zero against.
    weight: i32,
}

pub fn hint(elements: &[Element<'_>], readings: &[Reading]) -> Option<Hint> {
    let pairs = elements.iter().zip(readings);
    let all: Vec<_> = pairs
        .filter_map(|(e, reading)| witness(e, reading))
        .collect();
    let objectors = all.iter().filter(|witness| witness.weight < 0);
    let objectors: BTreeSet<_> = objectors.map(|w| w.element.id.point).collect();
    // Where some points are right as they are, only a strong case counts against another.
    let least = if objectors.is_empty() { WEAK } else { STRONG };
    let counts = |w: &&Witness<'_>| w.weight >= least && !objectors.contains(&w.element.id.point);
    let witnesses: Vec<_> = all.iter().filter(counts).collect();
    if witnesses.iter().map(|witness| witness.weight).sum::<i32>() < STRONG {
        return None;
    }
    let points: BTreeSet<_> = witnesses.iter().map(|w| w.element.id.point).collect();
    let mut text = "The word order seems to be reversed:\n".to_owned();
    text.extend(witnesses.iter().take(MOST_SHOWN).map(|w| w.comparison()));
    let order = witnesses[0].element.point.word_order;
    if objectors.is_empty() && all.iter().all(|w| w.element.point.word_order == order) {
        text += "Under `protocol`, and wherever a point or a type states it, set:";
        text += &format!("\n  {}", line_to_reverse(order));
    } else {
        text += "Other points seem right as they are. On these, set:";
        for point in points
            .iter()
            .map(|&point| &elements[0].device.points[point])
        {
            text += &format!("\n  {}: {}", point.name, line_to_reverse(point.word_order));
        }
    }
    Some(Hint {
        cures: points.len(),
        text,
    })
}

fn line_to_reverse(order: Order) -> &'static str {
    match order {
        Order::HighFirst => "word_order: low_first",
        Order::LowFirst => "word_order: high_first",
    }
}

impl Witness<'_> {
    fn comparison(&self) -> String {
        let slot = Slot::point(self.element.point);
        let (described, reversed) = (slot.text(self.described), slot.text(&self.reversed));
        let name = self.element.name();
        format!("  {name} reads as {described}, and reversed as {reversed}\n")
    }
}

fn witness<'a>(element: &'a Element<'a>, reading: &'a Reading) -> Option<Witness<'a>> {
    let point = element.point;
    let Reading::Value(described) = reading else {
        return None;
    };
    if point.words() == 1 || point.kind.base.is_bytes() {
        return None;
    }
    let slot = Slot::point(point);
    let slot =
        (slot.scale_register_for(described)).map_or(slot, |raw| slot.with_scale_register(raw));
    let opposite = match point.word_order {
        Order::HighFirst => Order::LowFirst,
        Order::LowFirst => Order::HighFirst,
    };
    let bytes = slot.encode(described).ok()?;
    let reversed = slot
        .with_orders(opposite, point.byte_order)
        .decode(&bytes)
        .ok()?;
    Some(Witness {
        weight: lead(point, &reversed, described),
        element,
        described,
        reversed,
    })
}
