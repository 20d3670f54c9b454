//! Where rows claim the same address, the first stands.

use std::collections::{BTreeMap, HashMap};

use super::{Entry, Item};
use crate::log::{Log, Place};

const ADDRESSES: u32 = 0x1_0000;

pub fn resolve(items: &mut [Item], allows_overlays: bool, log: &mut Log) {
    // For each table, the end and the place of the point at each start.
    let mut tables: HashMap<_, BTreeMap<u32, (u32, Place)>> = HashMap::new();
    for item in items {
        let Entry::Point(point) = &mut item.entry else {
            continue;
        };
        let (start, end) = (point.address, point.address.saturating_add(point.extent()));
        let (taken, place) = (tables.entry(item.home).or_default(), &point.origin.place);
        let nearest = taken.range(..end).next_back().map(|(_, owner)| owner);
        let reason = match nearest.filter(|(other_end, _)| *other_end > start) {
            _ if end > ADDRESSES => "it ends past address 65535".to_owned(),
            Some((_, other)) if other.source == place.source => {
                format!("it overlaps {}", other.spot)
            }
            Some((_, other)) => format!("it overlaps {other}"),
            None => {
                taken.insert(start, (end, place.clone()));
                continue;
            }
        };
        if allows_overlays && end <= ADDRESSES {
            log.warn(place, format!("{reason}, so it is made an overlay"));
            point.overlay = true;
        } else {
            item.entry = Entry::refuse(point.origin.clone(), reason, log);
        }
    }
}
