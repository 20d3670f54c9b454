//! How addresses, times and markers are spelled, in the references, the exports and `diff` alike.

use std::time::Duration;

use modbind_model::model::{
    Base, Choice, Datum, Device, Exact, Field, Mirror, Operand, Point, Resolution, Shape, Span,
    Step, Table, TimeByte, TimeLayout, ValueType,
};
use modbind_model::wire::Slot;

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
    let is_nan = |pattern: u64| matches!(raw_datum(&point.kind, pattern.into()), Datum::Float(raw) if raw.is_nan());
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

/// The value of a raw number of a choice or an `expect`, which for a float is its bit pattern.
pub fn raw_datum(kind: &ValueType, raw: i128) -> Datum {
    Slot::new(kind).choice_datum(raw)
}

/// The same number as a description spells it.
pub fn code_text(kind: &ValueType, raw: i128) -> String {
    match raw_datum(kind, raw) {
        Datum::Float(float) if kind.base == Base::F64 => float.to_string(),
        Datum::Float(float) => (float as f32).to_string(),
        _ => raw.to_string(),
    }
}

/// Whether the order of its registers matters.
pub fn has_word_order(kind: &ValueType) -> bool {
    let is_number = !kind.base.is_bytes() || matches!(kind.shape, Shape::WideFlags(_));
    is_number && has_byte_order(kind) && kind.base.words() > 1
}

/// Whether the order of the bytes in a register matters. A layout names each byte itself.
pub fn has_byte_order(kind: &ValueType) -> bool {
    !matches!(kind.base, Base::Time(TimeLayout::Bytes(..)))
}

pub fn wide_flags(kind: &ValueType) -> &[Choice] {
    match &kind.shape {
        Shape::WideFlags(flags) => flags,
        _ => &[],
    }
}

/// `mm ss DD hh YY MM`, or `unix`.
pub fn layout_text(layout: TimeLayout) -> String {
    let word = |byte: &TimeByte| match byte {
        TimeByte::Year => Some("YY"),
        TimeByte::YearHigh => Some("YYYY"),
        TimeByte::YearLow => None,
        TimeByte::Month => Some("MM"),
        TimeByte::Day => Some("DD"),
        TimeByte::Hour => Some("hh"),
        TimeByte::Minute => Some("mm"),
        TimeByte::Second => Some("ss"),
        TimeByte::Unused => Some("__"),
    };
    let words = match layout {
        TimeLayout::Unix => vec!["unix"],
        TimeLayout::Minutes => vec!["minutes"],
        TimeLayout::Hhmm => vec!["hhmm"],
        TimeLayout::Bytes(..) => layout.bytes().iter().filter_map(word).collect(),
    };
    words.join(" ")
}

/// `d.dd`, for a version.
pub fn version_pattern(kind: &ValueType) -> Option<String> {
    let Shape::Version(layout) = kind.shape else {
        return None;
    };
    let digit = match layout.radix {
        10 => "d",
        16 => "x",
        _ => "b",
    };
    let widths = layout.digits.iter().take_while(|&&digits| digits > 0);
    let parts: Vec<_> = widths.map(|&digits| digit.repeat(digits.into())).collect();
    Some(parts.join("."))
}

/// One of a point's `scales`, as a decimal.
pub fn step_size(step: Resolution) -> String {
    let exact = Exact::decimal(step.digits.into(), step.exponent.into());
    exact.map_or_else(
        || format!("{}e{}", step.digits, step.exponent),
        |size| size.to_string(),
    )
}

/// `write lock = open; call commit`. `request` has the arguments that the steps can write.
pub fn steps_text(device: &Device, steps: &[Step], request: &[Operand]) -> String {
    let step = |step: &Step| match step {
        Step::Call(command) => format!("call {}", device.commands[*command].name),
        Step::Wait(time) => format!("wait {}", duration(*time)),
        Step::Expect { element, raw } => {
            let element = device.element(element.clone());
            let value = Slot::point(element.point).text(&raw_datum(&element.point.kind, *raw));
            format!("expect {} = {value}", element.name())
        }
        Step::Write { element, value } => {
            let element = device.element(element.clone());
            format!(
                "write {} = {}",
                element.name(),
                Slot::point(element.point).text(value)
            )
        }
        Step::WriteArgument { element, operand } => {
            let name = device.element(element.clone()).name();
            format!("write {name} = the argument {}", request[*operand].name)
        }
    };
    steps.iter().map(step).collect::<Vec<_>>().join("; ")
}

/// Where else `span` can be read, if `mirror` holds it.
pub fn mirrored(mirror: &Mirror, span: Span) -> Option<Span> {
    let copy = |address: u16| mirror.copy.first + (address - mirror.original.first);
    let holds_it = mirror.original.contains(span);
    holds_it.then(|| Span::new(mirror.copy.table, copy(span.first), copy(span.last)))
}
