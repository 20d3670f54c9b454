//! A marker of a missing value can be stored, and means nothing else.

use super::Budget;
use super::choices_fit::float_bits;
use crate::diagnostic::Log;
use crate::model::{Base, Shape, ValueType};
use crate::parse::{Node, spelling};

const MAX_MARKERS: usize = 16;

/// The stored pattern of each marker.
pub(super) fn markers(
    log: &Log,
    budget: &Budget<'_>,
    list: Option<&Node>,
    kind: &ValueType,
) -> Option<Vec<u64>> {
    let Some(list) = list else {
        return Some(Vec::new());
    };
    if let Some(extra) = list.items().get(MAX_MARKERS) {
        return log
            .error(
                extra.place,
                format!("`missing` is limited to {MAX_MARKERS} markers"),
            )
            .fail();
    }
    budget.spend(
        list.place,
        (kind.choices().len() * list.items().len() / 64) as u64,
    )?;
    let before = log.errors();
    let mut markers = Vec::new();
    for node in list.items() {
        let marker = node.read(log, |text| {
            marker(text, kind).and_then(|bits| unused(text, bits, kind))
        });
        markers.extend(marker.filter(|marker| !markers.contains(marker)));
    }
    for pair in list.items().windows(2) {
        mind_comma(log, &pair[0], &pair[1], kind);
    }
    if log.errors() == before && leaves_no_value(kind, &markers) {
        log.error(
            list.place,
            "these markers leave no value between `min` and `max`",
        );
    }
    (log.errors() == before).then_some(markers)
}

/// YAML reads `[65,535]` and `[-999,9]` as two markers each.
fn mind_comma(log: &Log, left: &Node, right: &Node, kind: &ValueType) {
    let (Some(before), Some(after)) = (left.text(), right.text()) else {
        return;
    };
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let is_one_word = left.place.bytes().end + 1 == right.place.bytes().start
        && is_digits(before.trim_start_matches('-'))
        && is_digits(after);
    let could_be_one_marker = || match kind.base {
        base if base.is_float() => true,
        _ => before != "0" && after.len() <= 3 && marker(&format!("{before}{after}"), kind).is_ok(),
    };
    if is_one_word && could_be_one_marker() {
        log.warning(right.place, format!("`{before},{after}` is read as two markers"))
            .help("if they are two, put a space after the comma; a number has no decimal comma, and no separator between thousands");
    }
}

fn marker(text: &str, kind: &ValueType) -> Result<u64, String> {
    let format = kind.format();
    let is_float = kind.base.is_float();
    if is_float && !spelling::is_pattern(text) {
        return float_bits(text, kind.base);
    } else if text.trim_start_matches('.').eq_ignore_ascii_case("nan") {
        return Err(format!(
            "only a float can be `nan`, but the type is {}",
            kind.base.name()
        ));
    }
    let number = spelling::integer(text)?;
    let as_raw = format
        .pattern(number)
        .filter(|_| !spelling::is_pattern(text));
    let half = 1_i128 << (format.bits - 1);
    let as_bits = (-half..2 * half)
        .contains(&number)
        .then(|| number as u64 & format.mask());
    as_raw
        .or(as_bits)
        .ok_or_else(|| format!("{text} does not fit in {} bits", format.bits))
}

fn unused(text: &str, marker: u64, kind: &ValueType) -> Result<u64, String> {
    let raw = kind.format().raw(marker);
    match kind
        .choices()
        .iter()
        .find(|choice| raw.is_some_and(|raw| choice.raw == raw || choice.also.contains(&raw)))
    {
        Some(choice) => Err(format!(
            "{text} cannot mean both `{}` and a missing value",
            choice.name
        )),
        None if kind.base == Base::Bool && marker <= 1 => Err(format!(
            "{text} is a value of a `bool`, so it cannot mean a missing one"
        )),
        None => Ok(marker),
    }
}

fn leaves_no_value(kind: &ValueType, markers: &[u64]) -> bool {
    let is_marker = |raw| {
        kind.format()
            .pattern(raw)
            .is_some_and(|bits| markers.contains(&bits))
    };
    let (low, high) = kind.raw_limits();
    matches!(
        (kind.base, &kind.shape),
        (Base::Integer { .. }, Shape::Plain)
    ) && (low..=high).all(is_marker)
}
