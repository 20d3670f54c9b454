//! Why a value was refused.

use core::fmt;

use super::kind::{Kind, Limits, Shape};
use super::text::{List, show_decimal, show_hex};
use crate::codec::{Moment, Resolution, Row, TimeKind, TimeLayout};

/// The most choices that a message lists.
const MOST_LISTED: usize = 16;

/// A value that its type does not allow.
#[derive(Clone, Copy, PartialEq)]
pub struct ValueError {
    kind: &'static Kind,
    problem: Problem,
}

/// What is wrong with a value. Making one takes no arithmetic, which a firmware would have to link.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Problem {
    /// This value is outside the limits.
    OutOfRange(f64),
    /// So is the value of a raw integer, given by its low 64 bits and whether it is negative.
    RawOutOfRange(u64, bool),
    /// It is NaN or infinite.
    NotFinite,
    /// It lies between two steps. This is the low 64 bits of the raw number of the lower.
    BetweenSteps(u64),
    /// It is no multiple of the step that its scale register gives.
    OffStep(Resolution),
    /// The enum has no such raw number.
    Undocumented(i64),
    /// The number is that of the special value with this name.
    Special(&'static str),
    /// The number reads as this name, which is written as another.
    OnlyRead(&'static str),
    /// It would be stored as a marker for "no value".
    MeansMissing,
    /// A member of a group that is to be written has no value.
    NoValue,
    /// It is for the unit id, and is no whole number from 0 to 255.
    NoUnitId,
    /// It needs more bits than there are.
    DoesNotFit,
    /// This pattern has a digit above 9.
    BadBcd(u64),
    /// Its scale register holds this number, which is no scale.
    BadScale(i32),
    /// Its scale register holds a marker for "no value".
    NoScale,
    /// It has more bytes than fit.
    TooLong {
        /// How many fit.
        limit: usize,
    },
    /// A string has a NUL inside.
    HoldsNul,
    /// The calendar or the clock does not have this.
    NoSuchTime(Moment, TimeKind),
    /// The layout cannot hold its year or its seconds.
    TimeDoesNotFit(Moment),
    /// This many bytes came, and are no date or time.
    BadTime([u8; TimeLayout::MAX_BYTES], u8),
    /// The text is no value of the type.
    Unreadable,
    /// It is a value of another type.
    WrongType,
}

impl Problem {
    pub(super) const fn raw_out_of_range(raw: i128) -> Self {
        if matches!(raw >> 64, 0 | -1) {
            Self::RawOutOfRange(raw as u64, raw < 0)
        } else {
            Self::DoesNotFit
        }
    }

    pub(super) fn bad_time(bytes: &[u8]) -> Self {
        let mut kept = [0; TimeLayout::MAX_BYTES];
        kept.iter_mut()
            .zip(bytes)
            .for_each(|(place, byte)| *place = *byte);
        Self::BadTime(kept, bytes.len().min(kept.len()) as u8)
    }
}

impl ValueError {
    pub(crate) const fn new(kind: &'static Kind, problem: Problem) -> Self {
        Self { kind, problem }
    }

    /// The type whose rule was broken. For a register of fields, that of the field.
    #[doc(hidden)]
    pub const fn value_kind(&self) -> &'static Kind {
        self.kind
    }

    #[doc(hidden)]
    pub const fn problem(&self) -> Problem {
        self.problem
    }

    fn show_limits(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = self.kind;
        f.write_str(" is outside ")?;
        match (kind.limits, kind.value_range()) {
            (Limits::Raw(..), _) => {
                let (low, high) = kind.raw_of_least_and_greatest();
                kind.show_number(low, f)?;
                f.write_str(" to ")?;
                kind.show_number(high, f)?;
            }
            (Limits::Value(..), (low, high)) => write!(f, "{low:?} to {high:?}")?,
        }
        kind.show_unit(f)
    }

    fn show_choices(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = self.kind.names();
        f.write_str(match self.kind.shape {
            _ if names.is_empty() => return Ok(()),
            Shape::Number(_) => "; expected a number or one of: ",
            _ => "; expected one of: ",
        })?;
        let mut list = List::new(f);
        for (index, (_, name)) in names.iter().enumerate().take(MOST_LISTED + 1) {
            list.next()?
                .write_str(if index < MOST_LISTED { name } else { "..." })?;
        }
        Ok(())
    }

    fn show_steps(&self, bits: u64, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = self.kind;
        let below = if kind.raw_range().0 < 0 {
            i128::from(bits as i64)
        } else {
            bits.into()
        };
        f.write_str("it falls between the steps ")?;
        kind.show_number(below, f)?;
        f.write_str(" and ")?;
        kind.show_number(below + kind.scale.factor().numerator().signum(), f)?;
        kind.show_unit(f)
    }
}

