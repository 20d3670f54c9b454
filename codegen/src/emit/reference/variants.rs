//! Finds what the variants of a device share.

use std::collections::HashMap;
use std::hash::Hash;

use super::document::Row;
use super::markdown::{join, name, table};
use modbind_model::model::Description;

/// One form of a thing, and the variants that have it in that form.
pub struct Version<T> {
    pub value: T,
    pub variants: Vec<usize>,
}

/// For each key in order of first appearance, its distinct values. Items start with their variant.
pub fn merge<K: Hash + Eq, T: PartialEq>(
    items: impl IntoIterator<Item = (usize, K, T)>,
) -> Vec<Vec<Version<T>>> {
    let mut places = HashMap::new();
    let mut merged: Vec<Vec<Version<T>>> = Vec::new();
    for (variant, key, value) in items {
        let place = *places.entry(key).or_insert(merged.len());
        if place == merged.len() {
            merged.push(Vec::new());
        }
        let versions = &mut merged[place];
        match versions.iter_mut().find(|version| version.value == value) {
            Some(version) if version.variants.contains(&variant) => {}
            Some(version) => version.variants.push(variant),
            None => versions.push(Version {
                value,
                variants: vec![variant],
            }),
        }
    }
    merged
}

/// The names of a description's variants.
#[derive(Clone, Copy)]
pub struct Variants<'a>(pub &'a Description);

impl Variants<'_> {
    pub fn count(self) -> usize {
        self.0.devices.len()
    }

    /// The names of `some`, unless they are all of `total`.
    pub fn unless_all(self, some: &[usize], total: usize) -> Option<String> {
        let variants = some
            .iter()
            .filter_map(|&id| self.0.devices[id].variant.as_ref());
        (some.len() < total).then(|| join(variants.map(|variant| name(&variant.name)), ", "))
    }

    /// One table of every variant's rows.
    pub fn table<K: Hash + Eq>(
        self,
        heading: &[&str],
        rows: impl IntoIterator<Item = (usize, K, Vec<String>)>,
    ) -> String {
        let versions = merge(rows).into_iter().flatten();
        let rows = versions.map(|version| self.marked(version.value, &version.variants));
        table(heading, &rows.collect::<Vec<_>>())
    }

    /// Every variant's rows. Those of one point stand together.
    pub fn overview(self, rows: impl IntoIterator<Item = (usize, Row)>) -> Vec<Row> {
        let rows = rows.into_iter();
        let keyed =
            rows.map(|(variant, row)| (variant, row.anchor.clone(), (row.anchor, row.cells)));
        let row = |version: Version<(String, Vec<String>)>| Row {
            anchor: version.value.0,
            cells: self.marked(version.value.1, &version.variants),
        };
        merge(keyed).into_iter().flatten().map(row).collect()
    }

    /// Names `some` in the second cell, which says what the row is, unless they are all.
    fn marked(self, mut cells: Vec<String>, some: &[usize]) -> Vec<String> {
        if let Some(names) = self.unless_all(some, self.count()) {
            cells[1] += &format!("<br>*in* {names}");
        }
        cells
    }
}
