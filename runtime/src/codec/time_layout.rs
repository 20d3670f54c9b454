//! How a date or a time lies in registers.

use core::fmt;

use super::calendar::{Moment, TimeKind};
use super::format::{Encoding, Format, Order};

/// What one byte of a date or a time holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TimeByte {
    /// `YY`, counted from 2000.
    Year,
    /// The first byte of `YYYY`.
    YearHigh,
    /// The second byte of `YYYY`.
    YearLow,
    /// `MM`.
    Month,
    /// `DD`.
    Day,
    /// `hh`.
    Hour,
    /// `mm`.
    Minute,
    /// `ss`.
    Second,
    /// `__`, written as zero.
    Unused,
}

/// The `layout` of a date or a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TimeLayout {
    /// A `u32` of seconds since 1970, in UTC.
    Unix,
    /// A `u16` of minutes since midnight.
    Minutes,
    /// A `u16` whose decimal digits are the hour and the minute.
    Hhmm,
    /// This many bytes, in wire order whatever the word order and the byte order are.
    Bytes([TimeByte; Self::MAX_BYTES], u8),
}

impl TimeLayout {
    /// The most bytes in a layout.
    pub const MAX_BYTES: usize = 16;

    /// The layout of `bytes`, which are whole registers and at most [`Self::MAX_BYTES`].
    pub const fn of(bytes: &[TimeByte]) -> Self {
        let (mut all, mut len) = ([TimeByte::Unused; Self::MAX_BYTES], 0);
        while len < bytes.len() {
            all[len] = bytes[len];
            len += 1;
        }
        Self::Bytes(all, len as u8)
    }

    /// Its bytes; none for the layouts that are one number.
    pub const fn bytes(&self) -> &[TimeByte] {
        match self {
            Self::Bytes(bytes, len) => bytes.split_at(*len as usize).0,
            _ => &[],
        }
    }

    /// How many registers it takes.
    pub const fn words(self) -> u16 {
        match self {
            Self::Unix => 2,
            Self::Minutes | Self::Hhmm => 1,
            Self::Bytes(_, len) => len as u16 / 2,
        }
    }

    const fn has(&self, wanted: TimeByte) -> bool {
        let mut rest = self.bytes();
        while let [byte, tail @ ..] = rest {
            if *byte as u8 == wanted as u8 {
                return true;
            }
            rest = tail;
        }
        false
    }

    /// Whether it holds a date, a time of day or both.
    pub const fn kind(&self) -> TimeKind {
        match (self, self.has(TimeByte::Day), self.has(TimeByte::Hour)) {
            (Self::Unix, ..) | (_, true, true) => TimeKind::DateTime,
            (_, true, false) => TimeKind::Date,
            (_, false, _) => TimeKind::Time,
        }
    }

    /// Whether it holds seconds.
    pub const fn has_seconds(&self) -> bool {
        matches!(self, Self::Unix) || self.has(TimeByte::Second)
    }

    /// The moment in `bytes`; `None` if there is no such date or time.
    pub fn load(&self, format: Format, bytes: &[u8]) -> Option<Moment> {
        let number = || u32::try_from(format.raw(format.load(bytes))?).ok();
        let clock = |number: u32, per_hour| {
            let time = (
                u8::try_from(number / per_hour).ok()?,
                (number % per_hour) as u8,
                0,
            );
            Some(Moment::new((0, 0, 0), time))
        };
        let moment = match self {
            Self::Unix => Moment::from_unix(number()?),
            Self::Minutes => clock(number()?, 60)?,
            Self::Hhmm => clock(number()?, 100)?,
            Self::Bytes(..) => self.load_bytes(format, bytes)?,
        };
        moment.exists(self.kind()).then_some(moment)
    }

    fn load_bytes(&self, format: Format, bytes: &[u8]) -> Option<Moment> {
        let mut moment = Moment::default();
        for (&part, &byte) in self.bytes().iter().zip(bytes) {
            let value = byte_format(format)
                .raw(byte.into())
                .map(|value| value as u8);
            match part {
                TimeByte::Year => moment.year = 2000 + u16::from(value?),
                TimeByte::YearHigh => moment.year += u16::from(value?) * byte_base(format),
                TimeByte::YearLow => moment.year += u16::from(value?),
                TimeByte::Month => moment.month = value?,
                TimeByte::Day => moment.day = value?,
                TimeByte::Hour => moment.hour = value?,
                TimeByte::Minute => moment.minute = value?,
                TimeByte::Second => moment.second = value?,
                TimeByte::Unused => {}
            }
        }
        Some(moment)
    }

    /// Fills `out` with `moment`; `None` unless it would read back the same.
    pub fn store(&self, moment: Moment, format: Format, out: &mut [u8]) -> Option<()> {
        let clock = |per_hour: u32| u32::from(moment.hour) * per_hour + u32::from(moment.minute);
        match self {
            Self::Unix => format.store(format.pattern(moment.to_unix()?.into())?, out),
            Self::Minutes => format.store(format.pattern(clock(60).into())?, out),
            Self::Hhmm => format.store(format.pattern(clock(100).into())?, out),
            Self::Bytes(..) => self.store_bytes(moment, format, out)?,
        }
        (self.load(format, out) == Some(moment)).then_some(())
    }

    fn store_bytes(&self, moment: Moment, format: Format, out: &mut [u8]) -> Option<()> {
        for (part, byte) in self.bytes().iter().zip(out) {
            let value = match part {
                TimeByte::Year => moment.year.checked_sub(2000)?,
                TimeByte::YearHigh => moment.year / byte_base(format),
                TimeByte::YearLow => moment.year % byte_base(format),
                TimeByte::Month => moment.month.into(),
                TimeByte::Day => moment.day.into(),
                TimeByte::Hour => moment.hour.into(),
                TimeByte::Minute => moment.minute.into(),
                TimeByte::Second => moment.second.into(),
                TimeByte::Unused => 0,
            };
            *byte = byte_format(format).pattern(value.into())? as u8;
        }
        Some(())
    }

    /// Reads ISO 8601. `Z` is for `unix` alone, where it may be left out. The result may be impossible.
    pub fn parse(&self, text: &str) -> Option<Moment> {
        let zoneless = text.strip_suffix('Z').filter(|_| *self == Self::Unix);
        Moment::parse(zoneless.unwrap_or(text), self.kind())
    }

    /// Writes ISO 8601, with the parts that the layout has.
    pub fn write(&self, moment: Moment, f: &mut dyn fmt::Write) -> fmt::Result {
        moment.write(self.kind(), self.has_seconds() || moment.second != 0, f)?;
        f.write_str(if *self == Self::Unix { "Z" } else { "" })
    }
}

fn byte_format(format: Format) -> Format {
    Format {
        bits: 8,
        signed: false,
        byte_order: Order::HighFirst,
        ..format
    }
}

/// What one in the first byte of `YYYY` counts.
fn byte_base(format: Format) -> u16 {
    if format.encoding == Encoding::Bcd {
        100
    } else {
        256
    }
}
