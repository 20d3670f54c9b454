//! Whether what was read is what the description promises.

use modbind_model::model::{Datum, Element, Point, Shape};
use modbind_model::wire::{Slot, hex};

use super::survey::Reading;

pub enum Verdict {
    Fits,
    Absent,
    /// The value is out of range or undocumented.
    Misfit(String),
    /// Likewise for an overlay, whose registers the device may be using for the other point.
    UsedOtherwise(String),
    Refused(String),
    Failed(String),
}

impl Verdict {
    pub fn of(element: &Element<'_>, reading: &Reading) -> Self {
        let unfit = match element.point.overlay {
            true => Self::UsedOtherwise,
            false => Self::Misfit,
        };
        match reading {
            Reading::Value(datum) => misfit(element.point, datum).map_or(Self::Fits, unfit),
            Reading::Absent => Self::Absent,
            Reading::Invalid(why) => unfit(why.clone()),
            Reading::Refused(why) => Self::Refused(why.clone()),
            Reading::Failed(why) => Self::Failed(why.clone()),
        }
    }

    pub fn of_each(elements: &[Element<'_>], readings: &[Reading]) -> impl Iterator<Item = Self> {
        let pairs = elements.iter().zip(readings);
        pairs.map(|(element, reading)| Self::of(element, reading))
    }

    pub fn is_wrong(&self) -> bool {
        !matches!(self, Self::Fits | Self::Absent | Self::UsedOtherwise(_))
    }

    pub fn word(&self) -> &'static str {
        match self {
            Self::Fits => "as described",
            Self::Absent => "absent",
            Self::Misfit(_) => "not as described",
            Self::UsedOtherwise(_) => "overlaid",
            Self::Refused(_) => "refused",
            Self::Failed(_) => "failed",
        }
    }
}

/// Why a device that matches its description would not report `datum`.
pub fn misfit(point: &Point, datum: &Datum) -> Option<String> {
    let at_rest = point.default.as_ref().unwrap_or(&Datum::Integer(0));
    if *datum == Datum::Missing || (point.self_clearing && datum == at_rest) {
        return None;
    }
    if let (Shape::Flags(flags), Datum::Integer(bits)) = (&point.kind.shape, datum) {
        let unknown = flags.iter().fold(*bits as u64, |rest, f| rest & !f.mask());
        return (unknown != 0).then(|| format!("undocumented bits 0x{unknown:04X} are set"));
    }
    let slot = Slot::point(point);
    if let (Shape::WideFlags(_), Datum::Bytes(row)) = (&point.kind.shape, datum) {
        let unknown = slot.undescribed_bits(row);
        let any = unknown.iter().any(|&byte| byte != 0);
        return any.then(|| format!("undocumented bits {} are set", hex(&unknown)));
    }
    slot.check_reported(datum).err()
}
