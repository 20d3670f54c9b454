//! IEEE 754 half precision, for which stable Rust has no type.

const INFINITY: u16 = 0x7C00;

/// The number in the bits of an `f16`. Every one is exact as an `f32`.
pub const fn f16_value(bits: u16) -> f32 {
    let (exponent, fraction) = ((bits >> 10 & 0x1F) as u32, (bits & 0x3FF) as u32);
    let size = match exponent {
        0 => fraction as f32 / (1 << 24) as f32,
        0x1F => f32::from_bits(0x7F80_0000 | fraction << 13),
        _ => f32::from_bits((exponent + 112) << 23 | fraction << 13),
    };
    f32::from_bits(size.to_bits() | (bits as u32 & 0x8000) << 16)
}

/// The bits of the `f16` nearest to `value`. A tie goes to the even one.
pub const fn f16_bits(value: f64) -> u16 {
    let bits = value.to_bits();
    let sign = (bits >> 48) as u16 & 0x8000;
    let exponent = (bits >> 52 & 0x7FF) as i32 - 1023;
    if value.is_nan() {
        return sign | INFINITY | 0x200;
    } else if exponent > 15 {
        return sign | INFINITY;
    } else if exponent < -25 {
        return sign;
    }
    // Below 2^-14 the exponent stays, and fewer digits are kept.
    let stored = if exponent < -14 { -14 } else { exponent };
    let dropped = 42 + stored - exponent;
    let digits = bits & ((1 << 52) - 1) | 1 << 52;
    let rounded = (digits + (1 << (dropped - 1)) - 1 + (digits >> dropped & 1)) >> dropped;
    // The leading digit, and any carry from rounding, add to the exponent.
    sign | ((((stored + 14) as u16) << 10) + rounded as u16)
}
