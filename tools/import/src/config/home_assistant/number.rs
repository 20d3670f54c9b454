//! The type, order and scale that sensors and climates share.

use modbind_model::model::{Base, Exact, Format, Order};

use crate::config::keys::{Keys, integer};
use crate::draft::Point;
use crate::log::quote;
use crate::python_struct;

pub fn read(keys: Keys, point: &mut Point) -> Result<(), String> {
    let (count, mut little_endian) = (keys.word("count")?, false);
    let name = keys.parsed("data_type", |text| Some(text.to_owned()))?;
    point.base = match name.as_deref() {
        Some("string") => Base::String {
            words: count.ok_or("its string has no count")?,
        },
        Some("custom") => {
            let text = keys
                .parsed("structure", |text| Some(text.to_owned()))?
                .unwrap_or_default();
            let unsupported = || format!("structure {} is not numbers of one type", quote(&text));
            let base;
            (base, point.count, little_endian) =
                python_struct::parse(&text).ok_or_else(unsupported)?;
            base
        }
        name => {
            let unknown = || {
                format!(
                    "data_type {} has no counterpart",
                    quote(name.unwrap_or("int"))
                )
            };
            number_type(name.unwrap_or("int"), count).ok_or_else(unknown)?
        }
    };
    let swap = keys.parsed("swap", |text| match text {
        "none" => Some((false, false)),
        "word" => Some((true, false)),
        "byte" => Some((false, true)),
        "word_byte" => Some((true, true)),
        _ => None,
    })?;
    let (words, bytes) = swap.unwrap_or((keys.is_set("reverse_order")?, false));
    if words && (point.base.is_bytes() || point.count.is_some()) {
        return Err(
            "`swap: word` reverses all its registers, which only a number allows".to_owned(),
        );
    }
    let order = |swapped| {
        if swapped != little_endian {
            Order::LowFirst
        } else {
            Order::HighFirst
        }
    };
    (point.word_order, point.byte_order) = (Some(order(words)), order(bytes));
    if !point.base.is_bytes() {
        scale(keys, "", point)?;
        missing(keys, point)?;
    }
    Ok(())
}

/// Applies the `scale` and `offset` keys that start with `prefix`, where they are given.
pub fn scale(keys: Keys, prefix: &str, point: &mut Point) -> Result<(), String> {
    if let Some(scale) = keys.number(&format!("{prefix}scale"))? {
        point.meaning.scale = Some(scale).filter(|scale| *scale != Exact::integer(1));
    }
    if let Some(offset) = keys.number(&format!("{prefix}offset"))? {
        point.meaning.offset = Some(offset).filter(|offset| *offset != Exact::integer(0));
    }
    Ok(())
}

/// In older files the name has no width, and `count` gives it.
fn number_type(name: &str, count: Option<u16>) -> Option<Base> {
    let parts = regex!("^(u?int|float)(16|32|64)?$").captures(name)?;
    let by_count = count
        .unwrap_or(if &parts[1] == "float" { 2 } else { 1 })
        .checked_mul(16)?;
    match (
        &parts[1],
        parts
            .get(2)
            .map_or(Some(by_count), |bits| bits.as_str().parse().ok())?,
    ) {
        ("float", 16) => Some(Base::F16),
        ("float", 32) => Some(Base::F32),
        ("float", 64) => Some(Base::F64),
        ("float", _) => None,
        (kind, bits @ (16 | 32 | 64)) => Some(Base::Integer {
            bits: bits as u8,
            signed: kind == "int",
        }),
        _ => None,
    }
}

/// Home Assistant compares the decoded number with `nan_value` and with its negative.
fn missing(keys: Keys, point: &mut Point) -> Result<(), String> {
    let parse = |text: &str| integer(text).or_else(|| i128::from_str_radix(text, 16).ok());
    let Some(marker) = keys.parsed("nan_value", parse)? else {
        return Ok(());
    };
    let Base::Integer { bits, signed } = point.base else {
        point.missing.push("nan".to_owned());
        point.remarks.push(format!(
            "nan_value {marker} is dropped: a float is missing when NaN"
        ));
        return Ok(());
    };
    let (least, greatest) = Format {
        signed,
        ..Format::unsigned(bits)
    }
    .range();
    match [marker, marker.saturating_neg()]
        .iter()
        .find(|raw| (least..=greatest).contains(raw))
    {
        Some(raw) => point.missing.push(raw.to_string()),
        None => point.remarks.push(format!(
            "nan_value {marker} is dropped: it is outside the type"
        )),
    }
    Ok(())
}
