//! Where and how single registers are read, written and modified.

use modbind_runtime::{Outcome, ReplyShape, Table};
use modbind_tests::every_key::basic::*;
use modbind_tests::{modicon::Modicon, movable, one_based::OneBased};

use crate::script::{accepted, fail, on_bus, run};

#[test]
fn setting_a_flag_keeps_the_undescribed_bits() {
    let exchanges = [("03 0033 0001", "03 02 00A4"), accepted("06 0033 00A6")];
    run(&exchanges, |device| {
        device.options().modify(|options| options.with_quiet(true))
    });
}

#[test]
fn bits_that_act_are_not_written_back() {
    let read = ("03 0033 0001", "03 02 0300");
    run(&[read, accepted("06 0033 0002")], |device| {
        device.options().modify(|options| {
            assert!(options.test() && options.latched());
            options.with_quiet(true)
        })
    });
    run(&[read, accepted("06 0033 0000")], |device| {
        device.options().write(device.options().read()?)
    });
    run(&[read, accepted("06 0033 0200")], |device| {
        device
            .options()
            .modify(|options| options.with_latched(true))
    });
}

#[test]
fn an_untouched_field_goes_back_as_the_device_reported_it() {
    let exchanges = [("03 0032 0001", "03 02 9E7E"), accepted("06 0032 9E79")];
    run(&exchanges, |device| {
        device.line().modify(|line| {
            assert_eq!(line.baud(), Baud::Unknown(9));
            assert!(line.hour().is_err());
            line.with_terminated(true)
        })
    });
}

#[test]
fn fields_have_scales_and_encodings_of_their_own() -> Result<(), modbind_runtime::Error> {
    let line = Line::from_raw(0)
        .with_baud(Baud::B9600)
        .with_delay(Delay::new(2.5)?)
        .with_hour(Hour::new(12)?);
    assert_eq!(line.raw(), 0x1390);
    assert_eq!(line.with_delay(Delay::Auto).raw(), 0x1F90);
    assert_eq!(
        (line.delay().value(), line.hour()?.value()),
        (Some(2.5), 12)
    );
    Ok(())
}

#[test]
fn a_field_that_is_undocumented_or_too_wide_is_not_written() {
    // 17 would become 1, a valid code, if it were cut to its four bits.
    for line in [
        Line::from_raw(0).with_baud(Baud::Unknown(9)),
        Line::from_raw(0).with_baud(Baud::Unknown(17)),
        Line::from_raw(0x9000),
    ] {
        assert_eq!(
            fail(&[], |device| device.line().write(line)).outcome(),
            Outcome::NotSent
        );
    }
    let mended = Line::from_raw(0)
        .with_baud(Baud::Unknown(17))
        .with_baud(Baud::B9600);
    run(&[accepted("06 0032 1000")], |device| {
        device.line().write(mended)
    });
}

#[test]
fn flags_display_the_bits_that_have_no_name_too() {
    assert_eq!(Faults::from_raw(0x0021).to_string(), "overheat, bit 5");
    assert_eq!(Faults::default().to_string(), "none");
}

#[test]
fn a_modify_whose_read_fails_writes_nothing() {
    let error = fail(&[("03 0033 0001", "")], |device| {
        device.options().modify(|options| options)
    });
    assert_eq!(error.outcome(), Outcome::NotSent);
}

#[test]
fn a_write_address_is_the_only_one_written() {
    let exchanges = [("03 0090 0001", "03 02 0005"), accepted("06 0020 0006")];
    run(&exchanges, |device| {
        device
            .valve()
            .modify(|old| Valve::new(old.value() + 1).unwrap_or(old))
    });
}

#[test]
fn a_forced_function_is_used_for_one_address() {
    run(&[accepted("10 0048 0001 02 002A")], |device| {
        device.only_sixteen().write(OnlySixteen::new(42)?)
    });
    run(&[accepted("0F 0014 0001 01 01")], |device| {
        device.buzzer().write(true)
    });
}

#[test]
fn a_block_that_is_read_whole_is_read_whole_for_one_point() {
    let read = ("03 0080 0004", "03 08 0001 0002 0003 0004");
    assert_eq!(run(&[read], |device| device.block_end().read()).value(), 4);
    run(&[read, accepted("06 0083 0004")], |device| {
        device.block_end().modify(|same| same)
    });
}

