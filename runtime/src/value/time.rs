//! Dates and times. One that exists is checked again when it is written, against what the device
//! can hold: its years, and whether it has seconds.

use core::cmp::Ordering;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::str::FromStr;

use super::{Codec, Kind, Problem, Shape, State, Stored, Value, ValueError, padded};
use crate::codec::{Moment, TimeKind, TimeLayout};

/// A day of the calendar. Its text is `2026-12-21`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date(pub(super) Moment);

/// A time of day, from 00:00 to 24:00. Its text is `21:30`, or `21:30:45` if it has seconds.
#[derive(Clone, Copy)]
pub struct Time(pub(super) Moment, bool);

/// A date and a time as a device's clock shows them, in no zone. Its text is `2026-12-21T14:30:45`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DateTime(pub(super) Moment);

/// An instant that a device counts in seconds since 1970. Its text is `2026-01-01T00:00:00Z`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct UtcDateTime(u32);

const fn existing(
    moment: Moment,
    parts: TimeKind,
    kind: &'static Kind,
) -> Result<Moment, ValueError> {
    if moment.exists(parts) {
        Ok(moment)
    } else {
        Err(kind.error(Problem::NoSuchTime(moment, parts)))
    }
}

impl Date {
    /// Checks a date. In a `const`, wrap the call in [`constant!`](crate::constant).
    ///
    /// # Errors
    /// If the calendar does not have it.
    pub const fn new(year: u16, month: u8, day: u8) -> Result<Self, ValueError> {
        match existing(
            Moment::new((year, month, day), (0, 0, 0)),
            TimeKind::Date,
            Self::VALUE_KIND,
        ) {
            Ok(moment) => Ok(Self(moment)),
            Err(error) => Err(error),
        }
    }

    /// The year, in full.
    #[must_use]
    pub const fn year(self) -> u16 {
        self.0.year
    }

    /// The month, from 1.
    #[must_use]
    pub const fn month(self) -> u8 {
        self.0.month
    }

    /// The day of the month, from 1.
    #[must_use]
    pub const fn day(self) -> u8 {
        self.0.day
    }
}

impl Time {
    /// Checks a time with no seconds. In a `const`, wrap the call in [`constant!`](crate::constant).
    ///
    /// # Errors
    /// If it is not 00:00 to 24:00.
    pub const fn new(hour: u8, minute: u8) -> Result<Self, ValueError> {
        match Self::with_seconds(hour, minute, 0) {
            Ok(time) => Ok(Self(time.0, false)),
            Err(error) => Err(error),
        }
    }

    /// The same, with seconds.
    ///
    /// # Errors
    /// If it is not 00:00:00 to 24:00:00.
    pub const fn with_seconds(hour: u8, minute: u8, second: u8) -> Result<Self, ValueError> {
        match existing(
            Moment::new((0, 0, 0), (hour, minute, second)),
            TimeKind::Time,
            Self::VALUE_KIND,
        ) {
            Ok(moment) => Ok(Self(moment, true)),
            Err(error) => Err(error),
        }
    }

    /// The hour, 0 to 24.
    #[must_use]
    pub const fn hour(self) -> u8 {
        self.0.hour
    }

    /// The minute.
    #[must_use]
    pub const fn minute(self) -> u8 {
        self.0.minute
    }

    /// The second.
    #[must_use]
    pub const fn second(self) -> u8 {
        self.0.second
    }
}

impl DateTime {
    /// Checks a date and a time. In a `const`, wrap the call in [`constant!`](crate::constant).
    ///
    /// # Errors
    /// If the calendar or the clock does not have them.
    pub const fn new(
        year: u16,
        month: u8,
        day: u8,
        hour: u8,
        minute: u8,
        second: u8,
    ) -> Result<Self, ValueError> {
        match existing(
            Moment::new((year, month, day), (hour, minute, second)),
            TimeKind::DateTime,
            Self::VALUE_KIND,
        ) {
            Ok(moment) => Ok(Self(moment)),
            Err(error) => Err(error),
        }
    }

    /// The date.
    #[must_use]
    pub const fn date(self) -> Date {
        Date(Moment::new(
            (self.0.year, self.0.month, self.0.day),
            (0, 0, 0),
        ))
    }

