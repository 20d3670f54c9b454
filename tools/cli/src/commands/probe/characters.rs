//! Whether a string has one character in each register.

use modbind_model::model::{Base, Datum, Element, Encoding, Order};
use modbind_model::wire::printable;

use super::survey::Reading;

/// The advice for each string in which every second byte is zero.
pub fn hint(elements: &[Element<'_>], readings: &[Reading]) -> Option<String> {
    let pairs = elements.iter().zip(readings);
    let hints: Vec<_> = pairs
        .filter_map(|(e, reading)| for_one(e, reading))
        .collect();
    (!hints.is_empty()).then(|| hints.join("\n\n"))
}

fn for_one(element: &Element<'_>, reading: &Reading) -> Option<String> {
    let (point, kind) = (element.point, &element.point.kind);
    let (Reading::Value(Datum::Bytes(row)), Base::String { .. }) = (reading, kind.base) else {
        return None;
    };
    let every_second = |start| row.iter().copied().skip(start).step_by(2);
    let text_at = |start: usize| {
        let text = every_second(start).take_while(|&byte| byte != 0);
        let text = String::from_utf8(text.collect()).ok()?;
        let is_alone = every_second(1 - start).all(|byte| byte == 0);
        // A first character and then a zero is also an ordinary string of one character.
        (is_alone && text.len() > 1 - start && printable(&text) == text).then_some(text)
    };
    let (text, order) = match (text_at(1), point.byte_order) {
        _ if kind.encoding == Encoding::CharPerWord => return None,
        (Some(text), _) => (text, ""),
        (None, Order::HighFirst) => (text_at(0)?, "\n  byte_order: low_first"),
        (None, Order::LowFirst) => (text_at(0)?, "\n  byte_order: high_first"),
    };
    Some(format!(
        "{} seems to have one character in each register, which gives \"{text}\". On it, set:\n  \
         chars_per_word: 1{order}",
        element.name()
    ))
}
