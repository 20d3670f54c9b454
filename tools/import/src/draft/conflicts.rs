//! Where rows claim the same address, the first stands.

use std::collections::HashMap;

use super::{Entry, Item};
use crate::log::{Log, Place};

const ADDRESSES: u32 = 0x1_0000;

pub fn resolve(items: &mut [Item], allows_overlays: bool, log: &mut Log) {
    let mut owners: HashMap<_, usize> = HashMap::new();
    let mut places: Vec<Place> = Vec::new();
    for item in items {
        let Entry::Point(point) = &mut item.entry else {
            continue;
        };
        let span = point.address..point.address.saturating_add(point.extent());
        let reason = if span.end > ADDRESSES {
            "it ends past address 65535".to_owned()
        } else if let Some(&owner) = span.clone().find_map(|at| owners.get(&(item.home, at))) {
            let reason = match &places[owner] {
                other if other.source == point.origin.place.source => {
                    format!("it overlaps {}", other.spot)
                }
                other => format!("it overlaps {other}"),
            };
            if allows_overlays {
                log.warn(
                    &point.origin.place,
                    format!("{reason}, so it is made an overlay"),
                );
                point.overlay = true;
                continue;
            }
            reason
        } else {
            owners.extend(span.map(|at| ((item.home, at), places.len())));
            places.push(point.origin.place.clone());
            continue;
        };
        item.entry = Entry::refuse(point.origin.clone(), reason, log);
    }
}
