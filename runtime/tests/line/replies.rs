//! Finding and judging a reply on RTU.

use modbind_runtime::internal::{Expect, Request};
use modbind_runtime::{ErrorKind, LinkSettings, Outcome};

use crate::rig::*;
use crate::world::{ms, with_crc};

#[test]
fn a_reply_in_pieces_is_put_together() {
    on_rtu(|rig| {
        rig.answer(trickled(&hex(A)));
        assert_eq!(rig.call(read(0, 1)), data("00 2A"));
        assert_eq!(rig.requests(), [hex(Q)]);
    });
}

#[test]
fn a_vendor_reply_in_pieces_is_put_together() {
    on_rtu(|rig| {
        for (expect, reply, expected) in [
            (Expect::Echo(1), "01 42 55", "55"),
            (Expect::Fixed(0), "01 42", ""),
            (Expect::Fixed(3), "01 42 01 02 03", "01 02 03"),
            (Expect::AnyCounted, "01 42 02 0A 0B", "0A 0B"),
        ] {
            rig.answer(trickled(&framed(reply)));
            assert_eq!(
                rig.call(Request::custom(0x42, &[0x55], expect).unwrap()),
                data(expected)
            );
        }
    });
}

#[test]
fn noise_around_a_reply_is_passed_over() {
    let greeting = b"Welcome to the gateway\r\n".to_vec();
    for noise in [
        hex("00"),
        hex("FF"),
        hex("FF FF 00"),
        hex("01"),
        hex("01 03"),
        hex("07 03 F0"),
        greeting,
        vec![0x55; 700],
    ] {
        on_rtu(|rig| {
            rig.answer(soon([noise.clone(), hex(A), noise.clone()].concat()));
            assert_eq!(rig.call(read(0, 1)), data("00 2A"), "{noise:02X?}");
            rig.assert_recovered();
            assert!(rig.now() < ms(200));
        });
    }
}

#[test]
fn a_bad_crc_is_reported_with_the_bytes() {
    on_rtu(|rig| {
        rig.answer(soon(hex("01 03 02 00 2A 39 9C")));
        assert_eq!(
            message(rig.call(read(0, 1))),
            "a reply with a bad CRC: 01 03 02 00 2A 39 9C (sent, outcome unknown)"
        );
        rig.assert_recovered();
    });
}

#[test]
fn a_reply_that_stops_short_is_reported_with_the_bytes() {
    on_rtu(|rig| {
        rig.answer(soon(hex("01 83 02")));
        assert_eq!(
            message(rig.call(read(0, 1))),
            "an incomplete reply: 01 83 02 (sent, outcome unknown)"
        );
        rig.assert_recovered();
    });
}

#[test]
fn noise_alone_is_reported_with_its_first_bytes() {
    on_rtu(|rig| {
        rig.answer(soon(vec![0x55; 30]));
        let expected = format!(
            "bytes that are no reply: {}and 8 more (sent, outcome unknown)",
            "55 ".repeat(22)
        );
        assert_eq!(message(rig.call(read(0, 1))), expected);
    });
}

#[test]
fn another_units_frame_is_passed_over() {
    on_rtu(|rig| {
        rig.answer(vec![(ms(5), framed("02 03 02 00 07")), (ms(20), hex(A))]);
        assert_eq!(rig.call(read(0, 1)), data("00 2A"));
    });
}

#[test]
fn a_frame_for_another_unit_or_function_is_named_if_nothing_else_comes() {
    on_rtu(|rig| {
        rig.answer(soon(framed("02 03 02 00 07")));
        assert_eq!(
            rig.call(read(0, 1)).unwrap_err().kind,
            ErrorKind::WrongUnit {
                expected: 1,
                found: 2
            }
        );
        rig.answer(soon(framed("01 04 02 00 07")));
        assert_eq!(
            rig.call(read(0, 1)).unwrap_err().kind,
            ErrorKind::WrongFunction {
                expected: 3,
                found: 4
            }
        );
    });
}

/// Unit 2's reply, whose registers happen to spell a reply of 42 from unit 1.
fn enclosing_frame() -> Vec<u8> {
    framed(&format!("02 03 0A 00 {A} 00 00"))
}

#[test]
fn a_reply_inside_another_units_frame_is_not_taken() {
    for mut answer in [soon(enclosing_frame()), trickled(&enclosing_frame())] {
        answer.push((ms(400), framed("01 03 02 00 07")));
        on_rtu(|rig| {
            rig.answer(answer.clone());
            assert_eq!(rig.call(read(0, 1)), data("00 07"));
        });
    }
}

#[test]
fn a_reply_inside_a_frame_that_began_before_the_request_is_not_taken() {
    for cut in 1..=4 {
        on_rtu(|rig| {
            let frame = enclosing_frame();
            rig.schedule(
                vec![
                    (ms(0), frame[..cut].to_vec()),
                    (ms(16), frame[cut..].to_vec()),
                ],
                ms(0),
            );
            rig.answer(vec![(ms(100), framed("01 03 02 00 07"))]);
            assert_eq!(rig.call(read(0, 1)), data("00 07"));
        });
    }
}

#[test]
fn an_exception_inside_the_replys_own_data_is_not_taken() {
    on_rtu(|rig| {
        let reply = framed("01 03 06 01 83 02 C0 F1 00");
        rig.answer(vec![
            (ms(5), reply[..8].to_vec()),
            (ms(500), reply[8..].to_vec()),
        ]);
        assert_eq!(rig.call(read(0, 3)), data("01 83 02 C0 F1 00"));
    });
}

