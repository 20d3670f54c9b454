//! A row's scale, from whichever columns have one.

use modbind_model::model::{Base, Exact};

use super::{Fault, RowReader};
use crate::draft::{Point, snake_case};
use crate::log::quote;
use crate::options::Factor;
use crate::table::cell::number::{self, ONE, Printed, ZERO};
use crate::table::role::Role;

impl RowReader<'_> {
    pub(super) fn scale(&mut self, point: &mut Point, in_unit: Option<Exact>) -> Result<(), Fault> {
        let mut steps = Vec::new();
        if self.scale_by_ends(point)? {
            return Ok(());
        }
        for (role, factor) in [
            (Role::Scale, self.habits.factor),
            (Role::Divisor, Some(Factor::Divide)),
        ] {
            if let Some(text) = self.value(role) {
                if role == Role::Scale && regex!(r"(?i)^\w+_sf$").is_match(&text) {
                    point.scale_register = Some(snake_case(&text));
                    continue;
                }
                if number::is_known_unit(&text) {
                    point.meaning.unit.get_or_insert(text);
                    continue;
                }
                if self.habits.decimal.is_none() && regex!(r"^[1-9]0{0,2}\.000$").is_match(&text) {
                    self.warn(format!("the point in {} is taken as a decimal mark; --decimal comma says otherwise", quote(&text)));
                }
                let (printed, unit) = number::scale(&text, self.habits.decimal)?;
                point.meaning.unit = point.meaning.unit.take().or(unit);
                steps.extend(self.step(printed, factor)?);
            }
        }

        // Beside a scale, or on a float, decimals are only for display.
        let is_integer = matches!(point.base, Base::Integer { .. });
        if is_integer && !self.habits.has_scales && steps.is_empty() {
            steps.extend(self.step_of_decimals());
        }
        let product = steps
            .iter()
            .try_fold(ONE, |product, step| product.checked_mul(*step));
        let by_column = Some(product.ok_or("its scale has too many digits")?).filter(|s| *s != ONE);
        let mut scales = [by_column, in_unit, point.meaning.scale]
            .into_iter()
            .flatten();
        point.meaning.scale = scales.next();
        match point
            .meaning
            .scale
            .zip(scales.find(|other| Some(*other) != point.meaning.scale))
        {
            Some((one, other)) => Err(format!("it has two scales, {one:?} and {other:?}").into()),
            None => Ok(()),
        }
    }

    /// Applies a raw range and its values, if the row has them and no other scale.
    fn scale_by_ends(&self, point: &mut Point) -> Result<bool, Fault> {
        let roles = [Role::RawMin, Role::RawMax, Role::ScaledMin, Role::ScaledMax];
        let is_linear = match self.value(Role::Scale) {
            Some(text) => text.eq_ignore_ascii_case("linear"),
            None => {
                !self.columns.has(Role::Scale)
                    && roles.iter().any(|role| self.value(*role).is_some())
            }
        };
        if is_linear {
            let [a, b, c, d] = roles.map(|role| {
                number::number(
                    &self.value(role).ok_or("its linear scale lacks an end")?,
                    self.habits.decimal,
                )
            });
            let (scale, offset) =
                number::linear([a?, b?], [c?, d?]).ok_or("its linear scale has an empty range")?;
            point.meaning.set_scale(scale, offset);
        }
        Ok(is_linear)
    }

    /// The size of a step; `None` if it is one. A factor of zero means that there is none.
    pub(super) fn step(
        &mut self,
        printed: Printed,
        factor: Option<Factor>,
    ) -> Result<Option<Exact>, Fault> {
        let step = match (printed, factor) {
            (Printed::Bare(power), Some(Factor::Exponent)) => {
                let power = power
                    .to_integer()
                    .and_then(|power| i32::try_from(power).ok());
                power
                    .and_then(|power| Exact::decimal(1, power))
                    .ok_or("its scale is no power of ten")?
            }
            (Printed::Step(number), _) => number,
            (Printed::Bare(number) | Printed::Times(number), factor) => match factor {
                _ if number == ZERO || number == ONE => ONE,
                Some(Factor::Multiply) => number,
                Some(Factor::Divide) => ONE.checked_div(number).ok_or("its scale is too large")?,
                Some(Factor::Exponent) | None => {
                    let place = &self.origin.place;
                    let reason = format!(
                        "{place} has a factor of {number:?}: is the value the raw number times \
                         that, divided by it, or times ten to that power?"
                    );
                    self.log.ask("--factor multiply|divide|exponent", reason);
                    ONE
                }
            },
        };
        Ok(Some(step).filter(|step| *step != ONE && *step != ZERO))
    }

    /// The step that a number of decimals, or a format such as `FIX2`, stands for.
    fn step_of_decimals(&mut self) -> Option<Exact> {
        let text = self.value(Role::Decimals)?;
        let places = text.strip_prefix("FIX").unwrap_or(&text).parse::<u8>().ok();
        let step = places.and_then(|places| Exact::decimal(1, -i32::from(places)));
        if step.is_none() {
            self.warn(format!(
                "{} is no number of decimals, so it scales nothing",
                quote(&text)
            ));
        }
        step
    }
}
