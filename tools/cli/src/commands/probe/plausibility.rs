//! Which of two ways to read some registers gives the likelier value.

use modbind_model::model::{Datum, Moment, Point};

use super::verdict::misfit;

/// The evidence of one value that can hardly be chance. A hint needs this much in all.
pub const STRONG: i32 = 2;
pub const WEAK: i32 = 1;

/// How far `this` is ahead of `that`, as the value of a point of several registers.
pub fn lead(point: &Point, this: &Datum, that: &Datum) -> i32 {
    preference(point, this, that) - preference(point, that, this)
}

/// How much speaks for the device meaning `this` rather than `that`.
fn preference(point: &Point, this: &Datum, that: &Datum) -> i32 {
    if is_blank(this) || misfit(point, this).is_some() {
        return 0;
    }
    let that_misfits = misfit(point, that).is_some();
    match (this, that) {
        _ if is_telling_default(point, this) => STRONG,
        (Datum::Missing, _) => STRONG,
        (Datum::Float(this), _) => {
            let ordinary = (1e-6..1e9).contains(&this.abs());
            if ordinary && (is_absurd(that) || that_misfits) {
                STRONG
            } else {
                0
            }
        }
        _ if that_misfits && is_narrow(point) => STRONG,
        (Datum::Integer(this) | Datum::Decimal { raw: this, .. }, _) => {
            let fits_one_register = (-0x8000..=0xFFFF).contains(this);
            if that_misfits || fits_one_register {
                WEAK
            } else {
                0
            }
        }
        _ => 0,
    }
}

/// Whether it is a float that few instruments report, but that comes of a mantissa taken for an
/// exponent.
pub fn is_absurd(datum: &Datum) -> bool {
    matches!(*datum, Datum::Float(raw) if raw != 0.0 && !(1e-12..1e15).contains(&raw.abs()))
}

/// Whether so few raw numbers are valid that a wrong one would hardly be among them.
fn is_narrow(point: &Point) -> bool {
    let ((low, high), (least, greatest)) = (point.kind.raw_limits(), point.format().range());
    !point.kind.choices().is_empty() || (high - low) * 16 <= greatest - least
}

/// Whether `datum` is what an unused register holds, and so proves nothing.
pub fn is_blank(datum: &Datum) -> bool {
    match datum {
        Datum::Integer(raw) | Datum::Decimal { raw, .. } => *raw == 0,
        Datum::Float(raw) => *raw == 0.0,
        Datum::Bytes(bytes) => bytes.iter().all(|&byte| byte == 0),
        Datum::Time(moment) => [Moment::default(), Moment::from_unix(0)].contains(moment),
        Datum::Missing => false,
    }
}

/// Whether `datum` is a default that would hardly be there by chance.
pub fn is_telling_default(point: &Point, datum: &Datum) -> bool {
    point.default.as_ref() == Some(datum) && !is_blank(datum)
}
