//! Pairs the items of two revisions, and lists how they differ.

use std::collections::{HashMap, VecDeque};

use super::item::{Item, Rule, listed};
use super::{Change, Class, Event};
use modbind_model::model::{Description, Device};

type Subject = Vec<(&'static str, String)>;

fn change(class: Class, subject: &Subject, event: Event) -> Change {
    Change {
        class,
        subject: subject.clone(),
        event,
        variants: Vec::new(),
    }
}

/// The changes to the list of variants, and the devices that are to be compared.
pub fn descriptions<'d>(
    old: &'d Description,
    new: &'d Description,
) -> (Vec<Change>, Vec<(&'d Device, &'d Device)>) {
    let variants = |description: &Description| -> Vec<Item> {
        let Description {
            devices,
            sources: _,
        } = description;
        let item = |(position, device): (usize, &Device)| {
            let mut item = Item::new("variant", &device.variant.as_ref()?.name, position);
            // What all variants share may then be less, and a `match` on them lacks an arm.
            item.if_added = Class::Rust;
            Some(item)
        };
        devices.iter().enumerate().filter_map(item).collect()
    };
    let (before, after) = (variants(old), variants(new));
    let mut changes = Vec::new();
    parts(&before, &after, &mut Vec::new(), &mut changes);
    let partners = partners(&before, &after);
    if let (Some(was), Some(is), Some(partner)) = (before.first(), after.first(), partners.first())
        && *partner != Some(0)
    {
        let (key, old, new) = (
            "default variant",
            Some(was.name.clone()),
            Some(is.name.clone()),
        );
        changes.push(change(
            Class::Wire,
            &Vec::new(),
            Event::Changed { key, old, new },
        ));
    }
    let pairs = partners.iter().zip(&new.devices);
    let mut pairs: Vec<_> = pairs
        .filter_map(|(partner, device)| Some((&old.devices[(*partner)?], device)))
        .collect();
    if pairs.is_empty() {
        pairs.push((&old.devices[0], &new.devices[0]));
    }
    (changes, pairs)
}

/// How `new` and its parts differ from `old` and its parts.
pub fn items(old: &Item, new: &Item) -> Vec<Change> {
    let mut changes = Vec::new();
    item(old, new, &mut Vec::new(), &mut changes);
    changes
}

fn item(old: &Item, new: &Item, subject: &mut Subject, changes: &mut Vec<Change>) {
    let is_renamed = old.name != new.name;
    if is_renamed {
        let from = old.name.clone();
        changes.push(change(old.if_renamed, subject, Event::Renamed { from }));
    }
    let keys = |item: &Item| listed(item.properties.iter().map(|property| property.key));
    debug_assert_eq!(
        keys(old),
        keys(new),
        "items of a kind have the same properties"
    );
    for (before, after) in old.properties.iter().zip(&new.properties) {
        if before.shown != after.shown && !(is_renamed && matches!(before.rule, Rule::RustName)) {
            let (key, old, new) = (before.key, before.shown.clone(), after.shown.clone());
            let class = before.class_of_change_to(after);
            changes.push(change(class, subject, Event::Changed { key, old, new }));
        }
    }
    parts(&old.parts, &new.parts, subject, changes);
}

fn parts(old: &[Item], new: &[Item], subject: &mut Subject, changes: &mut Vec<Change>) {
    let partners = partners(old, new);
    let mut is_kept = vec![false; old.len()];
    partners.iter().flatten().for_each(|&at| is_kept[at] = true);
    for (part, _) in old.iter().zip(is_kept).filter(|(_, is_kept)| !is_kept) {
        subject.push((part.kind, part.name.clone()));
        changes.push(change(part.if_removed, subject, Event::Removed));
        subject.pop();
    }
    for (part, partner) in new.iter().zip(partners) {
        subject.push((part.kind, part.name.clone()));
        let summary = part.summary.clone();
        match partner {
            Some(at) => item(&old[at], part, subject, changes),
            None => changes.push(change(part.if_added, subject, Event::Added { summary })),
        }
        subject.pop();
    }
}

/// For each new item, the old one of its name, or else one that is gone and had its identity.
fn partners(old: &[Item], new: &[Item]) -> Vec<Option<usize>> {
    let mut partners = vec![None; new.len()];
    let mut is_taken = vec![false; old.len()];
    let keys: [fn(&Item) -> &str; 2] = [|item| &item.name, |item| &item.identity];
    for key in keys {
        let mut waiting = HashMap::<_, VecDeque<_>>::new();
        for (at, item) in old.iter().enumerate().filter(|&(at, _)| !is_taken[at]) {
            waiting
                .entry((item.kind, key(item)))
                .or_default()
                .push_back(at);
        }
        for (item, partner) in new.iter().zip(&mut partners) {
            if partner.is_none()
                && let Some(same) = waiting.get_mut(&(item.kind, key(item)))
            {
                *partner = same.pop_front().inspect(|&at| is_taken[at] = true);
            }
        }
    }
    partners
}
