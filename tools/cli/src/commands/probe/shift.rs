//! Whether the device has its points one address away from where they are described.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use modbind_model::model::{Addressing, Device, Element, Table};
use modbind_model::wire::Slot;

use super::Hint;
use super::plausibility::{STRONG, is_blank, is_telling_default, lead};
use super::survey::Reading;
use super::survey::Surveyor;
use super::verdict::Verdict;
use crate::failure::Failure;
use crate::terminal::counted;

/// How a read one address away compares with the read as described.
#[derive(Default)]
struct Evidence {
    /// Points that were wrong or unlikely, and are now right.
    cured: BTreeSet<usize>,
    cures_refusals: bool,
    /// What speaks for the shift. One value that happens to fit next door is not enough.
    weight: usize,
    /// Values that are wrong after the shift, whatever they were before.
    wrong: usize,
    /// Values that are refused only after the shift.
    newly_refused: usize,
    defaults_gained: usize,
    defaults_lost: usize,
    /// How many more registers are not zero. The right place leaves no data at its edge.
    data_gained: isize,
}

impl Evidence {
    fn add(&mut self, element: &Element<'_>, before: &Reading, after: &Reading) {
        let (was, is) = (Verdict::of(element, before), Verdict::of(element, after));
        let lacks = |verdict: &Verdict| matches!(verdict, Verdict::Refused(_) | Verdict::Failed(_));
        let lead = match (before, after) {
            (Reading::Value(before), Reading::Value(after)) if element.point.words() > 1 => {
                lead(element.point, after, before)
            }
            _ => 0,
        };
        self.wrong += usize::from(is.is_wrong() || lead <= -STRONG);
        self.newly_refused += usize::from(lacks(&is) && !lacks(&was));
        if let (Reading::Value(datum), Verdict::Fits) = (after, &is)
            && (was.is_wrong() || lead > 0)
        {
            let refused = matches!(was, Verdict::Refused(_));
            let weight = if refused {
                STRONG
            } else {
                lead.max((!is_blank(datum)).into())
            };
            self.cured.insert(element.id.point);
            self.cures_refusals |= refused;
            self.weight += weight as usize;
        }
        let [had, has] = [before, after].map(|reading| {
            matches!(reading, Reading::Value(datum) if is_telling_default(element.point, datum))
        });
        self.defaults_gained += usize::from(has && !had);
        self.defaults_lost += usize::from(had && !has);
        self.data_gained += filled(element, after) - filled(element, before);
    }

    /// Zero unless the shift explains nearly everything and contradicts nothing.
    fn strength(&self) -> usize {
        let weight = self.weight + self.defaults_gained;
        let holds = !self.cured.is_empty()
            && weight >= STRONG as usize
            && self.newly_refused == 0
            && self.wrong * 3 <= self.cured.len()
            && self.defaults_lost <= self.defaults_gained;
        if holds { weight } else { 0 }
    }
}

/// How many of its registers are not zero.
fn filled(element: &Element<'_>, reading: &Reading) -> isize {
    let Reading::Value(datum) = reading else {
        return 0;
    };
    let bytes = Slot::point(element.point).encode(datum).unwrap_or_default();
    bytes
        .chunks(2)
        .map(|word| isize::from(word.iter().any(|&byte| byte != 0)))
        .sum()
}

/// A shift of one table, or of all.
pub struct Candidate {
    shift: i16,
    table: Option<Table>,
    evidence: Evidence,
}

/// Reads again on either side, and returns the shift that the evidence supports.
pub fn find(
    surveyor: &Surveyor<'_>,
    elements: &[Element<'_>],
    readings: &[Reading],
) -> Result<Option<Candidate>, Failure> {
    let lower = best_candidate(surveyor, elements, readings, -1)?;
    let higher = best_candidate(surveyor, elements, readings, 1)?;
    let strength = |candidate: &Option<Candidate>| {
        let evidence = &candidate.as_ref()?.evidence;
        Some((evidence.strength(), evidence.data_gained))
    };
    Ok(match strength(&lower).cmp(&strength(&higher)) {
        Ordering::Greater => lower,
        Ordering::Less => higher,
        Ordering::Equal => None,
    })
}

fn best_candidate(
    surveyor: &Surveyor<'_>,
    elements: &[Element<'_>],
    readings: &[Reading],
    shift: i16,
) -> Result<Option<Candidate>, Failure> {
    let pairs = elements.iter().cloned().zip(readings);
    let allowed = pairs.filter(|(element, _)| surveyor.may_read(element, shift));
    let (elements, before): (Vec<_>, Vec<_>) = allowed.unzip();
    let after = surveyor.read(&elements, shift)?;
    let mut scopes: BTreeMap<Option<Table>, Evidence> = BTreeMap::new();
    for ((element, before), after) in elements.iter().zip(before).zip(&after) {
        for scope in [None, Some(element.point.table)] {
            scopes.entry(scope).or_default().add(element, before, after);
        }
    }
    // Between equals the last wins, which is the whole device.
    let supported = scopes.into_iter().rev().filter(|(_, e)| e.strength() > 0);
    let best = supported.max_by_key(|(_, evidence)| evidence.strength());
    Ok(best.map(|(table, evidence)| Candidate {
        shift,
        table,
        evidence,
    }))
}

impl Candidate {
    /// Whether it explains more than `rival`. A shift moves a number's high word to where its low
    /// word should be, so it can pass for a reversed word order, and that for a shift.
    pub fn against(&self, rival: &Hint) -> Ordering {
        let own = &self.evidence;
        (own.cures_refusals, own.cured.len(), own.data_gained).cmp(&(false, rival.cures, 0))
    }

    pub fn hint(&self, device: &Device) -> Hint {
        let cures = self.evidence.cured.len();
        let direction = if self.shift < 0 { "lower" } else { "higher" };
        let scope = self.table.map_or(String::new(), |t| format!(" of `{t}`"));
        Hint {
            cures,
            text: format!(
                "The addresses{scope} seem to be off by one: reading one address {direction} \
                 puts {} right.\n{}",
                counted(cures, "point"),
                self.remedy(device),
            ),
        }
    }

    fn remedy(&self, device: &Device) -> String {
        let set = |line: &str| format!("Under `protocol`, set:\n  {line}");
        let change = if self.shift < 0 {
            "Subtract 1 from"
        } else {
            "Add 1 to"
        };
        let base = device.protocol.base;
        let base = base.and_then(|base| base.checked_add_signed(self.shift));
        match (self.table, base, device.protocol.addressing, self.shift) {
            (Some(table), ..) => format!("{change} every address under `{table}`."),
            (None, Some(base), ..) => set(&format!("base: {base}")),
            (None, None, Addressing::ZeroBased, -1) => set("addressing: one_based"),
            (None, None, Addressing::OneBased, 1) => set("addressing: zero_based"),
            _ => format!("{change} every address."),
        }
    }
}
