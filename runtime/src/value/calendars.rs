//! Dates and times to and from `chrono` and `jiff`. Fractions of a second are dropped.

use super::{Date, DateTime, Problem, Time, UtcDateTime, Value, ValueError};

/// The other type has no such value: 24:00, or a year that ours lacks.
fn does_not_fit<V: Value>() -> ValueError {
    V::VALUE_KIND.error(Problem::DoesNotFit)
}

fn date(year: i32, month: u8, day: u8) -> Result<Date, ValueError> {
    Date::new(
        year.try_into().map_err(|_| does_not_fit::<Date>())?,
        month,
        day,
    )
}

fn date_time(date: Date, time: Time) -> Result<DateTime, ValueError> {
    DateTime::new(
        date.year(),
        date.month(),
        date.day(),
        time.hour(),
        time.minute(),
        time.second(),
    )
}

fn instant(seconds: i64) -> Result<UtcDateTime, ValueError> {
    seconds
        .try_into()
        .map(UtcDateTime::from_unix)
        .map_err(|_| does_not_fit::<UtcDateTime>())
}

/// Each of our types with the other crate's, the way there and the way back.
macro_rules! conversions {
    ($($ours:ty, $theirs:ty, $there:expr, $back:expr;)*) => {$(
        impl TryFrom<$ours> for $theirs {
            type Error = ValueError;

            fn try_from(value: $ours) -> Result<Self, ValueError> {
                let there: fn($ours) -> Option<Self> = $there;
                there(value).ok_or(does_not_fit::<$ours>())
            }
        }

        impl TryFrom<$theirs> for $ours {
            type Error = ValueError;

            fn try_from(value: $theirs) -> Result<Self, ValueError> {
                let back: fn($theirs) -> Result<Self, ValueError> = $back;
                back(value)
            }
        }
    )*};
}

#[cfg(feature = "chrono")]
use chrono::{Datelike as _, Timelike as _};

#[cfg(feature = "chrono")]
conversions! {
    Date, chrono::NaiveDate,
        |day| Self::from_ymd_opt(day.year().into(), day.month().into(), day.day().into()),
        |day| date(day.year(), day.month() as u8, day.day() as u8);
    Time, chrono::NaiveTime,
        |time| Self::from_hms_opt(time.hour().into(), time.minute().into(), time.second().into()),
        |time| Self::with_seconds(time.hour() as u8, time.minute() as u8, time.second() as u8);
    DateTime, chrono::NaiveDateTime,
        |both| Some(Self::new(both.date().try_into().ok()?, both.time().try_into().ok()?)),
        |both| date_time(both.date().try_into()?, both.time().try_into()?);
    UtcDateTime, chrono::DateTime<chrono::Utc>,
        |utc| Self::from_timestamp(utc.unix().into(), 0),
        |utc| instant(utc.timestamp());
}

#[cfg(feature = "jiff")]
conversions! {
    Date, jiff::civil::Date,
        |day| Self::new(day.year() as i16, day.month() as i8, day.day() as i8).ok(),
        |day| date(day.year().into(), day.month() as u8, day.day() as u8);
    Time, jiff::civil::Time,
        |time| Self::new(time.hour() as i8, time.minute() as i8, time.second() as i8, 0).ok(),
        |time| Self::with_seconds(time.hour() as u8, time.minute() as u8, time.second() as u8);
    DateTime, jiff::civil::DateTime,
        |both| Some(Self::from_parts(both.date().try_into().ok()?, both.time().try_into().ok()?)),
        |both| date_time(both.date().try_into()?, both.time().try_into()?);
    UtcDateTime, jiff::Timestamp,
        |utc| Self::from_second(utc.unix().into()).ok(),
        |utc| instant(utc.as_second());
}
