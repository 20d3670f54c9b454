//! Each type and encoding against fixed bytes, in both directions.

use std::net::Ipv4Addr;

use modbind_runtime::{Bytes, Mac, Outcome, Text, constant};
use modbind_tests::every_key::basic::*;

use crate::script::{accepted, fail, run};

/// Writing `$value` sends `$data`, and reading `$data` gives `$value`, which displays as `$shown`.
macro_rules! both_ways {
    ($($point:ident at $address:literal: $value:expr, $data:literal, $shown:literal;)*) => {$(
        #[test]
        fn $point() -> Result<(), modbind_runtime::Error> {
            let (value, words) = ($value, $data.split(' ').count());
            let write = match words {
                1 => format!("06 {} {}", $address, $data),
                _ => format!("10 {} {words:04X} {:02X} {}", $address, 2 * words, $data),
            };
            let (read, reply) = (format!("03 {} {words:04X}", $address), format!("03 {:02X} {}", 2 * words, $data));
            let back = run(&[accepted(&write), (&read, &reply)], |device| {
                device.$point().write(value)?;
                device.$point().read()
            });
            assert_eq!(Option::from(back), Some(value));
            assert_eq!(value.to_string(), $shown);
            Ok(())
        }
    )*};
}

both_ways! {
    abcd at "0000": Real::new(123.456)?, "42F6 E979", "123.456";
    cdab at "0002": Real::new(123.456)?, "E979 42F6", "123.456";
    badc at "0004": Real::new(123.456)?, "F642 79E9", "123.456";
    dcba at "0006": Real::new(123.456)?, "79E9 F642", "123.456";
    counter at "0008": Counter::new(0x0102_0304_0506_0708)?, "0708 0506 0304 0102", "72623859790382856";
    balance at "000C": Balance::new(-(1 << 53) - 1)?, "FFDF FFFF FFFF FFFF", "-9007199254740993";
    distance at "0010": Distance::new(0x0102_0304_0506)?, "0102 0304 0506", "1108152157446";
    drift at "0013": Drift::new(-2)?, "FFFF FFFF FFFE", "-2";
    precise at "0016": Precise::new(-2.5)?, "C004 0000 0000 0000", "-2.5";
    level at "001A": Level::new(200)?, "00C8", "200";
    trim at "001B": Trim::new(-2)?, "FFFE", "-2";
    cycles at "001C": Total::new(70_000)?, "1170 0001", "70000";
    enabled at "001E": true, "0001", "true";
    offset_temperature at "0021": Celsius::new(-1.5)?, "FFF1", "-1.5 °C";
    setpoint at "0022": Setpoint::new(21.0)?, "00D2", "21.0 °C";
    frequency at "0023": Frequency::new(50.0)?, "2000", "50.000000000000 Hz";
    discharge at "0024": Discharge::new(-12.3)?, "007B", "-12.3 Ah";
    coolant at "0025": Coolant::new(-39.5)?, "0001", "-39.5 °C";
    third at "0026": Third::new(0.667)?, "0002", "0.667";
    meter at "0027": Meter::new(123_456)?, "0012 3456", "123456";
    tilt at "0029": Tilt::new(-5)?, "8005", "-5";
    pressure at "002A": Pressure::new(-0.01)?, "FFFF FFFF", "-0.01 bar";
    ratio at "002C": Ratio::new(50.0)?, "3F00 0000", "50 %";
    mode at "0030": Mode::Eco, "0002", "eco";
    fan at "0031": Fan::Boost, "1388", "boost";
    probes at "0034": Probes::from_raw(0).with_inner(Inner::new(25)?).with_outer(Outer::new(-5)?), "1985", "inner: 25, outer: -5";
    tag at "0038": Text::new("ABC")?, "4142 4300", "ABC";
    swapped_tag at "003A": Text::new("ABCD")?, "4241 4443", "ABCD";
    gateway at "003E": Ipv4Addr::new(192, 0, 2, 18), "C000 0212", "192.0.2.18";
    station at "0040": Mac([1, 2, 3, 4, 5, 0xAB]), "0102 0304 05AB", "01:02:03:04:05:AB";
}

#[test]
fn a_negative_scaled_value_is_read_exactly() {
    let read = run(&[("03 0021 0001", "03 02 FFE7")], |device| {
        device.offset_temperature().read()
    });
    assert_eq!((read.value(), read.raw()), (-2.5, -25));
}

