//! How addresses, times and markers are spelled, in the references and the exports alike.

use std::time::Duration;

use modbind_model::model::{Base, Device, Exact, Field, Point, Table};

/// The number that a PLC gives an address: five digits where they suffice, else six.
pub fn plc_number(table: Table, address: u16) -> String {
    let prefix = match table {
        Table::Coils => 0,
        Table::Discrete => 1,
        Table::Input => 3,
        Table::Holding => 4,
    };
    format!("{prefix}{:04}", u32::from(address) + 1)
}

/// The names of a point's blocks, then its own.
pub fn point_path<'d>(device: &'d Device, point: &'d Point) -> Vec<&'d str> {
    let blocks = device.blocks_around(point.block).into_iter();
    let names = blocks.map(|block| block.name.as_str());
    names.chain([point.name.as_str()]).collect()
}

/// `15-12`, or `3` for one bit.
pub fn bit_range(field: &Field) -> String {
    match field.width {
        1 => field.low_bit.to_string(),
        width => format!("{}-{}", field.low_bit + width - 1, field.low_bit),
    }
}

pub fn milliseconds(duration: Duration) -> Exact {
    in_units_of(1_000_000, duration)
}

/// `200 ms` or `1.5 s`.
pub fn duration(duration: Duration) -> String {
    match duration.as_secs() {
        0 => format!("{} ms", milliseconds(duration)),
        _ => format!("{} s", in_units_of(1_000_000_000, duration)),
    }
}

fn in_units_of(nanoseconds: i128, duration: Duration) -> Exact {
    Exact::ratio(duration.as_nanos() as i128, nanoseconds).expect("the unit is not zero")
}

/// The stored patterns that mean "no value"; `None` stands for every NaN.
pub fn missing_markers(point: &Point) -> Vec<Option<u64>> {
    let is_nan = |pattern: u64| match point.kind.base {
        Base::F32 => f32::from_bits(pattern as u32).is_nan(),
        Base::F64 => f64::from_bits(pattern).is_nan(),
        _ => false,
    };
    let patterns = point.missing.iter();
    patterns
        .map(|&pattern| (!is_nan(pattern)).then_some(pattern))
        .collect()
}

/// The same as text: `0x8000` or `NaN`.
pub fn missing_texts(point: &Point) -> Vec<String> {
    let digits = match point.kind.base {
        base if base.is_bytes() => 4,
        base => 4 * usize::from(base.words()),
    };
    let text =
        |marker: Option<u64>| marker.map_or("NaN".to_owned(), |m| format!("0x{m:0digits$X}"));
    missing_markers(point).into_iter().map(text).collect()
}
