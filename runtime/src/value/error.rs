use core::fmt;

use super::kind::{Kind, Limits};

/// A value that its type does not allow.
#[derive(Clone, Copy, PartialEq)]
pub struct ValueError {
    kind: &'static Kind,
    problem: Problem,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Problem {
    OutOfRange(f64),
    NotFinite,
    /// Holds the low 64 bits of the raw number of the lower step.
    BetweenSteps(u64),
    Undocumented(i64),
    /// The number is that of the special value with this name.
    Special(&'static str),
    MeansMissing,
    DoesNotFit,
    BadBcd(u64),
    TooLong {
        limit: usize,
    },
    HoldsNul,
    Unreadable,
}

impl ValueError {
    pub(crate) const fn new(kind: &'static Kind, problem: Problem) -> Self {
        Self { kind, problem }
    }

    fn fmt_range(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = self.kind;
        match kind.limits {
            Limits::Raw(..) => {
                let (low, high) = kind.raw_of_least_and_greatest();
                kind.fmt_bare_number(low, f)?;
                f.write_str(" to ")?;
                kind.fmt_bare_number(high, f)?;
            }
            Limits::Value(low, high) => write!(f, "{low:?} to {high:?}")?,
        }
        kind.fmt_unit(f)
    }
}

impl fmt::Display for ValueError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = self.kind;
        write!(f, "invalid {}: ", kind.name)?;
        match self.problem {
            Problem::OutOfRange(value) => {
                write!(f, "{value} is outside ")?;
                self.fmt_range(f)
            }
            Problem::NotFinite => f.write_str("not a finite number"),
            Problem::BetweenSteps(bits) => {
                let below = if kind.raw_range().0 < 0 {
                    i128::from(bits as i64)
                } else {
                    bits.into()
                };
                f.write_str("it falls between the steps ")?;
                kind.fmt_bare_number(below, f)?;
                f.write_str(" and ")?;
                kind.fmt_bare_number(below + kind.scale.factor().numerator().signum(), f)?;
                kind.fmt_unit(f)
            }
            Problem::Undocumented(raw) => write!(f, "{raw} is not a documented value"),
            Problem::Special(name) => write!(f, "the device takes that number to mean `{name}`"),
            Problem::MeansMissing => f.write_str("the device takes that to mean \"no value\""),
            Problem::DoesNotFit => f.write_str("it does not fit its bits"),
            Problem::BadBcd(pattern) => write!(f, "{pattern:#X} is not binary-coded decimal"),
            Problem::TooLong { limit } => write!(f, "longer than {limit} bytes"),
            Problem::HoldsNul => f.write_str("a NUL character would end it early"),
            Problem::Unreadable => f.write_str("the text is no value of this type"),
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
