//! The point behind one entity, by the component's defaults.

use modbind_model::model::{Access, Base, Encoding, Exact, Order, Table};

use crate::config::is_bits;
use crate::config::keys::{Keys, integer};
use crate::draft::{Choice, Origin, Point, snake_case};
use crate::log::quote;

const ZERO: Exact = Exact::integer(0);
const ONE: Exact = Exact::integer(1);

/// Filters that only choose when a value is published, smooth it or round it.
const HARMLESS_FILTERS: &str = "throttle throttle_average throttle_with_priority heartbeat debounce \
    delta skip_initial timeout median quantile min max sliding_window_moving_average \
    exponential_moving_average round delayed_on delayed_off delayed_on_off settle to_upper to_lower";

pub fn is_domain(key: &str) -> bool {
    [
        "sensor",
        "binary_sensor",
        "text_sensor",
        "number",
        "select",
        "switch",
        "output",
    ]
    .contains(&key)
}

pub fn read(domain: &str, keys: Keys, origin: Origin) -> Result<(Table, Point), String> {
    if keys
        .node("custom_command")
        .or(keys.node("custom_pdu"))
        .is_some()
    {
        return Err("it sends a custom command, which is not read".to_owned());
    }
    let table = keys.parsed("register_type", |text| match text.to_lowercase().as_str() {
        "holding" => Some(Table::Holding),
        "read" | "input" => Some(Table::Input),
        "coil" => Some(Table::Coils),
        "discrete_input" => Some(Table::Discrete),
        _ => None,
    })?;
    let writes = matches!(domain, "number" | "select" | "switch" | "output");
    let table = table
        .or(writes.then_some(Table::Holding))
        .ok_or("it has no register_type")?;
    let label = keys.text("name").or(keys.text("id")).unwrap_or_default();
    let mut point = Point::new(origin, snake_case(label), address(keys, table)?, Base::Bool);
    point.label =
        Some(label.to_owned()).filter(|label| snake_case(label) != label.replace(' ', "_"));
    point.hex = keys
        .text("address")
        .is_some_and(|text| text.starts_with("0x"));
    if writes {
        point.access = if domain == "output" {
            Access::Write
        } else {
            Access::ReadWrite
        };
        let several = if is_bits(table) { 0x0F } else { 0x10 };
        point.write_function = keys.is_set("use_write_multiple")?.then_some(several);
    }
    let mask = keys.parsed("bitmask", |text| u32::try_from(integer(text)?).ok())?;
    let mask = mask.filter(|mask| *mask != u32::MAX && !is_bits(table));
    let has_lambda = ["lambda", "write_lambda"]
        .iter()
        .any(|key| keys.node(key).is_some());
    match domain {
        _ if !is_domain(domain) => {
            return Err(format!(
                "{} is no kind of entity that is known",
                quote(domain)
            ));
        }
        "text_sensor" if has_lambda => {
            return Err("a lambda makes its text, and lambdas are not read".to_owned());
        }
        _ if is_bits(table) => {}
        "text_sensor" => text(keys, &mut point)?,
        "binary_sensor" | "switch" => two_states(mask, &mut point),
        _ => number(domain, keys, &mut point)?,
    }
    filters(keys, &mut point)?;
    if has_lambda {
        point.doubt("its lambda is not applied");
    }
    if point.doubts.is_empty() && domain == "number" {
        (point.meaning.min, point.meaning.max) =
            (keys.number("min_value")?, keys.number("max_value")?);
    }
    if let (Some(mask), "sensor" | "number") = (mask, domain) {
        extract(mask, &mut point)?;
    }
    Ok((table, point))
}

/// An offset counts coils, or else bytes.
fn address(keys: Keys, table: Table) -> Result<u32, String> {
    let offset = keys
        .word("byte_offset")?
        .or(keys.word("offset")?)
        .unwrap_or(0);
    let step = if is_bits(table) { 1 } else { 2 };
    if !offset.is_multiple_of(step) {
        return Err("its offset starts in the middle of a register".to_owned());
    }
    Ok(u32::from(keys.address()?) + u32::from(offset / step))
}

fn text(keys: Keys, point: &mut Point) -> Result<(), String> {
    let words = keys.word("response_size")?.map(|bytes| bytes.div_ceil(2));
    let words = words.or(keys.word("register_count")?).unwrap_or(1).max(1);
    point.base = match keys.text("raw_encode").map(str::to_uppercase).as_deref() {
        Some("HEXBYTES" | "COMMA") => Base::Bytes { words },
        _ => Base::String { words },
    };
    Ok(())
}