#[test]
fn what_does_not_fit_is_refused_with_the_range() {
    let refusal = |value| Celsius::new(value).unwrap_err().to_string();
    assert_eq!(
        refusal(3276.8),
        "invalid celsius: 3276.8 is outside -3276.8 to 3276.7 °C"
    );
    assert_eq!(refusal(f64::NAN), "invalid celsius: not a finite number");
    assert_eq!(
        refusal(f64::INFINITY),
        "invalid celsius: not a finite number"
    );
    assert!(Celsius::new(f64::MAX).is_err() && Celsius::new(f64::MIN).is_err());
    assert_eq!(
        Discharge::new(0.1).unwrap_err().to_string(),
        "invalid discharge: 0.1 is outside -100.0 to 0.0 Ah"
    );
    assert!(
        Distance::new(1 << 48).is_err()
            && Meter::new(100_000_000).is_err()
            && Tilt::new(i16::MIN).is_err()
    );
    assert!(
        Real::new(f32::NAN).is_err()
            && Precise::new(1000.1).is_err()
            && Limit::new(5000.1).is_err()
    );
}

#[test]
fn a_float_goes_to_the_nearest_step() {
    assert_eq!(Celsius::new(0.3).unwrap().raw(), 3);
    assert_eq!(Celsius::new(-0.26).unwrap().raw(), -3);
    assert_eq!(Celsius::from_raw(3).unwrap().value().to_string(), "0.3");
}

#[test]
fn every_raw_number_survives_as_a_float_and_as_text() {
    macro_rules! check {
        ($($kind:ty: $raws:expr),*) => {$(
            for raw in $raws {
                let value = <$kind>::from_raw(raw).unwrap();
                assert_eq!(<$kind>::new(value.value()), Ok(value));
                assert_eq!(value.to_string().parse(), Ok(value));
            }
        )*};
    }
    check!(Celsius: i16::MIN..=i16::MAX, Frequency: 0..=u16::MAX, Coolant: 0..=u16::MAX, Third: 0..=u16::MAX, Discharge: 0..=1000);
}

#[test]
fn text_between_two_steps_is_refused_and_names_both() {
    let refusal = "21.55".parse::<Setpoint>().unwrap_err().to_string();
    assert_eq!(
        refusal,
        "invalid setpoint: it falls between the steps 21.5 and 21.6 °C"
    );
    let refusal = "-1.25".parse::<Discharge>().unwrap_err().to_string();
    assert_eq!(
        refusal,
        "invalid discharge: it falls between the steps -1.3 and -1.2 Ah"
    );
}

#[test]
fn limits_are_constants_and_order_follows_the_value() {
    const WARM: Setpoint = constant!(Setpoint::new(21.5));
    assert_eq!(
        (WARM.raw(), Setpoint::MIN.value(), Setpoint::MAX.value()),
        (215, 5.0, 35.0)
    );
    assert_eq!((Setpoint::UNIT, Setpoint::STEP), ("°C", 0.1));
    assert_eq!((Discharge::MIN.raw(), Discharge::MAX.raw()), (1000, 0));
    assert!(Discharge::MIN < Discharge::MAX);
}

#[test]
fn a_value_outside_its_limits_is_believed_but_not_written_back() {
    let error = fail(&[("03 0022 0001", "03 02 0190")], |device| {
        let read = device.setpoint().read()?;
        assert_eq!((read.value(), read.is_in_range()), (40.0, false));
        device.setpoint().write(read)
    });
    assert_eq!(error.outcome(), Outcome::NotSent);
}

#[test]
fn an_undocumented_enum_value_is_kept_but_not_written() {
    assert_eq!(
        run(&[("03 0030 0001", "03 02 0007")], |device| device
            .mode()
            .read()),
        Mode::Unknown(7)
    );
    assert_eq!(
        fail(&[], |device| device.mode().write(Mode::Unknown(7))).outcome(),
        Outcome::NotSent
    );
}

#[test]
fn a_special_value_is_no_number() {
    assert_eq!(
        (Fan::Boost.value(), Fan::new(3400).unwrap().value()),
        (None, Some(3400))
    );
    assert!(Fan::new(5000).is_err() && Fan::new(3401).is_err() && Fan::new(0).is_err());
    assert_eq!(
        fail(&[], |device| device.fan().write(Fan::from_raw(4000))).outcome(),
        Outcome::NotSent
    );
    assert_eq!(
        ("boost".parse(), "12 rpm".parse()),
        (Ok(Fan::Boost), Fan::new(12))
    );
}

