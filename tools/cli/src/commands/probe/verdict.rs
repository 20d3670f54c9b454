//! Whether what was read is what the description promises.

use modbind_model::model::{Datum, Element, Point, Shape};
use modbind_model::wire::Slot;

use crate::client::reading::Reading;

pub enum Verdict {
    Fits,
    Absent,
    /// The value is out of range or undocumented.
    Misfit(String),
    Refused(String),
    Failed(String),
}

impl Verdict {
    pub fn of(element: &Element<'_>, reading: &Reading) -> Self {
        match reading {
            Reading::Value(datum) => misfit(element.point, datum).map_or(Self::Fits, Self::Misfit),
            Reading::Absent => Self::Absent,
            Reading::Invalid(why) => Self::Misfit(why.clone()),
            Reading::Failed(fault) if fault.exception.is_some() => {
                Self::Refused(fault.message.clone())
            }
            Reading::Failed(fault) => Self::Failed(fault.message.clone()),
        }
    }

    pub fn of_each(elements: &[Element<'_>], readings: &[Reading]) -> impl Iterator<Item = Self> {
        let pairs = elements.iter().zip(readings);
        pairs.map(|(element, reading)| Self::of(element, reading))
    }

    pub fn is_wrong(&self) -> bool {
        !matches!(self, Self::Fits | Self::Absent)
    }

    pub fn word(&self) -> &'static str {
        match self {
            Self::Fits => "as described",
            Self::Absent => "absent",
            Self::Misfit(_) => "not as described",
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
    Slot::point(point).check(datum).err()
}
