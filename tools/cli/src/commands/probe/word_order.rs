//! Whether numbers of several registers make more sense with their words reversed.

use std::collections::BTreeSet;

use modbind_codegen::model::{Datum, Element, Order, Point};
use modbind_codegen::wire::Slot;

use super::Hint;
use super::verdict::{is_telling_default, misfit};
use crate::client::reading::Reading;

/// The evidence of one value that can hardly be chance. A hint needs this much in all.
const STRONG: i32 = 2;
const WEAK: i32 = 1;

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
        cures_refusals: false,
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
    let slot = match described {
        Datum::Decimal { exponent, .. } => Slot::point(point).with_exponent(*exponent),
        _ => Slot::point(point),
    };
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
        weight: preference(point, &reversed, described) - preference(point, described, &reversed),
        element,
        described,
        reversed,
    })
}

/// How much speaks for the device meaning `this` rather than `that`.
fn preference(point: &Point, this: &Datum, that: &Datum) -> i32 {
    if misfit(point, this).is_some() {
        return 0;
    }
    let that_misfits = misfit(point, that).is_some();
    match (this, that) {
        _ if is_telling_default(point, this) => STRONG,
        (Datum::Missing, _) => STRONG,
        // No instrument reports such numbers; they come of a mantissa taken for an exponent.
        (Datum::Float(this), Datum::Float(that)) => {
            let ordinary = (1e-6..1e9).contains(&this.abs());
            let absurd = !(1e-12..1e15).contains(&that.abs());
            if ordinary && (absurd || that_misfits) {
                STRONG
            } else {
                0
            }
        }
        _ if that_misfits && is_narrow(point) => STRONG,
        (Datum::Integer(this) | Datum::Decimal { raw: this, .. }, _) => {
            let fits_one_register = (-0x8000..=0xFFFF).contains(this);
            if that_misfits || fits_one_register {
                WEAK
            } else {
                0
            }
        }
        _ => 0,
    }
}

/// Whether so few raw numbers are valid that a wrong one would hardly be among them.
fn is_narrow(point: &Point) -> bool {
    let ((low, high), (least, greatest)) = (point.kind.raw_limits(), point.format().range());
    !point.kind.choices().is_empty() || (high - low) * 16 <= greatest - least
}