#[test]
fn a_reply_of_the_wrong_length_is_an_error() {
    on_rtu(|rig| {
        rig.answer(soon(hex(A)));
        assert_eq!(
            rig.call(read(0, 2)).unwrap_err().kind,
            ErrorKind::WrongLength {
                expected: 4,
                found: 2
            }
        );
        rig.answer(trickled(&framed("01 03 04 00 01 00 02")));
        assert_eq!(
            rig.call(read(0, 1)).unwrap_err().kind,
            ErrorKind::WrongLength {
                expected: 2,
                found: 4
            }
        );
        rig.assert_recovered();
    });
}

#[test]
fn a_valid_crc_in_the_middle_does_not_end_a_reply() {
    on_rtu(|rig| {
        rig.answer(trickled(&hex("01 03 04 00 01 99 85 00 00")));
        assert_eq!(rig.call(read(0, 2)), data("00 01 99 85"));
    });
}

#[test]
fn a_write_confirmed_with_another_value_says_which() {
    on_rtu(|rig| {
        rig.answer(soon(framed("01 06 00 01 00 64")));
        let failure = rig.call(write(1, 120)).unwrap_err();
        assert_eq!(
            failure.to_string(),
            "the device confirmed 00 01 00 64, but 00 01 00 78 was sent (sent, outcome unknown)"
        );
        assert!(
            matches!(failure.kind, ErrorKind::Mismatch { reported, .. } if reported.bytes() == [0, 1, 0, 100])
        );
    });
}

#[test]
fn the_highest_unit_ids_work() {
    on_all(|rig| {
        for id in 248..=255 {
            assert_eq!(rig.call_on(unit(id), read(3, 1)), Ok(vec![id, 3]));
        }
    });
}

#[test]
fn a_change_of_unit_id_may_be_confirmed_under_either_id() {
    on_rtu(|rig| {
        let mut change = write(0x10, 5);
        rig.answer(soon(framed("05 06 00 10 00 05")));
        assert!(
            rig.call(change.clone()).is_err(),
            "only a declared unit id counts"
        );
        change.new_unit = Some(5);
        for (replier, confirmed) in [("01", true), ("05", true), ("06", false)] {
            rig.answer(soon(framed(&format!("{replier} 06 00 10 00 05"))));
            assert_eq!(rig.call(change.clone()).is_ok(), confirmed);
        }
    });
}

#[test]
fn an_exception_keeps_its_number_and_has_the_devices_meaning() {
    let settings =
        LinkSettings::DEFAULT.with_exceptions(&[(0x04, "motor stalled"), (0x21, "locked")]);
    on_rtu(|rig| {
        for (code, text) in [
            (0x01, "01: illegal function (refused by the device)"),
            (0x02, "02: illegal data address (refused by the device)"),
            (0x03, "03: illegal data value (refused by the device)"),
            (0x04, "04: motor stalled (sent, outcome unknown)"),
            (
                0x05,
                "05: acknowledged, still in progress (sent, outcome unknown)",
            ),
            (0x06, "06: device busy (refused by the device)"),
            (0x07, "07: negative acknowledge (refused by the device)"),
            (0x08, "08: memory parity error (refused by the device)"),
            (0x09, "09 (refused by the device)"),
            (0x0A, "0A: gateway path unavailable (refused by the device)"),
            (
                0x0B,
                "0B: no response from the device behind the gateway (sent, outcome unknown)",
            ),
            (0x21, "21: locked (refused by the device)"),
            (0xEE, "EE (refused by the device)"),
        ] {
            rig.answer(soon(with_crc(&[0x01, 0x86, code])));
            let failure = rig.call_on(target(1, settings), write(0, 1)).unwrap_err();
            assert_eq!(failure.to_string(), format!("exception {text}"));
            assert!(
                matches!(failure.kind, ErrorKind::Exception(exception) if exception.code() == code)
            );
        }
    });
}

#[test]
fn a_write_or_command_is_sent_once_whatever_the_retries() {
    let persistent = target(9, LinkSettings::DEFAULT.with_retries(5));
    for request in [
        write(0, 1),
        Request::custom(0x41, &[], Expect::Fixed(0)).unwrap(),
    ] {
        on_all(|rig| {
            let failure = rig.call_on(persistent, request.clone()).unwrap_err();
            assert_eq!(
                (failure.outcome, failure.kind),
                (Outcome::Unknown, ErrorKind::Timeout)
            );
            assert_eq!(rig.requests().len(), 1);
        });
    }
}

#[test]
fn a_read_is_retried_as_often_as_the_settings_say() {
    let settings = LinkSettings::DEFAULT.with_retries(2);
    on_all(|rig| {
        rig.answer(vec![]);
        assert_eq!(rig.call_on(target(1, settings), read(5, 1)), data("01 05"));
        assert_eq!(rig.requests().len(), 2);
        assert!(rig.call_on(target(9, settings), read(5, 1)).is_err());
        assert_eq!(rig.requests().len(), 2 + 3);
    });
}

#[test]
fn a_refused_read_is_not_retried() {
    on_rtu(|rig| {
        rig.answer(soon(hex("01 83 02 C0 F1")));
        let reply = rig.call_on(target(1, LinkSettings::DEFAULT.with_retries(2)), read(0, 1));
        assert_eq!(reply.unwrap_err().outcome, Outcome::Refused);
        assert_eq!(rig.requests().len(), 1);
    });
}
