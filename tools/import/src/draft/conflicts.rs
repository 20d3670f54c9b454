//! Settles rows that claim the same address.

use std::collections::{BTreeMap, HashMap};

use super::{Entry, Item, Point};
use crate::log::{Concern, Log};

const ADDRESSES: u32 = 0x1_0000;

/// What points that overlap are, in a kind of file.
#[derive(Clone, Copy, PartialEq)]
pub enum Overlaps {
    /// The first stands.
    Mistakes,
    /// Views of one register, which become overlays.
    Views,
    /// A manual covers several models, which may use an address in different ways.
    Meanings,
}

/// A point that has its addresses.
#[derive(Clone, Copy)]
struct Owner {
    end: u32,
    index: usize,
    /// How many headings are before it.
    section: usize,
}

pub fn resolve(items: &mut [Item], overlaps: Overlaps, log: &mut Log) {
    let mut tables: HashMap<_, BTreeMap<u32, Owner>> = HashMap::new();
    // A section that starts the addresses afresh is more likely another table than another model.
    let (mut section, mut starts_afresh) = (0, None);
    for index in 0..items.len() {
        let (earlier, [item, ..]) = items.split_at_mut(index) else {
            break;
        };
        if let Entry::Heading(_) = item.entry {
            section += 1;
        }
        let Entry::Point(point) = &mut item.entry else {
            continue;
        };
        let (start, end) = (point.address, point.address.saturating_add(point.extent()));
        if end > ADDRESSES {
            let reason = "it ends past address 65535".to_owned();
            item.entry = Entry::refuse(point.origin.clone(), reason, log);
            continue;
        }
        let taken = tables.entry(item.home).or_default();
        let nearest = taken.range(..end).next_back().map(|(_, owner)| *owner);
        let Some(owner) = nearest.filter(|owner| owner.end > start) else {
            taken.insert(
                start,
                Owner {
                    end,
                    index,
                    section,
                },
            );
            continue;
        };
        let Entry::Point(other) = &mut earlier[owner.index].entry else {
            continue;
        };
        if owner.section != section && taken.range(..start).next().is_none() {
            starts_afresh = Some(item.home);
        }
        let place = &other.origin.place;
        let mut reason = match place.source == point.origin.place.source {
            true => format!("it overlaps {}", place.spot),
            false => format!("it overlaps {place}"),
        };
        let is_other_table = starts_afresh == Some(item.home) && owner.section != section;
        let is_other_meaning = !is_other_table
            && (!point.name.is_empty() && point.name != other.name
                || point.meaning.is_quantity() && point.meaning != other.meaning);
        let outcome = match overlaps {
            Overlaps::Views => ", so it is made an overlay",
            Overlaps::Meanings if is_other_meaning => {
                keep_both(other, point, owner.section == section);
                "; both are kept, so delete the one that is not your model's"
            }
            _ => "; kept as a comment",
        };
        if is_other_table && overlaps != Overlaps::Views {
            reason += ", and its section may be of another table";
        }
        log.raise(
            Concern::Overlap,
            &point.origin.place,
            format!("{reason}{outcome}"),
        );
        point.overlay |= overlaps == Overlaps::Views;
        if !point.overlay {
            item.entry = Entry::Refused(point.origin.clone(), reason);
        }
    }
}

/// Under its own heading a meaning is sound for some model. Beside the other, neither is.
fn keep_both(first: &mut Point, second: &mut Point, are_side_by_side: bool) {
    second.overlay = true;
    let spots = [&second, &first].map(|point| point.origin.place.spot.clone());
    for (point, other) in [first, second].into_iter().zip(spots) {
        let text = format!("{other} gives its address another meaning");
        point.unchecked = true;
        match are_side_by_side {
            true => point.doubt(text),
            false => point.remarks.push(text),
        }
    }
}
