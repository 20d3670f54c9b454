//! Valid values from a seed, to compare what two clients make of them.

use modbind_model::model::{
    Base, Datum, Device, Element, Moment, OnWrite, Shape, Step, TimeKind, TimeLayout, ValueType,
};
use modbind_model::wire::Slot;

use super::memory::{Memory, Undo};
use super::steps::conditions;

/// Draws for one point, which keeps its value if none is valid.
const ATTEMPTS: usize = 64;

/// How far a float goes from zero, or from its only limit.
const FLOAT_REACH: f64 = 1000.0;

/// Fills every readable point, but for those that say who the device is or select its state.
pub fn fill(model: &Device, memory: &mut Memory, seed: u64) {
    let mut random = Random(fastrand::Rng::with_seed(seed));
    let kept = kept_points(model);
    let mut elements: Vec<_> = model.elements().collect();
    elements.retain(|e| e.point.access.readable() && !kept.contains(&e.id.point));
    // An overlay would change the named points under it, and a value needs its scale register.
    let has_named = |e: &Element<'_>| memory.layout().touching(e.span()).len() > 1;
    elements.retain(|e| !(e.point.self_clearing || e.point.overlay && has_named(e)));
    elements.sort_by_key(|element| element.point.scale_register.is_some());
    for element in elements {
        let (slot, exponents) = (memory.slot(&element), scale_choices(model, &element));
        let draw = |_| match &exponents {
            Some(raws) => Some(Datum::Integer(*random.0.choice(raws)?)),
            None => random.datum(&element.point.kind, &slot),
        };
        let mut drawn = (0..ATTEMPTS).filter_map(draw);
        if let Some(datum) = drawn.find(|datum| slot.check(datum).is_ok()) {
            let _ = memory.set(&element, &datum, &mut Undo::default());
        }
    }
}

/// The unit id, what identifies the variant, and the locks and page selectors.
fn kept_points(model: &Device) -> Vec<usize> {
    let points = || model.points.iter();
    let steps = points().flat_map(|point| [&point.before_read, &point.before_write]);
    let selectors = steps.flat_map(|steps| conditions(model, steps));
    let selectors = selectors.filter_map(|step| match step {
        Step::Write { element, .. } => Some(element.point),
        _ => None,
    });
    let identifiers = model.variant.iter().flat_map(|v| &v.identified_by);
    let identifiers = identifiers.map(|identifier| identifier.element.point);
    let unit_id = points().position(|point| point.is_unit_id);
    selectors.chain(identifiers).chain(unit_id).collect()
}

/// If `element` is a scale register, the raw numbers under which its points have a value.
fn scale_choices(model: &Device, element: &Element<'_>) -> Option<Vec<i128>> {
    let points = model.points.iter();
    let mut scaled = points.filter(|p| {
        p.scale_register
            .is_some_and(|s| s.point == element.id.point)
    });
    let first = scaled.next()?;
    let mut raws: Vec<_> = match &first.scales[..] {
        [] => (-3..=1).collect(),
        scales => scales.iter().map(|(raw, _)| *raw).collect(),
    };
    for point in scaled.filter(|point| !point.scales.is_empty()) {
        raws.retain(|raw| point.scales.iter().any(|(listed, _)| listed == raw));
    }
    Some(raws)
}

struct Random(fastrand::Rng);

impl Random {
    fn datum(&mut self, kind: &ValueType, slot: &Slot<'_>) -> Option<Datum> {
        let name = |name: &str| slot.parse(&name.into(), modbind_model::wire::Strictness::Strict);
        match (&kind.shape, kind.base) {
            (Shape::Enum(choices), _) => name(&self.0.choice(choices)?.name).ok(),
            (Shape::WideFlags(flags), _) => {
                let set = flags.iter().filter(|_| self.0.bool());
                let names: Vec<_> = set.map(|flag| flag.name.as_str()).collect();
                name(&format!("[{}]", names.join(","))).ok()
            }
            (Shape::Flags(fields) | Shape::Fields(fields), _) => {
                let mut bits = 0;
                for field in fields
                    .iter()
                    .filter(|f| f.on_write != OnWrite::SelfClearing)
                {
                    let Datum::Integer(raw) = self.datum(&field.kind, &Slot::field(field))? else {
                        return None;
                    };
                    bits |= field.kind.format().pattern(raw)? << field.low_bit;
                }
                Some(Datum::Integer(bits.into()))
            }
            (_, Base::Bool) => Some(Datum::Integer(self.0.bool().into())),
            (_, Base::Integer { .. }) if kind.scaled_by_register => self.scaled(kind, slot),
            (_, Base::Integer { .. }) => {
                let (low, high) = kind.raw_limits();
                Some(Datum::Integer(self.0.i128(low..=high.max(low))))
            }
            (_, Base::F16 | Base::F32 | Base::F64) => slot.nearest(self.float(kind)).ok(),
            (_, Base::Time(layout)) => Some(Datum::Time(self.moment(layout))),
            (_, Base::String { .. }) => {
                let letters = (0..self.0.usize(1..=slot.size())).map(|_| self.0.alphanumeric());
                name(&letters.collect::<String>()).ok()
            }
            (_, Base::Bytes { .. } | Base::Ipv4 | Base::Mac) => Some(Datum::Bytes(
                (0..slot.size()).map(|_| self.0.u8(..)).collect(),
            )),
        }
    }

    /// Within its limits if it has both, and else anything that the type holds.
    fn scaled(&mut self, kind: &ValueType, slot: &Slot<'_>) -> Option<Datum> {
        if kind.max.is_some() && self.0.bool() {
            return slot.nearest(self.float(kind)).ok();
        }
        let bytes: Vec<_> = (0..slot.size()).map(|_| self.0.u8(..)).collect();
        slot.decode(&bytes).ok()
    }

    /// With two decimals where the range has room for them, as a device would report.
    fn float(&mut self, kind: &ValueType) -> f64 {
        let (low, high) = match (kind.min, kind.max) {
            (Some(min), Some(max)) => (min.to_f64(), max.to_f64()),
            (Some(min), None) => (min.to_f64(), min.to_f64() + FLOAT_REACH),
            (None, Some(max)) => (max.to_f64() - FLOAT_REACH, max.to_f64()),
            (None, None) => (-FLOAT_REACH, FLOAT_REACH),
        };
        let value = low + self.0.f64() * (high - low);
        if high - low < 1.0 {
            return value;
        }
        (value * 100.0).round() / 100.0
    }

    fn moment(&mut self, layout: TimeLayout) -> Moment {
        let (random, mut moment) = (&mut self.0, Moment::new((0, 0, 0), (0, 0, 0)));
        if layout.kind() != TimeKind::Time {
            moment.year = random.u16(2001..=2037);
            (moment.month, moment.day) = (random.u8(1..=12), random.u8(1..=28));
        }
        if layout.kind() != TimeKind::Date {
            (moment.hour, moment.minute) = (random.u8(..24), random.u8(..60));
        }
        if layout.has_seconds() {
            moment.second = random.u8(..60);
        }
        moment
    }
}
