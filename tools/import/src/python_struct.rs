//! Formats of Python's `struct`, such as `>f`, which tools written in Python use for types.

use modbind_model::model::Base;

/// The type, how many there are, and whether it is little-endian.
pub fn parse(text: &str) -> Option<(Base, Option<u16>, bool)> {
    let parts = regex!(r"^([<>!])\s*(\d*)([hHiIlLqQfd])$").captures(text.trim())?;
    let signed = parts[3].starts_with(char::is_lowercase);
    let base = match parts[3].to_lowercase().as_str() {
        "f" => Base::F32,
        "d" => Base::F64,
        "h" => Base::Integer { bits: 16, signed },
        "q" => Base::Integer { bits: 64, signed },
        _ => Base::Integer { bits: 32, signed },
    };
    let count = if parts[2].is_empty() {
        1
    } else {
        parts[2].parse().ok()?
    };
    Some((base, (count != 1).then_some(count), &parts[1] == "<"))
}
