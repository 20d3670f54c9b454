//! The checked model as JSON or CSV, with arrays unrolled and wire addresses.

mod json;
mod json_values;
mod sheet;

pub use json::json;
pub use sheet::csv;

use modbind_model::model::{Base, Encoding, Exact, Order, Point, Shape, ValueType};

/// The factor and the offset, for a number whose scale is fixed.
fn fixed_scale(kind: &ValueType) -> Option<(Exact, Exact)> {
    let is_number = matches!(kind.base, Base::Integer { .. } | Base::F32 | Base::F64)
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
fn word_order(base: Base, order: Order) -> Option<&'static str> {
    (base.words() > 1 && !base.is_bytes()).then(|| order_name(order))
}

fn byte_order(point: &Point) -> Option<&'static str> {
    (!point.table.holds_bits()).then(|| order_name(point.byte_order))
}

fn encoding(kind: &ValueType) -> Option<&'static str> {
    match kind.encoding {
        Encoding::Binary => None,
        Encoding::Bcd => Some("bcd"),
        Encoding::SignMagnitude => Some("sign_magnitude"),
        modbind_model::model::Encoding::Inverted | modbind_model::model::Encoding::CharPerWord => {
            todo!("new keys")
        }
    }
}
