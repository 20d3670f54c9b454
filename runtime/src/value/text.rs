//! Values as text, and back.

use core::fmt::{self, Write as _};
use core::str::FromStr;

use super::bits::undescribed;
use super::{Codec, Coded, Field, Kind, Primitive, Problem, RawValue, Shape, ValueError, padded};
use crate::codec::{Exact, Format, Number, Row};

/// `Display` for a type that is one raw integer.
pub fn display<C: Coded>(value: C, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    padded(f, |f| C::KIND.display(value.to_raw().into(), f))
}

/// `FromStr` for a type that is one raw integer.
pub fn parse<C: Coded>(text: &str) -> Result<C, ValueError> {
    C::KIND
        .parse(text)
        .map(|raw| C::from_user(C::Raw::narrow(raw)))
}

impl Kind {
    /// The raw number of a name, a version, or a decimal that is exactly on a step.
    pub fn parse(&'static self, text: &str) -> Result<i128, ValueError> {
        let text = text.trim();
        if let Some(&(raw, _)) = self.names().iter().find(|(_, name)| *name == text) {
            return Ok(raw);
        }
        match self.shape {
            Shape::Version(layout) => {
                let raw = layout
                    .parse(text)
                    .ok_or(self.error(Problem::Unreadable))?
                    .into();
                self.check(raw).map(|()| raw)
            }
            _ => self.raw_of(self.parse_number(text)?),
        }
    }

    /// A number, with or without the unit.
    pub(super) fn parse_number<N: FromStr>(&'static self, text: &str) -> Result<N, ValueError> {
        let text = text.trim();
        let without_unit = text.strip_suffix(self.unit).unwrap_or(text);
        let number = if without_unit.ends_with(char::is_whitespace) {
            without_unit.trim_end().parse()
        } else {
            // The unit may end like a number, as `A` does in `0x1A`.
            text.parse().or_else(|_| without_unit.parse())
        };
        number.map_err(|_| self.error(Problem::Unreadable))
    }

    pub(super) fn show_number(&self, raw: i128, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.shape {
            Shape::Version(layout) => layout.write(raw as u64, f),
            Shape::FloatEnum(_, bits) => {
                let format = Format::unsigned(bits);
                write!(f, "{}", Number::shortest(format.float(raw as u64), format))
            }
            _ => {
                let decimals = f.precision().unwrap_or(self.scale.decimals() as usize);
                write!(f, "{:.decimals$}", self.scale.value(raw))
            }
        }
    }

    pub(crate) fn show_unit(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.unit.is_empty() {
            Ok(())
        } else {
            write!(f, " {}", self.unit)
        }
    }

    /// Shows `raw` as its name, its value and unit, or its flags or fields.
    pub fn display(&self, raw: i128, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.shape, self.name_of(raw)) {
            (_, Some(name)) => f.write_str(name),
            (Shape::Bool, _) => write!(f, "{}", raw != 0),
            (Shape::Enum(_), _) => write!(f, "unknown ({raw})"),
            (Shape::FloatEnum(..), _) => {
                f.write_str("unknown (")?;
                self.show_number(raw, f)?;
                f.write_char(')')
            }
            (Shape::Flags(flags), _) => show_flags(flags, raw as u64, f),
            (Shape::Fields(fields), _) => show_fields(fields, raw as u64, f),
            _ => self.show_number(raw, f).and_then(|()| self.show_unit(f)),
        }
    }

    /// Shows the names of the wide flags that have these numbers.
    pub(super) fn show_wide_flags(
        &self,
        bits: impl Iterator<Item = usize>,
        f: &mut fmt::Formatter<'_>,
    ) -> fmt::Result {
        let mut list = List::new(f);
        for bit in bits {
            match self.name_of(bit as i128) {
                Some(name) => list.next()?.write_str(name)?,
                None => write!(list.next()?, "bit {bit}")?,
            }
        }
        list.finish()
    }
}

