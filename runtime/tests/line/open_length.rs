//! Replies whose length is not known in advance, or is not the one described.

use modbind_runtime::ErrorKind;
use modbind_runtime::internal::{Expect, Request};

use crate::rig::*;
use crate::world::{frame, ms};

fn vendor(expect: Expect) -> Request {
    Request::custom(0x44, &[0x55], expect).unwrap()
}

#[test]
fn a_reply_of_any_length_is_read_whole_or_in_pieces() {
    let longest = "AB ".repeat(252);
    for (expect, reply) in [
        (Expect::Open(0), ""),
        (Expect::Open(2), "48 69"),
        (Expect::Open(2), "48 69 00 FF FF"),
        (Expect::Open(0), &longest),
        (Expect::CountedAfter(0), "00"),
        (Expect::CountedAfter(2), "12 34 03 48 69 21"),
    ] {
        on_all(|rig| {
            let framed =
                |transaction| frame(rig.framing, transaction, &hex(&format!("01 44 {reply}")));
            rig.answer(soon(framed(1)));
            rig.answer(
                (1..)
                    .zip(framed(2))
                    .map(|(count, byte)| (ms(count), vec![byte]))
                    .collect(),
            );
            assert_eq!(
                [(); 2].map(|()| rig.call(vendor(expect))),
                [data(reply), data(reply)]
            );
            assert!(rig.now() < ms(900), "it does not wait for the deadline");
        });
    }
}

#[test]
fn a_valid_crc_in_the_middle_does_not_end_an_open_reply() {
    let inner = framed("01 44 48 69");
    let reply = crate::world::with_crc(&[&inner[..], &hex("21 22")].concat());
    on_rtu(|rig| {
        rig.answer(trickled(&reply));
        assert_eq!(rig.call(vendor(Expect::Open(0))), Ok(reply[2..8].to_vec()));
    });
}

#[test]
fn an_open_reply_is_found_after_noise_and_an_echo_and_before_noise() {
    on_rtu(|rig| {
        let pieces = [
            hex("00"),
            framed("01 44 55"),
            framed("01 44 48 69"),
            hex("FF"),
        ];
        rig.answer(trickled(&pieces.concat()));
        assert_eq!(rig.call(vendor(Expect::Open(0))), data("48 69"));
    });
}

#[test]
fn an_open_reply_that_equals_its_request_is_taken_only_if_no_other_comes() {
    let test = |rig: &Rig| {
        let body = |text| frame(rig.framing, 0, &hex(text));
        rig.answer(vec![(ms(5), body("01 44 55")), (ms(500), body("01 44 48"))]);
        assert_eq!(rig.call(vendor(Expect::Open(0))), data("48"));
        rig.answer(soon(body("01 44 55")));
        assert_eq!(rig.call(vendor(Expect::Open(0))), data("55"));
    };
    on_rtu(test);
    on_ascii(test);
}

#[test]
fn an_open_reply_can_be_refused_damaged_or_too_short() {
    on_all(|rig| {
        rig.answer_with(&["01 C4 01", "01 44 48"]);
        assert!(message(rig.call(vendor(Expect::Open(2)))).starts_with("exception 01"));
        let (expected, found) = (2, 1);
        let kind = rig.call(vendor(Expect::Open(2))).unwrap_err().kind;
        assert_eq!(kind, ErrorKind::WrongLength { expected, found });
    });
    on_rtu(|rig| {
        rig.answer(soon(hex("01 44 48 69 12 34")));
        assert!(message(rig.call(vendor(Expect::Open(0)))).starts_with("a reply with a bad CRC"));
        rig.assert_recovered();
    });
}

#[test]
fn a_vendor_reply_of_another_length_than_described_is_a_length_error() {
    for (reply, found) in [("01 44 0A 0B 0C", 3), ("01 44 0A", 1)] {
        on_all(|rig| {
            rig.answer_with(&[reply]);
            let kind = rig.call(vendor(Expect::Fixed(2))).unwrap_err().kind;
            assert_eq!(kind, ErrorKind::WrongLength { expected: 2, found });
            rig.assert_recovered();
        });
    }
}
