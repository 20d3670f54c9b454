//! Gives a model's points and groups their offsets.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use modbind_model::model::Access;

use super::model::{self, Group, NumberOrPoint};
use super::point::{convert, doc, size};
use crate::draft::{Block, Entry, Origin, Repeat, Scope, snake_case};
use crate::log::{Error, Log, Place, Spot, quote};

const ADDRESSES: u32 = 0x1_0000;

/// The entries of one instance of a group.
#[derive(Default)]
pub struct Laid {
    pub entries: Vec<Entry>,
    /// Its size, as far as that is certain.
    pub size: u32,
    /// The counts on which its whole size depends, and that no flag gives.
    pub unknown: Vec<String>,
}

pub struct Layout<'a> {
    pub source: Arc<str>,
    pub model: u16,
    pub counts: &'a [(String, u16)],
    /// The indices of the counts that have found their group.
    pub used: &'a mut HashSet<usize>,
    pub log: &'a mut Log,
    /// The new name of each point, for the groups now open, outermost first.
    pub names: Vec<HashMap<String, String>>,
}

pub fn count_flag(key: &str) -> String {
    format!("--count {key}=N")
}

impl Layout<'_> {
    pub fn group(&mut self, group: &Group, path: &str) -> Result<Laid, Error> {
        let mut scope = Scope::default();
        let mut claim = |name: &str| scope.claim(&snake_case(name), "2");
        let names: Vec<_> = group
            .points
            .iter()
            .map(|point| claim(&point.name))
            .collect();
        let old_names = group.points.iter().map(|point| point.name.clone());
        self.names.push(old_names.zip(names.clone()).collect());
        let mut laid = Laid::default();
        for (point, name) in group.points.iter().zip(names) {
            let origin = self.origin(path, point);
            let size = size(point).ok_or_else(|| Error::at(&origin.place, "it has no size"))?;
            let mut entry = self.point(point, name, origin, laid.size);
            if point.kind == "sunssf"
                && group
                    .groups
                    .iter()
                    .any(|inner| inner.scales_by(&point.name))
            {
                self.make_constant(&mut entry);
            }
            laid.entries.push(entry);
            self.grow(&mut laid, size.into())?;
        }
        for inner in &group.groups {
            let path = format!("{path}{}.", inner.name);
            self.inner_group(inner, claim(&inner.name), &path, &mut laid)?;
        }
        self.names.pop();
        Ok(laid)
    }

    /// A group can be further from its scale register than one request reaches. Reading the two
    /// apart is only safe if the scale register never changes.
    fn make_constant(&mut self, entry: &mut Entry) {
        if let Entry::Point(point) = entry
            && !point.constant
        {
            let remark = "made read-only, as a group that it scales may be read apart from it";
            self.log.warn(&point.origin.place, remark);
            point.remarks.push(remark.to_owned());
            (point.access, point.constant) = (Access::Read, true);
        }
    }

    fn origin(&self, path: &str, point: &model::Point) -> Origin {
        let spot = Spot::Named(format!("{path}{}", point.name));
        Origin::new(
            Place {
                source: self.source.clone(),
                spot,
            },
            point.kind.clone(),
        )
    }

    fn grow(&self, laid: &mut Laid, size: u64) -> Result<(), Error> {
        let total = u32::try_from(u64::from(laid.size) + size).ok();
        laid.size = total.filter(|total| *total <= ADDRESSES).ok_or_else(|| {
            Error::at(
                &self.source,
                "with these counts, the model ends past address 65535",
            )
        })?;
        Ok(())
    }

    fn point(&mut self, source: &model::Point, name: String, origin: Origin, at: u32) -> Entry {
        if source.kind == "pad" {
            return Entry::Unused(Origin {
                text: format!("padding at {at}"),
                ..origin
            });
        }
        let converted = convert(source, origin.clone(), at).and_then(|mut point| {
            point.name = name;
            if let Some(register) = &mut point.scale_register {
                let found = self
                    .names
                    .iter()
                    .rev()
                    .find_map(|names| names.get(register));
                let absent = || format!("its scale register {} is not defined", quote(register));
                *register = found.ok_or_else(absent)?.clone();
            }
            Ok(point)
        });
        match converted {
            Ok(point) => Entry::Point(Box::new(point)),
            Err(reason) => Entry::refuse(origin, reason, self.log),
        }
    }

    fn inner_group(
        &mut self,
        group: &Group,
        name: String,
        path: &str,
        outer: &mut Laid,
    ) -> Result<(), Error> {
        let count = self.count(group);
        if count == Ok(Some(0)) {
            return Ok(());
        }
        let inner = self.group(group, path)?;
        let mut unknown = inner.unknown;
        if let Ok(Some(2..)) = count {
            for key in &unknown {
                let reason = format!("{}: it sets the size of each {}", self.source, group.name);
                self.log.ask(&count_flag(key), reason);
            }
        }
        unknown.extend(count.clone().err());
        if outer.unknown.is_empty() {
            let count = count.unwrap_or(Some(1));
            let is_setting =
                |entry: &Entry| matches!(entry, Entry::Point(point) if point.access.writable());
            let is_whole = group.kind == "sync"
                && inner.entries.len() > 1
                && inner.entries.iter().all(is_setting);
            if group.kind == "sync"
                && !is_whole
                && inner
                    .entries
                    .iter()
                    .filter(|entry| is_setting(entry))
                    .count()
                    > 1
            {
                self.log.warn_once(format!("{}: {path} is a sync group that is only partly writable, so its points are written one by one", self.source));
            }
            outer.entries.push(Entry::Block(Block {
                name,
                label: Some(group.name.clone()),
                doc: doc(group.label.as_deref(), group.desc.as_deref()),
                address: outer.size,
                repeat: count.map(|count| Repeat {
                    count,
                    first: 1,
                    stride: inner.size,
                }),
                whole_size: is_whole.then_some(inner.size),
                entries: inner.entries,
                ..Block::default()
            }));
            self.grow(outer, u64::from(inner.size) * u64::from(count.unwrap_or(1)))?;
        } else {
            self.leave_out(group, path, outer);
        }
        unknown.retain(|key| !outer.unknown.contains(key));
        outer.unknown.extend(unknown);
        Ok(())
    }

    /// Keeps as comments a group that follows one of unknown size, since its address is unknown.
    fn leave_out(&mut self, group: &Group, path: &str, outer: &mut Laid) {
        let flags: Vec<_> = outer.unknown.iter().map(|key| count_flag(key)).collect();
        for point in &group.points {
            let reason = format!("its address depends on {}", flags.join(" and "));
            outer
                .entries
                .push(Entry::refuse(self.origin(path, point), reason, self.log));
        }
        for inner in &group.groups {
            self.leave_out(inner, &format!("{path}{}.", inner.name), outer);
        }
    }

    /// How often `group` repeats, if it does; or else the key of the flag that would say.
    fn count(&mut self, group: &Group) -> Result<Option<u16>, String> {
        let name = match &group.count {
            None | Some(NumberOrPoint::Number(1)) => return Ok(None),
            Some(NumberOrPoint::Number(count @ 2..)) => {
                return Ok(Some(u16::try_from(*count).unwrap_or(u16::MAX)));
            }
            Some(NumberOrPoint::Number(_)) => &group.name,
            Some(NumberOrPoint::Point(point)) => point,
        };
        let in_model = |name: &str| format!("{}.{name}", self.model);
        let keys = [
            in_model(name),
            in_model(&group.name),
            name.clone(),
            group.name.clone(),
        ];
        let given = |key: &String| {
            let matches = |(flag, _): &(String, u16)| flag.eq_ignore_ascii_case(key);
            self.counts.iter().rposition(matches)
        };
        let found: Vec<usize> = keys.iter().filter_map(given).collect();
        self.used.extend(&found);
        let index = found.first().ok_or_else(|| keys[0].clone())?;
        Ok(Some(self.counts[*index].1))
    }
}