impl fmt::Display for ValueError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = self.kind;
        write!(f, "invalid {}: ", kind.name)?;
        match self.problem {
            Problem::OutOfRange(value) => {
                write!(f, "{value}")?;
                self.show_limits(f)
            }
            Problem::RawOutOfRange(low, negative) => {
                let raw = i128::from(low) - (i128::from(negative) << 64);
                match kind.shape {
                    Shape::Version(_) => kind.show_number(raw, f)?,
                    _ => write!(f, "{}", kind.scale.value(raw))?,
                }
                self.show_limits(f)
            }
            Problem::NotFinite => f.write_str("not a finite number"),
            Problem::BetweenSteps(bits) => self.show_steps(bits, f),
            Problem::OffStep(step) => {
                f.write_str("at the present scale it must be a multiple of ")?;
                show_decimal(step.digits.into(), step.exponent, f)?;
                kind.show_unit(f)
            }
            Problem::Undocumented(raw) => {
                kind.show_number(raw.into(), f)?;
                f.write_str(" is not a documented value")?;
                self.show_choices(f)
            }
            Problem::Special(name) => write!(f, "the device takes that number to mean `{name}`"),
            Problem::OnlyRead(name) => write!(f, "that number is only read; write `{name}`"),
            Problem::MeansMissing => f.write_str("the device takes that to mean \"no value\""),
            Problem::NoValue => f.write_str("there is no value to write"),
            Problem::NoUnitId => f.write_str("a unit id is a whole number from 0 to 255"),
            Problem::DoesNotFit => f.write_str("it does not fit its bits"),
            Problem::BadBcd(pattern) => write!(f, "{pattern:#X} is not binary-coded decimal"),
            Problem::BadScale(found) => {
                write!(f, "its scale register holds {found}, which is no scale")
            }
            Problem::NoScale => f.write_str("the scale register holds no value"),
            Problem::TooLong { limit } => write!(f, "longer than {limit} bytes"),
            Problem::HoldsNul => f.write_str("a NUL character would end it early"),
            Problem::NoSuchTime(moment, parts) => {
                moment.write(parts, moment.second != 0, f)?;
                f.write_str(" does not exist")
            }
            Problem::TimeDoesNotFit(moment) => {
                f.write_str("the device cannot hold ")?;
                match kind.shape {
                    Shape::Time(layout) if moment.second != 0 && !layout.has_seconds() => {
                        f.write_str("seconds")
                    }
                    _ => write!(f, "the year {}", moment.year),
                }
            }
            Problem::BadTime(bytes, len) => {
                show_hex(Row::new(&bytes[..len.into()]), ' ', f)?;
                f.write_str(" is no date or time that exists")
            }
            Problem::Unreadable => {
                f.write_str("the text is no value of this type")?;
                self.show_choices(f)
            }
            Problem::WrongType => f.write_str("the value is of another type"),
        }
    }
}

impl fmt::Debug for ValueError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ValueError({self})")
    }
}

impl core::error::Error for ValueError {}

crate::__defmt_by_display!([] ValueError);