    /// The time of day.
    #[must_use]
    pub const fn time(self) -> Time {
        Time(
            Moment::new((0, 0, 0), (self.0.hour, self.0.minute, self.0.second)),
            true,
        )
    }
}

impl UtcDateTime {
    /// The instant that is `seconds` after the start of 1970.
    #[must_use]
    pub const fn from_unix(seconds: u32) -> Self {
        Self(seconds)
    }

    /// The seconds since the start of 1970.
    #[must_use]
    pub const fn unix(self) -> u32 {
        self.0
    }

    /// The instant at which a clock in UTC shows `utc`.
    ///
    /// # Errors
    /// If it is before 1970, or after 7 February 2106.
    pub fn new(utc: DateTime) -> Result<Self, ValueError> {
        utc.0
            .to_unix()
            .map(Self)
            .ok_or(Self::VALUE_KIND.error(Problem::TimeDoesNotFit(utc.0)))
    }

    /// What a clock in UTC shows.
    #[must_use]
    pub const fn date_time(self) -> DateTime {
        DateTime(Moment::from_unix(self.0))
    }
}

fn parse(text: &str, parts: TimeKind, kind: &'static Kind) -> Result<Moment, ValueError> {
    existing(
        Moment::parse(text.trim(), parts).ok_or(kind.error(Problem::Unreadable))?,
        parts,
        kind,
    )
}

fn has_seconds(codec: Codec) -> bool {
    matches!(codec.kind.shape, Shape::Time(layout) if layout.has_seconds())
}

/// Their layout is the point's, not the type's, so they go by the kind in the codec.
macro_rules! times {
    ($($name:ident, $called:literal, $from:expr, $to:expr, $parse:expr, $show:expr;)*) => {$(
        impl Value for $name {
            const VALUE_KIND: &'static Kind = &Kind::new($called);

            type Storage = [u8; TimeLayout::MAX_BYTES];

            fn validate(stored: &Stored<'_>, error: &mut Option<ValueError>) {
                if stored.state == State::Present {
                    *error = error.or(stored.codec.decode_time(stored.bytes).err());
                }
            }

            fn decode(stored: &Stored<'_>) -> Self {
                $from(stored.codec.decode_time(stored.bytes).unwrap_or_default(), stored.codec)
            }

            fn encode(self, codec: Codec, out: &mut [u8]) -> Result<(), ValueError> {
                codec.store_time($to(self), out)
            }
        }

        impl FromStr for $name {
            type Err = ValueError;

            fn from_str(text: &str) -> Result<Self, ValueError> {
                $parse(text)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                padded(f, |f| $show(*self, f))
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }

        crate::__defmt_by_display!([] $name);
    )*};
}

times! {
    Date, "date",
        |moment, _| Self(moment),
        |date: Self| date.0,
        |text| parse(text, TimeKind::Date, Self::VALUE_KIND).map(Self),
        |date: Self, f| date.0.write(TimeKind::Date, false, f);
    Time, "time",
        |moment, codec| Self(moment, has_seconds(codec)),
        |time: Self| time.0,
        |text: &str| Ok(Self(parse(text, TimeKind::Time, Self::VALUE_KIND)?, text.matches(':').count() > 1)),
        |time: Self, f| time.0.write(TimeKind::Time, time.1, f);
    DateTime, "date and time",
        |moment, _| Self(moment),
        |both: Self| both.0,
        |text| parse(text, TimeKind::DateTime, Self::VALUE_KIND).map(Self),
        |both: Self, f| both.0.write(TimeKind::DateTime, true, f);
    UtcDateTime, "date and time",
        |moment: Moment, _| Self(moment.to_unix().unwrap_or(0)),
        |instant: Self| instant.date_time().0,
        |text: &str| Self::new(text.trim().strip_suffix('Z').unwrap_or(text).parse()?),
        |instant: Self, f| TimeLayout::Unix.write(instant.date_time().0, f);
}

impl PartialEq for Time {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl Eq for Time {}

impl PartialOrd for Time {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Time {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

impl Hash for Time {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}