/// It is on if any bit of the mask is set, and a switch writes all of them.
fn two_states(mask: Option<u32>, point: &mut Point) {
    let mask = mask.unwrap_or(u32::MAX) as u16;
    let is_switch = point.access.writable();
    match mask {
        // A switch whose values are 0 and 1.
        1 if is_switch => {}
        u16::MAX if !is_switch => {}
        _ if mask.is_power_of_two() => {
            point.narrow_to(mask.trailing_zeros() as u8, 1, false);
            let remark = "ESPHome clears the other bits of the register when it switches";
            point.remarks.extend(is_switch.then(|| remark.to_owned()));
        }
        _ => {
            point.base = Base::Integer {
                bits: 16,
                signed: false,
            };
            if is_switch {
                point.meaning.choices = vec![choice("off", 0), choice("on", mask.into())];
                point.meaning.is_enum = true;
            } else {
                point.doubt(format!(
                    "it is on if any bit of 0x{mask:04X} is set, which is not applied"
                ));
            }
        }
    }
}

fn choice(label: &str, raw: i128) -> Choice {
    Choice {
        raw,
        name: snake_case(label),
        label: Some(label.to_owned()),
        ..Choice::default()
    }
}

fn number(domain: &str, keys: Keys, point: &mut Point) -> Result<(), String> {
    let kind = keys.parsed("value_type", |text| {
        let text = text.to_uppercase();
        let parts = regex!("^(?:([US])_([DQ]?)WORD|FP32)(_R)?$").captures(&text)?;
        let base = match parts.get(1).zip(parts.get(2)) {
            Some((sign, size)) => Base::Integer {
                bits: match size.as_str() {
                    "D" => 32,
                    "Q" => 64,
                    _ => 16,
                },
                signed: sign.as_str() == "S",
            },
            None => Base::F32,
        };
        Some((
            base,
            if parts.get(3).is_some() {
                Order::LowFirst
            } else {
                Order::HighFirst
            },
        ))
    })?;
    let (base, order) = kind.unwrap_or((
        Base::Integer {
            bits: 16,
            signed: false,
        },
        Order::HighFirst,
    ));
    (point.base, point.word_order) = (base, Some(order));
    point.meaning.unit = keys.text("unit_of_measurement").map(str::to_owned);
    // `multiply` is what a write does to the value.
    if let Some(factor) = keys.number("multiply")?.filter(|_| domain != "sensor") {
        point
            .meaning
            .set_scale(ONE.checked_div(factor).ok_or("its multiply is zero")?, ZERO);
    }
    if let Some(options) = keys.node("optionsmap") {
        for entry in options.map().ok_or("its optionsmap is not a mapping")? {
            let raw = Keys(options).parsed(&entry.key, integer)?;
            point
                .meaning
                .choices
                .extend(raw.map(|raw| choice(&entry.key, raw)));
        }
        point.meaning.is_enum = true;
    }
    Ok(())
}

/// The masked bits are shifted down. Only a mask that has the sign bit leaves a sign.
fn extract(mask: u32, point: &mut Point) -> Result<(), String> {
    let Base::Integer {
        bits: bits @ ..=32,
        signed,
    } = point.base
    else {
        return Err("a bitmask on its type is not read".to_owned());
    };
    let mask = u64::from(mask) & ((1 << bits) - 1);
    let (low_bit, width) = (mask.trailing_zeros() as u8, mask.count_ones() as u8);
    if mask == 0 || (mask >> low_bit).trailing_ones() != mask.count_ones() {
        return Err("its bitmask is not one run of bits".to_owned());
    }
    if width < bits {
        if signed && low_bit + width == bits || point.access.writable() {
            point.doubt("what its bitmask does to a sign or to a write is not carried over");
        }
        point.narrow_to(low_bit, width, false);
    }
    Ok(())
}

fn filters(keys: Keys, point: &mut Point) -> Result<(), String> {
    let mut is_inverted = keys.is_set("inverted")?;
    for filter in keys.node("filters").map_or(&[][..], |node| node.items()) {
        let entry = filter.map().and_then(<[_]>::first);
        let name = entry
            .map(|entry| &*entry.key)
            .or(filter.text())
            .unwrap_or("!include");
        let (scale, offset) = (
            point.meaning.scale.unwrap_or(ONE),
            point.meaning.offset.unwrap_or(ZERO),
        );
        let applied = match (name, Keys(filter).number(name).ok().flatten()) {
            ("multiply", Some(by)) if by != ZERO => {
                scale.checked_mul(by).zip(offset.checked_mul(by))
            }
            ("offset", Some(by)) => Some(scale).zip(offset.checked_add(by)),
            ("invert", _) => {
                is_inverted = !is_inverted;
                continue;
            }
            ("filter_out" | "clamp", _) => {
                point
                    .remarks
                    .push(format!("filter {} is not carried over", quote(name)));
                continue;
            }
            _ if HARMLESS_FILTERS
                .split_whitespace()
                .any(|known| known == name) =>
            {
                continue;
            }
            _ => None,
        };
        match applied {
            Some((scale, offset)) => point.meaning.set_scale(scale, offset),
            None => point.doubt(format!("its filter {} is not applied", quote(name))),
        }
    }
    match (is_inverted, point.base) {
        (false, _) => {}
        (true, Base::Bool) => point.meaning.encoding = Encoding::Inverted,
        (true, _) => point.doubt("it is inverted, which is not applied"),
    }
    Ok(())
}
