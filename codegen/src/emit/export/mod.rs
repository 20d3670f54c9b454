//! The checked model as JSON or CSV, with arrays unrolled and wire addresses.

mod json;
mod json_values;
mod sheet;

pub use json::json;
pub use sheet::csv;

use super::notation::{has_byte_order, has_word_order, layout_text};
use modbind_model::model::{Base, Element, Encoding, Exact, Order, Point, Shape, Span, ValueType};

/// The factor and the offset, for a number whose scale is fixed.
fn fixed_scale(kind: &ValueType) -> Option<(Exact, Exact)> {
    let is_number = (matches!(kind.base, Base::Integer { .. }) || kind.base.is_float())
        && matches!(kind.shape, Shape::Plain | Shape::Special(_));
    (is_number && !kind.scaled_by_register).then(|| (kind.scale.factor(), kind.scale.offset()))
}

fn order_name(order: Order) -> &'static str {
    match order {
        Order::HighFirst => "high_first",
        Order::LowFirst => "low_first",
    }
}

/// Only a number of several registers has a word order.
fn word_order(kind: &ValueType, order: Order) -> Option<&'static str> {
    has_word_order(kind).then(|| order_name(order))
}

fn byte_order(point: &Point) -> Option<&'static str> {
    (!point.table.holds_bits() && has_byte_order(&point.kind)).then(|| order_name(point.byte_order))
}

fn encoding(kind: &ValueType) -> Option<&'static str> {
    match kind.encoding {
        Encoding::Binary | Encoding::Inverted | Encoding::CharPerWord => None,
        Encoding::Bcd => Some("bcd"),
        Encoding::SignMagnitude => Some("sign_magnitude"),
    }
}

fn layout(kind: &ValueType) -> Option<String> {
    match kind.base {
        Base::Time(layout) => Some(layout_text(layout)),
        _ => None,
    }
}

/// The addresses of a number whose registers are not consecutive.
fn addresses(element: &Element<'_>) -> Option<Vec<u16>> {
    (!element.point.offsets.is_empty()).then(|| element.addresses().collect())
}

/// The range that is only written whole, of which `element` is a part.
fn write_whole(element: &Element<'_>) -> Option<Span> {
    let range = element
        .device
        .protocol
        .write_whole_around(element.write_span());
    range.filter(|_| element.point.access.writable())
}
