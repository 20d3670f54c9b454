//! Modbus TCP framing. A bus numbers its transactions from 1.

use modbind_runtime::internal::{Expect, Request};
use modbind_runtime::{ErrorKind, LinkSettings};

use crate::rig::*;
use crate::world::ms;

const REPLY: &str = "00 01 00 00 00 05 01 03 02 00 2A";
const OLD: &str = "FF FF 00 00 00 05 01 03 02 00 07";
const TOO_LONG: &str = "00 01 00 00 00 0B 01 03 02 00 2A";

#[test]
fn a_reply_split_at_any_byte_is_put_together_after_an_old_one() {
    let stream = [hex(OLD), hex(REPLY)].concat();
    for cut in 1..stream.len() {
        on_tcp(|rig| {
            rig.answer(vec![
                (ms(5), stream[..cut].to_vec()),
                (ms(500), stream[cut..].to_vec()),
            ]);
            assert_eq!(rig.call(read(0, 1)), data("00 2A"));
            assert_eq!(rig.requests(), [hex("00 01 00 00 00 06 01 03 00 00 00 01")]);
        });
    }
}

#[test]
fn old_replies_do_not_extend_the_deadline() {
    on_tcp(|rig| {
        rig.answer((1..20).map(|count| (ms(300 * count), hex(OLD))).collect());
        let (expected, found) = (1, 0xFFFF);
        assert_eq!(
            rig.call(read(0, 1)).unwrap_err().kind,
            ErrorKind::WrongTransaction { expected, found }
        );
        assert_eq!(rig.now(), ms(1000));
    });
}

#[test]
fn a_late_reply_is_passed_over_without_a_wait() {
    for next in [read(1, 1), write(1, 1)] {
        on_tcp(|rig| {
            rig.answer(vec![
                (ms(1001), hex(REPLY)[..8].to_vec()),
                (ms(1003), hex(REPLY)[8..].to_vec()),
            ]);
            assert!(rig.call(read(0, 1)).is_err());
            rig.pass(ms(2));
            assert_ne!(rig.call(next.clone()).unwrap(), hex("00 2A"));
            assert_eq!((rig.sent_at(1), rig.state().reconnects), (ms(1002), 0));
        });
    }
}

#[test]
fn transaction_ids_wrap() {
    on_tcp(|rig| {
        for _ in 0..=0xFFFF {
            rig.call(read(0, 1)).unwrap();
        }
        let requests = rig.requests();
        assert_eq!(
            [&requests[0xFFFE][..2], &requests[0xFFFF][..2]],
            [[0xFF, 0xFF], [0, 0]]
        );
    });
}

#[test]
fn an_impossible_header_is_refused_at_once() {
    for reply in [
        "00 01 00 00 FF FF",
        "00 01 00 00 00 00",
        "00 01 00 00 00 01 01",
        "00 01 00 01 00 05 01 03 02 00 2A",
        "00 01 00 00 00 04 01 03 02 00 2A",
        TOO_LONG,
    ] {
        on_tcp(|rig| {
            rig.answer(soon(hex(reply)));
            let hint = match reply {
                TOO_LONG => "; if the device always counts too many, set `long_mbap_length`",
                _ => "",
            };
            let expected = format!(
                "a wrong protocol id or length in the Modbus TCP header: {reply}{hint} (sent, outcome unknown)"
            );
            assert_eq!(message(rig.call(read(0, 1))), expected);
            assert_eq!(rig.now(), ms(5));
            rig.assert_recovered();
        });
    }
}

#[test]
fn a_declared_long_length_is_accepted_and_borrows_nothing() {
    let quirky = target(1, LinkSettings::DEFAULT.with_long_mbap_length(true));
    on_tcp(|rig| {
        rig.answer(trickled(&hex(TOO_LONG)));
        assert_eq!(rig.call_on(quirky, read(0, 1)), data("00 2A"));
        rig.answer(soon(
            [hex(TOO_LONG), hex("00 02 00 00 00 0B 01 03 02 00 07")].concat(),
        ));
        assert_eq!(rig.call_on(quirky, read(0, 1)), data("00 07"));
    });
}

#[test]
fn a_reply_that_stops_short_is_not_filled_up_from_the_next() {
    on_tcp(|rig| {
        rig.answer(soon(hex(REPLY)[..9].to_vec()));
        assert!(matches!(
            rig.call(read(0, 1)).unwrap_err().kind,
            ErrorKind::Incomplete(_)
        ));
        rig.assert_recovered();
    });
}

#[test]
fn a_reply_with_the_right_id_is_still_checked() {
    let vendor = || Request::custom(0x41, &[], Expect::Fixed(2)).unwrap();
    for (request, body, text) in [
        (
            read(0, 1),
            "05 02 03 02 00 2A",
            "a reply from unit 2, not from unit 1; if the device does not copy the id, set `any_unit_id`",
        ),
        (
            read(0, 1),
            "05 01 04 02 00 2A",
            "a reply to function 04, not to 03",
        ),
        (
            read(0, 1),
            "03 01 84 02",
            "a reply to function 04, not to 03",
        ),
        (
            read(0, 2),
            "05 01 03 02 00 2A",
            "a reply of the wrong length: 2 bytes of data, not 4",
        ),
        (
            vendor(),
            "03 01 41 00",
            "a reply of the wrong length: 1 bytes of data, not 2",
        ),
        (
            read(0, 1),
            "03 01 83 02",
            "exception 02: illegal data address",
        ),
        (
            write(1, 120),
            "06 01 06 00 01 00 64",
            "the device confirmed 00 01 00 64, but 00 01 00 78 was sent",
        ),
    ] {
        on_tcp(|rig| {
            rig.answer(soon(hex(&format!("00 01 00 00 00 {body}"))));
            assert_eq!(
                rig.call(request.clone()).unwrap_err().kind.to_string(),
                text
            );
            rig.assert_recovered();
        });
    }
}

#[test]
fn a_gateways_greeting_is_passed_over() {
    let greeting = || b"Welcome to the gateway\r\n".to_vec();
    on_tcp(|rig| {
        rig.answer(trickled(&[greeting(), hex(REPLY), hex("00")].concat()));
        assert_eq!(rig.call(read(0, 1)), data("00 2A"));
        rig.schedule(vec![(ms(20), greeting())], ms(0));
        rig.pass(ms(20));
        assert_eq!(rig.call(write(0, 1)), data(""));
        assert_eq!(rig.state().reconnects, 0);
    });
}

#[test]
fn an_rtu_reply_on_modbus_tcp_is_reported_with_its_bytes() {
    on_tcp(|rig| {
        rig.answer(soon(hex(A)));
        let expected = format!("bytes that are no reply: {A} (sent, outcome unknown)");
        assert_eq!(message(rig.call(read(0, 1))), expected);
        rig.assert_recovered();
    });
}
