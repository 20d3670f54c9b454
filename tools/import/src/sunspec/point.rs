//! SunSpec's types, each with the value that stands for "not implemented".

use modbind_model::model::{Access, Base, Exact, Order};

use super::model::{self, NumberOrPoint};
use crate::draft::{Choice, Field, Origin, Point, snake_case};
use crate::log::quote;

/// A type, and its marker.
fn base_type(source: &model::Point) -> Option<(Base, &'static str)> {
    let unsigned = |bits| Base::Integer {
        bits,
        signed: false,
    };
    let signed = |bits| Base::Integer { bits, signed: true };
    Some(match source.kind.as_str() {
        "int16" | "sunssf" | "pad" => (signed(16), "0x8000"),
        "int32" => (signed(32), "0x80000000"),
        "int64" => (signed(64), "0x8000000000000000"),
        "uint16" | "enum16" | "bitfield16" | "count" => (unsigned(16), "0xFFFF"),
        "uint32" | "enum32" | "bitfield32" => (unsigned(32), "0xFFFFFFFF"),
        "uint64" | "bitfield64" => (unsigned(64), "0xFFFFFFFFFFFFFFFF"),
        "raw16" => (unsigned(16), ""),
        "acc16" => (unsigned(16), "0"),
        "acc32" => (unsigned(32), "0"),
        "acc64" => (unsigned(64), "0"),
        "float32" => (Base::F32, "nan"),
        "float64" => (Base::F64, "nan"),
        "string" => (
            Base::String {
                words: source.size?,
            },
            "0",
        ),
        "ipaddr" => (Base::Ipv4, "0"),
        "ipv6addr" => (Base::Bytes { words: 8 }, "0"),
        "eui48" => (Base::Mac, "0xFFFF"),
        _ => return None,
    })
}

/// A MAC address takes the last three of four registers.
fn lead_in(base: Base) -> u16 {
    u16::from(base == Base::Mac)
}

/// The registers that `source` takes, if it or its type says.
pub fn size(source: &model::Point) -> Option<u32> {
    let by_type = base_type(source).map(|(base, _)| base.words() + lead_in(base));
    Some(u32::from(source.size.or(by_type)?) * u32::from(source.count.unwrap_or(1)))
}

/// `source` at `offset`. A scale register keeps the name that the model gives it.
pub fn convert(source: &model::Point, origin: Origin, offset: u32) -> Result<Point, String> {
    let kind = quote(&source.kind);
    let (base, marker) = base_type(source).ok_or(format!("type {kind} is not SunSpec's"))?;
    if let Some(size) = source
        .size
        .filter(|size| *size != base.words() + lead_in(base))
    {
        return Err(format!("a size of {size} does not suit type {kind}"));
    }
    let address = offset + u32::from(lead_in(base));
    let mut point = Point::new(origin, snake_case(&source.name), address, base);
    point.label = Some(source.name.clone());
    point.doc = doc(
        source.label.as_deref().filter(|l| *l != source.name),
        source.desc.as_deref(),
    );
    point.count = source.count.filter(|count| *count != 1);
    point.word_order = Some(Order::HighFirst);
    point
        .missing
        .extend((!marker.is_empty()).then(|| marker.to_owned()));
    point.access = match source.access.as_deref().unwrap_or("R").trim() {
        "R" | "r" => Access::Read,
        "RW" | "rw" => Access::ReadWrite,
        other => return Err(format!("access {} is neither R nor RW", quote(other))),
    };
    let is_static = source.fixed.as_deref() == Some("S");
    point.constant = point.access == Access::Read && (source.kind == "sunssf" || is_static);
    match &source.sf {
        Some(NumberOrPoint::Point(name)) => point.scale_register = Some(name.clone()),
        Some(NumberOrPoint::Number(0)) | None => {}
        Some(NumberOrPoint::Number(exponent)) => {
            let scale = Exact::decimal(1, *exponent);
            point.meaning.scale = Some(scale.ok_or(format!("exponent {exponent} is too large"))?);
        }
    }
    add_symbols(&mut point, source)?;
    if point.fields.is_empty() && !point.meaning.is_enum {
        point.meaning.unit = source.units.as_deref().and_then(unit);
    }
    Ok(point)
}

fn add_symbols(point: &mut Point, source: &model::Point) -> Result<(), String> {
    for symbol in &source.symbols {
        let name = snake_case(&symbol.name);
        let label = symbol.label.clone();
        let doc = symbol.desc.clone();
        if source.kind.starts_with("bitfield") {
            let bit = u8::try_from(symbol.value).ok().filter(|bit| *bit < 64);
            let low_bit = bit.ok_or(format!("there is no bit {}", symbol.value))?;
            point.fields.push(Field {
                name,
                label,
                doc,
                low_bit,
                width: 1,
                ..Field::default()
            });
        } else {
            let raw = symbol.value.into();
            point.meaning.choices.push(Choice {
                raw,
                name,
                label,
                doc,
                ..Choice::default()
            });
            point.meaning.is_enum = source.kind.starts_with("enum");
        }
    }
    Ok(())
}

/// A label and a description as one text, without saying anything twice.
pub fn doc(label: Option<&str>, description: Option<&str>) -> Option<String> {
    let label = label.map(|label| label.trim().trim_end_matches('.'));
    match (label.filter(|label| !label.is_empty()), description) {
        (Some(label), Some(text)) if !text.to_lowercase().contains(&label.to_lowercase()) => {
            Some(format!("{label}. {text}"))
        }
        (label, text) => text.or(label).map(str::to_owned),
    }
}

fn unit(text: &str) -> Option<String> {
    let symbol = match text.trim() {
        "" | "SF" | "text" => return None,
        "C" => "°C",
        "Pct" => "%",
        "Secs" | "Sec" => "s",
        "mSecs" => "ms",
        "Degrees" | "deg" => "°",
        other => other,
    };
    Some(symbol.to_owned())
}
