//! A row's scale, from whichever columns have one, and the scaling that only its prose mentions.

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
        for (role, factor) in [
            (Role::Scale, self.habits.factor),
            (Role::Divisor, Some(Factor::Divide)),
        ] {
            if let Some(text) = self.value(role) {
                if role == Role::Scale && regex!(r"(?i)^\w+_sf$").is_match(&text) {
                    point.scale_register = Some(snake_case(&text));
                    continue;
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
        if let (Some(one), Some(other)) = (by_column, in_unit)
            && one != other
        {
            return Err(format!("it has two scales, {one:?} and {other:?} in its unit").into());
        }
        point.meaning.scale = by_column.or(in_unit);
        Ok(())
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

    pub(super) fn mind_scale_in_text(&mut self, point: &Point, texts: &[String]) {
        let mentions = |text: &String| {
            let by_number = regex!(
                r"(?i)\b0[.,]0*1\s?[a-z°℃%]|(\bx|[*/]|\bby|除以|乘以)\s?10+\b|10+\s*倍|(scale|factor|gain|resolution|精度|系数|分辨率)\W{0,3}(0[.,]0*1|10+)\b"
            );
            let by_word = regex!(r"(?i)tenths|hundredths|decimal places?|位小数");
            (text.contains('0') && by_number.is_match(text)) || by_word.is_match(text)
        };
        if point.meaning.scale.is_none()
            && point.scale_register.is_none()
            && texts.iter().any(mentions)
        {
            self.warn("its text seems to mention a scale, which is not applied");
        }
    }

    pub(super) fn mind_offset_in_text(&mut self, point: &Point, texts: &[String]) {
        let mention = regex!(
            r"(?i)(\b(offset|bias)( of| by| is)?[\s:=]{1,3}|(偏移量?|偏置)[\s:=为]{0,3})[-+]?[1-9]\d|\b(subtract|minus)\s*[1-9]|减去?\s*[1-9]\d|(\b(value|raw|reading|data)|值)\s*[-+]\s*[1-9]\d"
        );
        if point.meaning.offset.is_none() && texts.iter().any(|text| mention.is_match(text)) {
            self.warn("its text seems to mention an offset, which is not applied");
        }
    }
}
