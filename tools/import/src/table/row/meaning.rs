//! A row's unit, limits and named values.

use modbind_model::model::{Base, Exact};

use super::{Fault, Register, RowReader, add_doc};
use crate::draft::{Meaning, Point};
use crate::log::quote;
use crate::options::Limits;
use crate::table::cell::number::{self, ONE, ZERO};
use crate::table::cell::values::{Listed, listed};
use crate::table::cell::{keywords, plain, types};
use crate::table::role::Role;

/// Anything longer in the unit column is a remark.
const LONGEST_UNIT: usize = 20;

impl RowReader<'_> {
    pub(super) fn meaning(&mut self, register: &mut Register) -> Result<(), Fault> {
        let point = &mut register.point;
        if point.base.is_bytes() {
            return Ok(());
        }
        let mut list = None;
        let in_unit = self.unit(point, &mut list)?;
        self.scale(point, in_unit)?;
        self.mind_scale_in_text(point, &register.texts);
        let offset = self
            .value(Role::Offset)
            .map(|text| number::number(&text, self.habits.decimal));
        point.meaning.offset = offset.transpose()?.filter(|offset| *offset != ZERO);
        self.mind_offset_in_text(point, &register.texts);
        for column in self.columns.all(Role::Values) {
            self.values(point, &plain(self.row.cell(column)), &mut list);
        }
        if list.is_none() && !point.meaning.is_quantity() {
            // Prose needs two entries before it counts as a list.
            list = register
                .texts
                .iter()
                .skip(1)
                .filter_map(|text| listed(text))
                .find(|list| match list {
                    Listed::Values(choices) => choices.len() > 1,
                    Listed::Bits(fields) => fields.len() > 1,
                });
        }
        self.limits(point);
        self.mind_decimals_in_range(point);
        match list {
            Some(Listed::Values(choices)) => {
                point.meaning.choices = choices;
                point.meaning.is_enum = is_enum(&point.meaning);
            }
            Some(Listed::Bits(fields)) => point.fields = fields,
            None => {}
        }
        let marker = self.parsed(Role::Missing, |text| {
            number::number(text, None).ok()?.to_integer()
        })?;
        point
            .missing
            .extend(marker.map(|marker| marker.to_string()));
        Ok(())
    }

    /// Reads the unit column, and gives the scale that is in it.
    fn unit(
        &mut self,
        point: &mut Point,
        list: &mut Option<Listed>,
    ) -> Result<Option<Exact>, Fault> {
        let Some(text) = self.value(Role::Unit) else {
            return Ok(None);
        };
        let is_list = text.contains([':', '=']) || text.contains(" - ");
        let is_range = number::range(&text, self.habits.decimal).is_some();
        if (is_list || is_range) && !number::only_looks_listed(&text) {
            self.values(point, &text, list);
            return Ok(None);
        }
        let (printed, unit) = number::unit(&text, self.habits.decimal)?;
        match unit {
            Some(unit) if unit.chars().count() > LONGEST_UNIT => add_doc(point, &text),
            unit => point.meaning.unit = unit,
        }
        Ok(match printed {
            Some(printed) => self.step(printed, self.options.factor)?,
            None => None,
        })
    }

    /// Reads a cell that holds a range or a list. Any other text joins the doc.
    fn values(&mut self, point: &mut Point, text: &str, list: &mut Option<Listed>) {
        let meaning = &mut point.meaning;
        if let Some(range) = number::range(text, self.habits.decimal) {
            match (&meaning.unit, range.unit) {
                (Some(unit), Some(other))
                    if !unit.to_lowercase().starts_with(&other.to_lowercase()) =>
                {
                    add_doc(point, text);
                }
                (_, unit) => {
                    meaning.unit = meaning.unit.take().or(unit);
                    (meaning.min, meaning.max) = (Some(range.min), Some(range.max));
                }
            }
        } else if let Some(found) = listed(text).filter(|_| list.is_none()) {
            *list = Some(found);
        } else if !text.is_empty()
            && keywords::access(text).is_none()
            && types::parse(text).is_none()
        {
            if point.access.writable() {
                self.warn("its values are no range or list that is understood, so they do not limit writes");
            }
            add_doc(point, text);
        }
    }

    fn limits(&mut self, point: &mut Point) {
        let [min, max, default] =
            [Role::Min, Role::Max, Role::Default].map(|r| self.limit(point, r));
        let meaning = &mut point.meaning;
        (meaning.min, meaning.max) = (min.or(meaning.min), max.or(meaning.max));
        point.default = default;
        if (meaning.min, meaning.max) == (Some(ZERO), Some(ZERO)) {
            (meaning.min, meaning.max) = (None, None);
        }
        let (scale, offset) = (meaning.scale.unwrap_or(ONE), meaning.offset.unwrap_or(ZERO));
        if self.options.limits == Limits::Raw {
            for number in [&mut meaning.min, &mut meaning.max, &mut point.default] {
                *number = number.and_then(|raw| raw.checked_mul(scale)?.checked_add(offset));
            }
            if scale < ZERO {
                (meaning.min, meaning.max) = (meaning.max, meaning.min);
            }
        } else if scale != ONE && point.access.writable() && meaning.max.is_some() {
            self.warn("limits are taken as scaled values; --limits raw says otherwise");
        }
        if let (Some(min), Some(max)) = (meaning.min, meaning.max)
            && min > max
        {
            (meaning.min, meaning.max) = (None, None);
            self.remark(
                point,
                format!("min {min:?} and max {max:?} are dropped: min is the greater"),
            );
        }
    }

    /// Drives print `0.00~50.00Hz` for a register that counts hundredths, and no other scale.
    fn mind_decimals_in_range(&mut self, point: &mut Point) {
        let is_integer = matches!(point.base, Base::Integer { .. });
        let is_stated = [Role::Scale, Role::Divisor, Role::Decimals]
            .iter()
            .any(|role| self.value(*role).is_some());
        if !is_integer || is_stated || point.meaning.scale.is_some() {
            return;
        }
        let has_decimals = |text: &String| {
            number::range(text, self.habits.decimal).is_some()
                && regex!(r"\d(\.\d|,\d\d?\b)").is_match(text)
                && !regex!(r"^\[\s*[-+]?\d+,\d+\s*\]").is_match(text)
        };
        if let Some(text) = self.value(Role::Values).filter(has_decimals) {
            self.warn(
                "its range has decimals but it has no scale, so the value is raw and has no unit",
            );
            let remark = format!("range {} suggests a scale", quote(&text));
            point.remarks.push(remark);
            point.meaning.unit = None;
            point.default = None;
        }
    }

    fn limit(&mut self, point: &mut Point, role: Role) -> Option<Exact> {
        let text = self.value(role)?;
        let bare = point
            .meaning
            .unit
            .as_deref()
            .and_then(|unit| text.strip_suffix(unit));
        let read = number::number(bare.unwrap_or(&text).trim(), self.habits.decimal);
        if let Err(cause) = &read {
            self.remark(
                point,
                format!("{} {} is dropped: {cause}", role.name(), quote(&text)),
            );
        }
        read.ok()
    }

    pub(super) fn remark(&mut self, point: &mut Point, text: String) {
        self.warn(&text);
        point.remarks.push(text);
    }
}

/// Whether the listed values are all there are, and not exceptions such as "0: off" in a delay.
fn is_enum(meaning: &Meaning) -> bool {
    let listed = meaning.choices.len() as i128;
    let size = meaning
        .min
        .zip(meaning.max)
        .and_then(|(min, max)| max.checked_sub(min));
    // A range as wide as a type only repeats the type.
    let size = size
        .map(|size| size.floor().saturating_add(1))
        .filter(|size| *size < 0x7FFF && *size != 256);
    !meaning.is_quantity() && size.map_or(listed > 1, |size| listed * 2 > size)
}
