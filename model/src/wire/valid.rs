//! What may be written.

use super::present::fixed;
use super::slot::power_of_ten;
use super::{Slot, listed};
use crate::model::{Base, Datum, Exact, Shape};

impl Slot<'_> {
    /// Whether the description allows `datum`, and if not, why.
    pub fn check(&self, datum: &Datum) -> Result<(), String> {
        self.check_limits(datum)?;
        if let Datum::Decimal { raw, exponent } = *datum
            && self
                .format
                .pattern(self.steps(datum, raw, exponent)?)
                .is_none()
        {
            let (_, scale) = self.scaled_for(datum).resolution()?;
            let (least, greatest) = self.format.range();
            let range = format!("{} to {}", fixed(scale, least), fixed(scale, greatest));
            let range = self.with_unit(range) + " at the present scale";
            return Err(self.outside(datum, &range));
        }
        self.check_not_missing(datum)
    }

    pub(super) fn check_not_missing(&self, datum: &Datum) -> Result<(), String> {
        if self.is_missing(&self.encode(datum)?) {
            let text = self.text(datum);
            return Err(format!(
                "{text} would be stored as the marker of a missing value"
            ));
        }
        Ok(())
    }

    pub(super) fn check_limits(&self, datum: &Datum) -> Result<(), String> {
        let inside = match *datum {
            Datum::Missing => return Err("a missing value cannot be written".to_owned()),
            Datum::Float(raw) if !raw.is_finite() => {
                return Err(format!("{raw} is not a finite number"));
            }
            Datum::Float(_) if !self.kind.choices().is_empty() => return self.check_choice(datum),
            Datum::Float(raw) => self.float_is_inside(raw),
            Datum::Decimal { raw, exponent } => {
                let value = power_of_ten(exponent)?.value(raw);
                self.kind.min.is_none_or(|min| min <= value)
                    && self.kind.max.is_none_or(|max| value <= max)
            }
            Datum::Integer(raw) => return self.check_integer(raw),
            Datum::Bytes(_) => true,
            Datum::Time(moment) => match self.kind.base {
                Base::Time(layout) if !moment.exists(layout.kind()) => {
                    let (kind, text) = (layout.kind().name(), self.text(datum));
                    return Err(format!("there is no such {kind} as {text}"));
                }
                _ => true,
            },
        };
        if inside {
            return Ok(());
        }
        Err(self.outside(datum, &self.stated_range()))
    }

    /// Compares as stored, so that a limit which the type cannot hold exactly is itself allowed.
    fn float_is_inside(&self, raw: f64) -> bool {
        let stored = |limit: Option<Exact>| limit.map(|limit| self.raw_float(limit.to_f64()));
        let (mut low, mut high) = (stored(self.kind.min), stored(self.kind.max));
        if self.kind.scale.factor() < Exact::integer(0) {
            (low, high) = (high, low);
        }
        low.is_none_or(|low| low <= raw) && high.is_none_or(|high| raw <= high)
    }

    fn check_choice(&self, datum: &Datum) -> Result<(), String> {
        let number = self.digits(datum);
        match self.choice_of(datum) {
            Some(choice) if self.code(datum) == Some(choice.raw) => Ok(()),
            Some(choice) => Err(format!(
                "{number} reads as `{}`, but is never written; give that name, which is stored as {}",
                choice.name,
                self.digits(&self.choice_datum(choice.raw))
            )),
            None => Err(format!(
                "{number} is not a documented value; expected one of: {}",
                listed(self.kind.choices().iter().map(|choice| &*choice.name))
            )),
        }
    }

    fn check_integer(&self, raw: i128) -> Result<(), String> {
        let (choices, datum) = (self.kind.choices(), Datum::Integer(raw));
        if matches!(self.kind.shape, Shape::Enum(_)) || self.choice_of(&datum).is_some() {
            return self.check_choice(&datum);
        }
        let names = listed(choices.iter().map(|choice| choice.name.as_str()));
        let (low, high) = self.kind.raw_limits();
        match &self.kind.shape {
            _ if self.kind.base == Base::Bool => Ok(()),
            Shape::Flags(_) | Shape::Fields(_) => self.check_fields(&Datum::Integer(raw), u64::MAX),
            _ if (low..=high).contains(&raw) => Ok(()),
            _ => {
                let scale = self.kind.scale;
                let mut ends = [low, high];
                ends.sort_by_key(|&raw| scale.value(raw));
                let [least, greatest] = ends.map(|raw| fixed(scale, raw));
                let mut range = self.with_unit(format!("{least} to {greatest}"));
                if !choices.is_empty() {
                    range = format!("{range}, or {names}");
                }
                Err(self.outside(&Datum::Integer(raw), &range))
            }
        }
    }

    fn stated_range(&self) -> String {
        self.with_unit(match (self.kind.min, self.kind.max) {
            (Some(min), Some(max)) => format!("{min} to {max}"),
            (Some(min), None) => format!("at least {min}"),
            (None, Some(max)) => format!("at most {max}"),
            (None, None) => "any number".to_owned(),
        })
    }

    fn outside(&self, datum: &Datum, range: &str) -> String {
        format!("{} is out of range: {range}", self.number_text(datum))
    }
}