#[test]
fn a_point_that_reading_clears_is_never_read_twice() {
    let retrying =
        |bus: &_| EveryKeyBasic::new(bus, 1).with_link(EveryKeyBasic::LINK.with_retries(1));
    assert!(on_bus(&[("04 000E 0001", "")], |bus| retrying(bus).events().read()).is_err());
    let twice = [("04 000D 0001", ""), ("04 000D 0001", "04 02 0001")];
    assert!(on_bus(&twice, |bus| retrying(bus).at_13().read()).is_ok());
}

#[test]
fn a_mirror_is_used_only_when_asked_for() {
    let read = run(
        &[
            ("03 1003 0001", "03 02 0001"),
            ("04 000A 0001", "04 02 0000"),
        ],
        |device| {
            let mirrored = device.clone().mirrored();
            Ok((mirrored.state().read()?, mirrored.at_10().read()?))
        },
    );
    assert_eq!(read.0, State::Busy);
}

#[test]
fn the_addressing_style_moves_the_wire_address() {
    on_bus(&[("03 0009 0001", "03 02 0000")], |bus| {
        Modicon::new(bus, 1).tenth().read()
    })
    .unwrap();
    on_bus(&[("03 9C49 0001", "03 02 0000")], |bus| {
        OneBased::new(bus, 1).tenth().read()
    })
    .unwrap();
}

#[test]
fn a_map_can_move_to_another_base() {
    let write = |base, request| {
        on_bus(&[accepted(request)], |bus| {
            let device = movable::Movable::new(bus, 1);
            Option::into_iter(base)
                .fold(device, movable::Movable::at_base)
                .first()
                .write(movable::First::new(42)?)
        })
    };
    write(None, "10 9C40 0001 02 002A").unwrap();
    write(Some(1), "10 0001 0001 02 002A").unwrap();
    let past_the_end = on_bus(&[], |bus| {
        movable::Movable::new(bus, 1).at_base(65534).second().read()
    });
    assert_eq!(past_the_end.unwrap_err().outcome(), Outcome::NotSent);
}

#[test]
fn raw_access_has_every_standard_function() {
    // The examples of the Modbus application protocol, V1.1b3.
    let exchanges = [
        ("01 0013 0013", "01 03 CD 6B 05"),
        ("03 006B 0003", "03 06 022B 0000 0064"),
        accepted("05 00AC FF00"),
        accepted("06 0001 0003"),
        accepted("0F 0013 000A 02 CD 01"),
        accepted("10 0001 0002 04 000A 0102"),
        ("11", "11 02 2A FF"),
    ];
    run(&exchanges, |device| {
        let (raw, mut bits, mut registers, mut buffer) =
            (device.raw(), [false; 19], [0; 3], [0; 8]);
        raw.read_bits(Table::Coils, 0x13, &mut bits)?;
        assert_eq!(
            bits.map(u8::from),
            [1, 0, 1, 1, 0, 0, 1, 1, 1, 1, 0, 1, 0, 1, 1, 0, 1, 0, 1]
        );
        raw.read_registers(Table::Holding, 0x6B, &mut registers)?;
        assert_eq!(registers, [555, 0, 100]);
        raw.write_coil(0xAC, true)?;
        raw.write_register(1, 3)?;
        raw.write_coils(0x13, &[1, 0, 1, 1, 0, 0, 1, 1, 1, 0].map(|bit| bit == 1))?;
        raw.write_registers(1, &[0x000A, 0x0102])?;
        assert_eq!(
            raw.call(0x11, &[], ReplyShape::Counted, &mut buffer)?,
            [0x2A, 0xFF]
        );
        Ok(())
    });
}

#[test]
fn raw_access_keeps_to_the_standard_s_limits() {
    on_bus(&[], |bus| {
        let raw = EveryKeyBasic::new(bus, 1).raw();
        let refusals = [
            raw.read_registers(Table::Holding, 0, &mut []),
            raw.read_registers(Table::Holding, 0, &mut [0; 126]),
            raw.read_registers(Table::Holding, 65535, &mut [0; 2]),
            raw.read_registers(Table::Coils, 0, &mut [0]),
            raw.read_bits(Table::Coils, 0, &mut [false; 2001]),
            raw.write_registers(0, &[0; 124]),
            raw.write_coils(0, &[false; 1969]),
            raw.call(0x81, &[], ReplyShape::Echo, &mut []).map(drop),
            raw.call(0x41, &[0; 253], ReplyShape::Echo, &mut [])
                .map(drop),
            raw.call(0x41, &[], ReplyShape::Fixed(1), &mut []).map(drop),
        ];
        assert_eq!(
            refusals.map(|refusal| refusal.unwrap_err().outcome()),
            [Outcome::NotSent; 10]
        );
    });
}
