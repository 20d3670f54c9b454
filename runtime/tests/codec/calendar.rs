//! Dates and times.

use modbind_runtime::internal::{Format, Moment, TimeByte, TimeLayout};
use modbind_runtime::{Date, DateTime, Time, UtcDateTime};

const WORD: Format = Format::unsigned(16);

#[test]
fn only_days_that_exist_can_be_made() {
    for (year, leaps) in [(2024, true), (2026, false), (2000, true), (2100, false)] {
        assert_eq!(Date::new(year, 2, 29).is_ok(), leaps, "{year}");
    }
    assert_eq!(
        Date::new(2026, 2, 31).unwrap_err().to_string(),
        "invalid date: 2026-02-31 does not exist"
    );
    assert!(Date::new(2026, 13, 1).is_err() && Date::new(2026, 1, 0).is_err());
}

#[test]
fn a_time_of_day_may_be_midnight_at_its_end() {
    assert_eq!(Time::new(24, 0).unwrap().to_string(), "24:00");
    assert!(Time::new(24, 1).is_err() && Time::new(12, 75).is_err());
    assert!(DateTime::new(2026, 12, 21, 24, 0, 0).is_err());
    assert_eq!("21:30:00".parse(), Time::new(21, 30));
}

/// The seconds are those that GNU `date -u +%s` gives.
#[test]
fn unix_time_agrees_with_the_calendar() {
    let known = [
        (0, "1970-01-01T00:00:00Z"),
        (951_868_799, "2000-02-29T23:59:59Z"),
        (0x6955_B900, "2026-01-01T00:00:00Z"),
        (4_107_542_400, "2100-03-01T00:00:00Z"),
        (u32::MAX, "2106-02-07T06:28:15Z"),
    ];
    for (seconds, text) in known {
        assert_eq!(UtcDateTime::from_unix(seconds).to_string(), text);
        assert_eq!(text.parse().map(UtcDateTime::unix), Ok(seconds));
    }
    for outside in [
        "1969-12-31T23:59:59Z",
        "2106-02-07T06:28:16Z",
        "2026-01-01T00:00:00+01:00",
    ] {
        assert!(outside.parse::<UtcDateTime>().is_err(), "{outside}");
    }
}

#[test]
fn a_layout_refuses_what_it_would_cut_short() {
    use TimeByte::{Day, Month, Unused, Year};
    let (date, mut bytes) = (TimeLayout::of(&[Year, Month, Day, Unused]), [0xFF; 4]);
    let day = |year| Moment::new((year, 12, 21), (0, 0, 0));
    assert_eq!(
        (date.store(day(2026), WORD.bcd(), &mut bytes), bytes),
        (Some(()), [0x26, 0x12, 0x21, 0])
    );
    assert_eq!(date.store(day(2100), WORD.bcd(), &mut bytes), None);
    assert_eq!(date.store(day(1999), WORD, &mut bytes), None);
    assert_eq!(date.store(day(2256), WORD, &mut bytes), None);
    let with_seconds = Moment::new((0, 0, 0), (5, 30, 1));
    assert_eq!(
        TimeLayout::Hhmm.store(with_seconds, WORD, &mut [0; 2]),
        None
    );
}

#[test]
fn bytes_that_are_no_time_are_not_read_as_one() {
    for number in [1275_u16, 2401, 25630] {
        assert_eq!(
            TimeLayout::Hhmm.load(WORD, &number.to_be_bytes()),
            None,
            "{number}"
        );
    }
    assert_eq!(
        TimeLayout::Minutes.load(WORD, &1441_u16.to_be_bytes()),
        None
    );
    assert_eq!(
        TimeLayout::Minutes
            .load(WORD, &1440_u16.to_be_bytes())
            .map(|time| time.hour),
        Some(24)
    );
}

#[cfg(feature = "chrono")]
#[test]
fn chrono_converts_both_ways() {
    let theirs = chrono::NaiveDate::from_ymd_opt(2026, 12, 21)
        .unwrap()
        .and_hms_opt(14, 30, 45)
        .unwrap();
    let ours = DateTime::try_from(theirs).unwrap();
    assert_eq!(
        (ours.to_string().as_str(), ours.try_into()),
        ("2026-12-21T14:30:45", Ok(theirs))
    );
    let instant = UtcDateTime::try_from(theirs.and_utc()).unwrap();
    assert_eq!(
        (instant.date_time(), instant.try_into()),
        (ours, Ok(theirs.and_utc()))
    );
    assert!(chrono::NaiveTime::try_from(Time::new(24, 0).unwrap()).is_err());
}

#[cfg(feature = "jiff")]
#[test]
fn jiff_converts_both_ways() {
    let theirs = jiff::civil::datetime(2026, 12, 21, 14, 30, 45, 0);
    let ours = DateTime::try_from(theirs).unwrap();
    assert_eq!(
        (ours.to_string().as_str(), ours.try_into()),
        ("2026-12-21T14:30:45", Ok(theirs))
    );
    let instant: jiff::Timestamp = "2026-01-01T00:00:00Z".parse().unwrap();
    let ours = UtcDateTime::try_from(instant).unwrap();
    assert_eq!((ours.unix(), ours.try_into()), (0x6955_B900, Ok(instant)));
    assert!(jiff::civil::Time::try_from(Time::new(24, 0).unwrap()).is_err());
}
