//! The scale is usable, and `min` and `max` are values that the type can hold.

use modbind_runtime::internal::StepError;

use crate::model::{Base, Exact, Scale, ValueType};
use crate::parse::{Fields, spelling};

pub(super) fn set_scale_and_limits(fields: &Fields<'_>, kind: &mut ValueType) -> Option<()> {
    let before = fields.log.errors();
    let number = |key| fields.read(key, spelling::number);
    let (factor, offset) = (number("scale"), number("offset"));
    (kind.min, kind.max) = (number("min").or(kind.min), number("max").or(kind.max));
    let unreadable = |key, value: Option<Exact>| fields.has(key) && value.is_none();
    if fields.log.errors() > before || unreadable("scale", factor) || unreadable("offset", offset) {
        return None;
    }
    if factor.or(offset).is_some() {
        kind.scale = scale(
            fields,
            factor.unwrap_or(kind.scale.factor()),
            offset.unwrap_or(kind.scale.offset()),
        )?;
    }
    for (key, limit) in [("min", kind.min), ("max", kind.max)] {
        if let Some(fault) = limit.and_then(|limit| fault(kind, limit)) {
            let (place, whose) = if fields.has(key) {
                (key, "")
            } else {
                ("type", "this type's ")
            };
            fields
                .error(place, format!("{whose}`{key}` {}", fault.0))
                .help(fault.1);
        }
    }
    if let (Some(min), Some(max)) = (kind.min, kind.max)
        && min > max
    {
        let (own, other) = if fields.has("min") {
            ("min", "max")
        } else {
            ("max", "min")
        };
        let other = fields.at(if fields.has(other) { other } else { "type" });
        fields
            .error(own, format!("`min` {min:?} is above `max` {max:?}"))
            .also(other, "");
    }
    (fields.log.errors() == before).then_some(())
}

fn scale(fields: &Fields<'_>, factor: Exact, offset: Exact) -> Option<Scale> {
    if factor.numerator() == 0 {
        return fields
            .error(
                "scale",
                "a scale of zero would give every raw number the same value",
            )
            .fail();
    }
    Scale::new(factor, offset).or_else(|| {
        let key = if fields.has("scale") {
            "scale"
        } else {
            "offset"
        };
        fields
            .error(
                key,
                "scale and offset are limited to 18 digits, over a common denominator",
            )
            .fail()
    })
}

/// What is wrong with a limit, and what would fit.
fn fault(kind: &ValueType, limit: Exact) -> Option<(String, String)> {
    if kind.scaled_by_register {
        let negative = limit.numerator() < 0 && kind.format().range().0 == 0;
        return negative.then(|| {
            (
                format!("{limit:?} does not fit the type"),
                format!("{} is never negative", kind.base.name()),
            )
        });
    } else if !matches!(kind.base, Base::Integer { .. }) {
        let raw = kind.scale.undo(limit.to_f64());
        let end = match kind.base {
            Base::F16 if raw.abs() > 65504.0 => "f16 ends at 65504",
            Base::F32 if (raw as f32).is_infinite() => "f32 ends at about 3.4e38",
            _ => return None,
        };
        return Some((format!("{limit:?} does not fit the type"), end.into()));
    }
    let (scale, (least, greatest)) = (kind.scale, kind.format().range());
    let shown = |raw| format!("{:.*}", scale.decimals() as usize, scale.value(raw));
    let fits = |raw| (least..=greatest).contains(&raw);
    match scale.raw(limit) {
        Ok(raw) if fits(raw) => None,
        Err(StepError::Between(below, above)) if fits(below) && fits(above) => Some((
            format!("{limit:?} lies between two steps"),
            format!(
                "the nearest values are {} and {}",
                shown(below),
                shown(above)
            ),
        )),
        _ => {
            let (low, high) = if scale.factor().numerator() < 0 {
                (greatest, least)
            } else {
                (least, greatest)
            };
            let scaled = if scale.is_one() { "" } else { " at this scale" };
            let holds = format!(
                "{} holds {} to {}{scaled}",
                kind.base.name(),
                shown(low),
                shown(high)
            );
            Some((format!("{limit:?} does not fit the type"), holds))
        }
    }
}