impl Codec {
    /// Shows `value` as its Rust type would.
    pub fn display(&self, value: RawValue<'_>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = self.kind;
        match (value, kind.shape) {
            (RawValue::Integer(raw), _) => kind.display(raw, f),
            (RawValue::Float(_), Shape::FloatEnum(..)) => {
                kind.display(self.code(value).unwrap_or(0), f)
            }
            (RawValue::Float(raw), _) => {
                fmt::Display::fmt(&self.number(value).unwrap_or(Number::Float(raw)), f)?;
                kind.show_unit(f)
            }
            (RawValue::Decimal { digits, exponent }, _) => {
                show_decimal(digits, exponent, f)?;
                kind.show_unit(f)
            }
            (RawValue::Time(moment), Shape::Time(layout)) => layout.write(moment, f),
            (RawValue::Time(moment), _) => write!(f, "{moment:?}"),
            (RawValue::Row(row), Shape::Text) => {
                let (mut text, mut len) = ([0; 256], 0);
                for (place, byte) in text
                    .iter_mut()
                    .zip(row.iter().take_while(|&byte| byte != 0))
                {
                    (*place, len) = (byte, len + 1);
                }
                show_text(&text[..len], f)
            }
            (RawValue::Row(row), Shape::Ipv4) => write!(
                f,
                "{}.{}.{}.{}",
                row.get(0),
                row.get(1),
                row.get(2),
                row.get(3)
            ),
            (RawValue::Row(row), Shape::WideFlags(_)) => {
                kind.show_wide_flags(self.flags_in(row), f)
            }
            (RawValue::Row(row), Shape::Mac) => show_hex(row, ':', f),
            (RawValue::Row(row), _) => show_hex(row, ' ', f),
        }
    }
}

pub(super) fn show_decimal(digits: i128, exponent: i16, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let decimals = f
        .precision()
        .unwrap_or(exponent.min(0).unsigned_abs().into());
    match Exact::decimal(digits, exponent.into()) {
        Some(value) => write!(f, "{value:.decimals$}"),
        None => write!(f, "{digits}e{exponent}"),
    }
}

/// Bytes that are not UTF-8 show as `\xNN`.
pub(super) fn show_text(bytes: &[u8], f: &mut fmt::Formatter<'_>) -> fmt::Result {
    for chunk in bytes.utf8_chunks() {
        f.write_str(chunk.valid())?;
        chunk
            .invalid()
            .iter()
            .try_for_each(|byte| write!(f, "\\x{byte:02X}"))?;
    }
    Ok(())
}

pub(super) fn show_hex(row: Row<'_>, separator: char, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    for (index, byte) in row.iter().enumerate() {
        if index > 0 {
            f.write_char(separator)?;
        }
        write!(f, "{byte:02X}")?;
    }
    Ok(())
}

fn show_flags(flags: &[Field], register: u64, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut list = List::new(f);
    for flag in flags.iter().filter(|flag| flag.raw_in(register) == Ok(1)) {
        list.next()?.write_str(flag.name)?;
    }
    undescribed(flags, register).try_for_each(|bit| write!(list.next()?, "bit {bit}"))?;
    list.finish()
}

fn show_fields(fields: &[Field], register: u64, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut list = List::new(f);
    for field in fields {
        let f = list.next()?;
        write!(f, "{}: ", field.name)?;
        match field.raw_in(register) {
            Ok(raw) => field.kind.display(raw, f)?,
            Err(error) => write!(f, "{error}")?,
        }
    }
    undescribed(fields, register).try_for_each(|bit| write!(list.next()?, "bit {bit}"))
}

/// Items with commas between them, or `none`.
pub(crate) struct List<'a, 'f> {
    f: &'a mut fmt::Formatter<'f>,
    is_empty: bool,
}

impl<'a, 'f> List<'a, 'f> {
    pub fn new(f: &'a mut fmt::Formatter<'f>) -> Self {
        Self { f, is_empty: true }
    }

    /// Where to write one more item.
    pub fn next(&mut self) -> Result<&mut fmt::Formatter<'f>, fmt::Error> {
        if !core::mem::take(&mut self.is_empty) {
            self.f.write_str(", ")?;
        }
        Ok(self.f)
    }

    pub fn finish(self) -> fmt::Result {
        self.f.write_str(if self.is_empty { "none" } else { "" })
    }
}
