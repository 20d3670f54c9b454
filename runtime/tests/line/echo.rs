//! Adapters that hand back what is sent.

use modbind_runtime::internal::{Request, Span};
use modbind_runtime::{ErrorKind, Table};

use crate::rig::*;
use crate::world::ms;

/// A read whose first 7 bytes are a valid reply to itself.
const LOOKS_LIKE_A_REPLY: &str = "04 03 02 B0 00 01 84 00";

#[test]
fn an_echo_is_passed_over_with_or_without_the_option() {
    for echo in [true, false] {
        on_each(rtu(), echo, |rig| {
            let both = [hex(Q), hex(A)].concat();
            for answer in [soon(both.clone()), trickled(&both)] {
                rig.answer(answer);
                assert_eq!(rig.call(read(0, 1)), data("00 2A"));
            }
        });
    }
}

#[test]
fn an_echoed_read_is_never_taken_for_its_reply() {
    let echo = hex(LOOKS_LIKE_A_REPLY);
    let delayed_end = vec![(ms(0), echo[..7].to_vec()), (ms(300), echo[7..].to_vec())];
    for answer in [soon(echo.clone()), trickled(&echo), delayed_end] {
        on_rtu(|rig| {
            rig.answer(answer.clone());
            assert_eq!(
                rig.call_on(unit(4), read(0x02B0, 1)).unwrap_err().kind,
                ErrorKind::Timeout
            );
            assert_eq!(rig.requests()[0], echo);
            rig.answer([answer.clone(), vec![(ms(400), framed("04 03 02 00 2A"))]].concat());
            assert_eq!(rig.call_on(unit(4), read(0x02B0, 1)), data("00 2A"));
        });
    }
}

#[test]
fn an_echo_that_lost_its_last_byte_gives_way_to_the_reply() {
    on_rtu(|rig| {
        let echo = hex(LOOKS_LIKE_A_REPLY)[..7].to_vec();
        rig.answer(vec![(ms(0), echo), (ms(200), framed("04 03 02 00 2A"))]);
        assert_eq!(rig.call_on(unit(4), read(0x02B0, 1)), data("00 2A"));
    });
}

#[test]
fn a_true_reply_that_begins_like_the_request_is_taken_at_the_deadline() {
    on_rtu(|rig| {
        rig.answer(soon(hex(LOOKS_LIKE_A_REPLY)[..7].to_vec()));
        assert_eq!(rig.call_on(unit(4), read(0x02B0, 1)), data("B0 00"));
    });
}

#[test]
fn an_echo_and_a_zero_byte_are_not_a_reply() {
    on_rtu(|rig| {
        rig.answer(soon([framed("01 03 04 00 00 02"), hex("00")].concat()));
        assert!(rig.call(read(0x0400, 2)).is_err());
    });
}

#[test]
fn a_confirmation_inside_an_echoed_write_is_not_taken() {
    on_rtu(|rig| {
        let values = framed("01 10 00 00 00 04");
        let request = Request::write(Span::new(Table::Holding, 0, 3), &values, true).unwrap();
        rig.state().device = Some(Box::new(trickled));
        assert_eq!(rig.call(request).unwrap_err().kind, ErrorKind::Timeout);
    });
}

#[test]
fn with_the_option_an_echoed_write_is_not_its_confirmation() {
    on_each(rtu(), true, |rig| {
        let request = framed("01 06 00 01 00 78");
        rig.answer(soon(request.clone()));
        assert_eq!(
            rig.call(write(1, 120)).unwrap_err().kind,
            ErrorKind::Timeout
        );
        rig.answer(soon(request.repeat(2)));
        assert_eq!(rig.call(write(1, 120)), data(""));
    });
}

#[test]
fn with_the_option_a_missing_echo_is_an_error() {
    on_each(rtu(), true, |rig| {
        assert_eq!(rig.call(read(0, 1)).unwrap_err().kind, ErrorKind::NoEcho);
        assert_eq!(
            rig.call_on(everyone(), write(0, 1)).unwrap_err().kind,
            ErrorKind::NoEcho
        );
        rig.answer(soon(framed("00 06 00 00 00 01")));
        assert_eq!(rig.call_on(everyone(), write(0, 1)), data(""));
    });
}