#[test]
fn a_missing_marker_reads_as_none_and_cannot_be_written() {
    assert_eq!(
        run(&[("03 002A 0002", "03 04 8000 0000")], |device| device
            .pressure()
            .read()),
        None
    );
    assert_eq!(
        run(&[("03 002C 0002", "03 04 FFC0 0001")], |device| device
            .ratio()
            .read()),
        None
    );
    assert_eq!(
        run(&[("04 0030 0002", "04 04 FFFF FFFF")], |device| device
            .serial_number()
            .read()),
        None
    );
    let error = fail(&[], |device| {
        device.pressure().write(Pressure::from_raw(i32::MIN)?)
    });
    assert!(error.to_string().contains("no value"), "{error}");
}

#[test]
fn bad_bcd_is_an_error() {
    let error = fail(&[("03 0027 0002", "03 04 0000 12A4")], |device| {
        device.meter().read()
    });
    assert!(
        error
            .to_string()
            .contains("0x12A4 is not binary-coded decimal"),
        "{error}"
    );
}

#[test]
fn a_string_ends_at_its_first_nul() {
    let read = |data: &str| {
        run(&[("03 0038 0002", &format!("03 04 {data}"))], |device| {
            device.tag().read()
        })
    };
    assert_eq!(read("4142 0058"), Text::new("AB").unwrap());
    assert_eq!(read("4142 4344").as_str(), Some("ABCD"));
    assert_eq!(
        (
            read("41B5 0000").as_str(),
            read("41B5 0000").to_string().as_str()
        ),
        (None, "A\\xB5")
    );
    assert!(Text::<4>::new("ABCDE").is_err() && Text::<4>::new("A\0B").is_err());
}

#[test]
fn bytes_are_written_as_they_are() {
    run(&[accepted("10 003C 0002 04 DEAD BEEF")], |device| {
        device.key().write(Bytes([0xDE, 0xAD, 0xBE, 0xEF]))
    });
}

#[test]
fn a_value_and_its_scale_register_come_in_one_request() {
    let read = |reply| {
        run(&[("03 002E 0002", reply)], |device| device.limit().read())
            .map(|limit| limit.to_string())
    };
    assert_eq!(read("03 04 FB2E FFFE").as_deref(), Some("-12.34 W"));
    assert_eq!(read("03 04 0005 0003").as_deref(), Some("5000 W"));
    assert_eq!(read("03 04 0005 8000"), None);
}

#[test]
fn a_write_goes_by_the_scale_register_of_that_moment() {
    let scale = |reply| ("03 002F 0001", reply);
    run(&[scale("03 02 FFFF"), accepted("06 002E 0003")], |device| {
        device.limit().write(Limit::new(0.3)?)
    });
    run(&[scale("03 02 0001"), accepted("06 002E FFF4")], |device| {
        device.limit().write(Limit::new(-123.0)?)
    });
    for unusable in ["03 02 FFFE", "03 02 8000", "83 04"] {
        assert_eq!(
            fail(&[scale(unusable)], |device| device
                .limit()
                .write(Limit::new(400.0)?))
            .outcome(),
            Outcome::NotSent
        );
    }
}

#[test]
fn a_constant_scale_register_may_be_read_apart() {
    let exchanges = [
        ("04 0060 0001", "04 02 0002"),
        ("04 0040 0002", "04 04 0000 0007"),
    ];
    assert_eq!(
        run(&exchanges, |device| device.energy().read()).value(),
        700.0
    );
}

#[test]
fn a_value_and_its_unit_are_padded_as_one() -> Result<(), modbind_runtime::Error> {
    let warm = Celsius::new(21.5)?;
    assert_eq!(
        format!("{warm:>9}|{warm:9.2}|{:*^7}|{warm:2}", Mode::Eco),
        "  21.5 °C|21.50 °C |**eco**|21.5 °C"
    );
    let (ratio, limit, tag) = (Ratio::new(50.0)?, Limit::new(0.5)?, Text::<4>::new("AB")?);
    assert_eq!(
        format!("{ratio:>7.1}|{limit:>6}|{tag:>3}"),
        " 50.0 %| 0.5 W| AB"
    );
    Ok(())
}
