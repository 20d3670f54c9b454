//! Dates and times of day, and their ISO 8601 text.

use core::fmt;

const SECONDS_A_DAY: u32 = 86_400;

/// Which parts of a [`Moment`] a type has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TimeKind {
    /// A date and a time of day.
    DateTime,
    /// A date.
    Date,
    /// A time of day, which may be 24:00.
    Time,
}

impl TimeKind {
    /// The type's name in a description.
    pub const fn name(self) -> &'static str {
        match self {
            Self::DateTime => "datetime",
            Self::Date => "date",
            Self::Time => "time",
        }
    }
}

/// A date, a time of day, or both. The parts that it lacks are zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs, reason = "the fields are the calendar's")]
pub struct Moment {
    pub year: u16,
    pub month: u8,
    pub day: u8,
    pub hour: u8,
    pub minute: u8,
    pub second: u8,
}

const fn days_in_month(year: u16, month: u8) -> u8 {
    match month {
        2 if year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        1..=12 => 31,
        _ => 0,
    }
}

const fn days_in_year(year: u16) -> u32 {
    337 + days_in_month(year, 2) as u32
}

impl Moment {
    /// From a year, month and day, and an hour, minute and second. It may be impossible.
    pub const fn new(
        (year, month, day): (u16, u8, u8),
        (hour, minute, second): (u8, u8, u8),
    ) -> Self {
        Self {
            year,
            month,
            day,
            hour,
            minute,
            second,
        }
    }

    /// Whether the calendar and the clock have it.
    pub const fn exists(self, kind: TimeKind) -> bool {
        let date =
            self.year <= 9999 && self.day >= 1 && self.day <= days_in_month(self.year, self.month);
        let time = self.hour < 24 && self.minute < 60 && self.second < 60;
        match kind {
            TimeKind::DateTime => date && time,
            TimeKind::Date => date,
            TimeKind::Time => time || matches!((self.hour, self.minute, self.second), (24, 0, 0)),
        }
    }

    /// The moment in UTC that is `seconds` after the start of 1970.
    pub const fn from_unix(seconds: u32) -> Self {
        let (mut days, rest) = (seconds / SECONDS_A_DAY, seconds % SECONDS_A_DAY);
        let (mut year, mut month) = (1970, 1);
        while days >= days_in_year(year) {
            days -= days_in_year(year);
            year += 1;
        }
        while days >= days_in_month(year, month) as u32 {
            days -= days_in_month(year, month) as u32;
            month += 1;
        }
        let time = (
            (rest / 3600) as u8,
            (rest / 60 % 60) as u8,
            (rest % 60) as u8,
        );
        Self::new((year, month, days as u8 + 1), time)
    }

    /// The reverse of [`from_unix`](Self::from_unix), for a moment that exists; `None` if it is
    /// before 1970 or passes 32 bits.
    pub fn to_unix(self) -> Option<u32> {
        let years: u32 = (1970..self.year).map(days_in_year).sum();
        let months: u32 = (1..self.month)
            .map(|month| u32::from(days_in_month(self.year, month)))
            .sum();
        let days = years + months + u32::from(self.day).checked_sub(1)?;
        let time =
            (u32::from(self.hour) * 60 + u32::from(self.minute)) * 60 + u32::from(self.second);
        days.checked_mul(SECONDS_A_DAY)?
            .checked_add(time)
            .filter(|_| self.year >= 1970)
    }

    /// Reads ISO 8601 with no zone. A space may stand for `T`, and seconds may be left out. The
    /// result may be impossible.
    pub fn parse(text: &str, kind: TimeKind) -> Option<Self> {
        let (date, time) = match kind {
            TimeKind::DateTime => {
                let (date, time) = text.split_once(['T', ' '])?;
                (parse_date(date)?, parse_time(time)?)
            }
            TimeKind::Date => (parse_date(text)?, (0, 0, 0)),
            TimeKind::Time => ((0, 0, 0), parse_time(text)?),
        };
        Some(Self::new(date, time))
    }

    /// Writes ISO 8601 with no zone. A time of day shows its seconds only if `seconds`.
    pub fn write(self, kind: TimeKind, seconds: bool, f: &mut dyn fmt::Write) -> fmt::Result {
        if kind != TimeKind::Time {
            write!(f, "{:04}-{:02}-{:02}", self.year, self.month, self.day)?;
        }
        match kind {
            TimeKind::Date => Ok(()),
            TimeKind::DateTime => {
                write!(f, "T{:02}:{:02}:{:02}", self.hour, self.minute, self.second)
            }
            TimeKind::Time if seconds => {
                write!(f, "{:02}:{:02}:{:02}", self.hour, self.minute, self.second)
            }
            TimeKind::Time => write!(f, "{:02}:{:02}", self.hour, self.minute),
        }
    }
}

fn digits<N: core::str::FromStr>(text: &str, least: usize, most: usize) -> Option<N> {
    let fits =
        (least..=most).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit());
    text.parse().ok().filter(|_| fits)
}

fn parse_date(text: &str) -> Option<(u16, u8, u8)> {
    let (year, rest) = text.split_once('-')?;
    let (month, day) = rest.split_once('-')?;
    Some((
        digits(year, 4, 4)?,
        digits(month, 2, 2)?,
        digits(day, 2, 2)?,
    ))
}

fn parse_time(text: &str) -> Option<(u8, u8, u8)> {
    let (hour, rest) = text.split_once(':')?;
    let (minute, second) = rest.split_once(':').unwrap_or((rest, "00"));
    Some((
        digits(hour, 1, 2)?,
        digits(minute, 2, 2)?,
        digits(second, 2, 2)?,
    ))
}
