//! Warnings as lines: all of them, or a screenful with the worst first.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::{Concern, Log, Place, Spot, Warning};

/// The kinds of warning that are shown of each concern.
const KINDS_SHOWN: usize = 3;
/// The runs of rows that are shown of each kind.
const RUNS_SHOWN: usize = 4;

impl Log {
    /// Every warning, worst first. Those that differ only in their row are joined.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings: Vec<_> = self.warnings.iter().collect();
        warnings.sort_by_key(|warning| warning.concern);
        let line = |warning: &Warning| warning.line(usize::MAX);
        warnings.into_iter().map(line).collect()
    }

    /// A line for each kind of warning, with its count and its first rows, worst first.
    pub fn report(&self) -> Vec<String> {
        let (mut kinds, mut index) = (Vec::<Vec<&Warning>>::new(), HashMap::new());
        for warning in &self.warnings {
            let key = (warning.concern, wording(&warning.text));
            let at = *index.entry(key).or_insert(kinds.len());
            kinds.resize(kinds.len().max(at + 1), Vec::new());
            kinds[at].push(warning);
        }
        kinds.sort_by_key(|kind| (kind[0].concern, Reverse(count(kind))));
        let mut lines = Vec::new();
        for kinds in kinds.chunk_by(|one, other| one[0].concern == other[0].concern) {
            let concern = kinds[0][0].concern;
            // An assumption shows nowhere else, so more of them are named.
            let most = KINDS_SHOWN * if concern == Concern::Assumed { 2 } else { 1 };
            let shown = if kinds.len() > most + 1 {
                most
            } else {
                kinds.len()
            };
            lines.extend(kinds[..shown].iter().map(|kind| summary(kind)));
            let rest: usize = kinds[shown..].iter().map(|kind| count(kind)).sum();
            if rest > 0 {
                let noun = concern.noun();
                lines.push(format!("and {rest} more {noun}; --verbose lists them"));
            }
        }
        lines
    }
}

impl Concern {
    fn noun(self) -> &'static str {
        match self {
            Self::Overlap => "rows that overlap",
            Self::Lost => "that are not imported",
            Self::Doubt => "points in doubt",
            Self::Assumed => "assumptions",
            Self::Detail => "details",
        }
    }
}

impl Warning {
    fn line(&self, runs: usize) -> String {
        match self.places.first() {
            Some(first) => {
                let spots = list_spots(&self.places.iter().collect::<Vec<_>>(), runs);
                format!("{}: {spots}: {}", first.source, self.text)
            }
            None => self.text.clone(),
        }
    }
}

/// A warning without what it quotes and its numbers, which is the same for all of its kind.
fn wording(text: &str) -> String {
    let varying = regex!(r"`[^`]*`|-?\d[\d./]*|\b[uif]\d\d?\b|overlaps [^;]*");
    varying.replace_all(text, "").into_owned()
}

fn count(kind: &[&Warning]) -> usize {
    kind.iter().map(|warning| warning.places.len().max(1)).sum()
}

fn summary(kind: &[&Warning]) -> String {
    let (first, count) = (kind[0], count(kind));
    let line = first.line(RUNS_SHOWN);
    let source = first.places.first().map(|place| &place.source);
    let others = kind[1..].iter().flat_map(|warning| &warning.places);
    let others: Vec<_> = others
        .filter(|place| Some(&place.source) == source)
        .collect();
    match count {
        1 => line,
        _ if others.is_empty() => format!("{count} times: {line}"),
        _ => format!(
            "{count} times: {line} (also {})",
            list_spots(&others, RUNS_SHOWN)
        ),
    }
}

/// `row 3`, or `rows 3, 7-9`, with no more than `most` runs.
fn list_spots(places: &[&Place], most: usize) -> String {
    if let [place] = places {
        return place.spot.to_string();
    }
    let (mut noun, mut numbers, mut parts) = ("", Vec::new(), Vec::new());
    for place in places {
        let number;
        (noun, number) = match &place.spot {
            Spot::Row(number) => ("row", *number),
            Spot::Line(number) => ("line", *number),
            Spot::Page(number, _) => ("page", *number),
            Spot::Table(number, _) => ("table", *number),
            Spot::Named(name) => {
                parts.push(name.clone());
                continue;
            }
        };
        numbers.push(number);
    }
    numbers.sort_unstable();
    numbers.dedup();
    parts.extend(numbers.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    }));
    if parts.len() > most {
        parts.truncate(most);
        parts.push("...".to_owned());
    }
    let plural = if numbers.len() > 1 { "s" } else { "" };
    format!("{noun}{plural} {}", parts.join(", "))
        .trim()
        .to_owned()
}
