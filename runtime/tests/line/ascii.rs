//! Modbus ASCII, on a line with all the faults that RTU has to bear.

use modbind_runtime::internal::{Expect, Request, Span};
use modbind_runtime::{ErrorKind, Framing, LinkSettings, Outcome, Table};

use crate::rig::*;
use crate::world::{in_ascii, ms};

const REQUEST: &[u8] = b":010300000001FB\r\n";
const REPLY: &[u8] = b":010302002AD0\r\n";

#[test]
fn a_reply_is_read_whole_in_pieces_and_in_lower_case() {
    for answer in [
        soon(REPLY.into()),
        trickled(REPLY),
        soon(REPLY.to_ascii_lowercase()),
    ] {
        on_ascii(|rig| {
            rig.answer(answer.clone());
            assert_eq!(rig.call(read(0, 1)), data("00 2A"));
            assert_eq!(rig.requests(), [REQUEST]);
        });
    }
}

#[test]
fn noise_an_echo_and_another_units_frame_are_passed_over() {
    let other = b":0203020007F2\r\n";
    for noise in [
        b"\0",
        &b"\xFF\xFF"[..],
        b"Gateway: ready\r\n",
        b":0103",
        REQUEST,
        other,
        &[b':'; 1500],
    ] {
        on_ascii(|rig| {
            rig.answer(soon([noise, REPLY, noise].concat()));
            assert_eq!(rig.call(read(0, 1)), data("00 2A"));
            rig.assert_recovered();
            assert!(rig.now() < ms(200));
        });
    }
}

#[test]
fn what_came_instead_of_a_reply_is_named() {
    for (answer, text) in [
        (
            &b":010302002AD1\r\n"[..],
            "a reply with a bad LRC: :010302002AD1",
        ),
        (b":0183", "an incomplete reply: 3A 30 31 38 33"),
        (
            b":01G3\r\n",
            "bytes that are no reply: 3A 30 31 47 33 0D 0A",
        ),
        (b"\x01\x03", "bytes that are no reply: 01 03"),
        (b":0203020007F2\r\n", "a reply from unit 2, not from unit 1"),
        (b":0104020007F2\r\n", "a reply to function 04, not to 03"),
        (
            b":01030400010002F5\r\n",
            "a reply of the wrong length: 4 bytes of data, not 2",
        ),
        (
            b":010302002A00D0\r\n",
            "a reply of the wrong length: 3 bytes of data, not 2",
        ),
        (b":0183027A\r\n", "exception 02: illegal data address"),
        (REQUEST, "no reply in time"),
    ] {
        on_ascii(|rig| {
            rig.answer(soon(answer.into()));
            let message = message(rig.call(read(0, 1)));
            assert!(message.starts_with(text), "{message}");
            rig.assert_recovered();
        });
    }
}

#[test]
fn no_flipped_bit_changes_a_value() {
    for bit in 0..REPLY.len() * 8 {
        let mut damaged = REPLY.to_vec();
        damaged[bit / 8] ^= 1 << (bit % 8);
        on_each(ascii(), false, |rig| {
            rig.answer(soon(damaged.clone()));
            let expected = damaged.eq_ignore_ascii_case(REPLY).then(|| hex("00 2A"));
            assert_eq!(rig.call(read(0, 1)).ok(), expected);
        });
    }
}

#[test]
fn with_the_option_an_echoed_write_is_not_its_confirmation() {
    let request = b":01060001007880\r\n";
    on_each(ascii(), true, |rig| {
        rig.answer(soon(request.into()));
        assert_eq!(
            rig.call(write(1, 120)).unwrap_err().kind,
            ErrorKind::Timeout
        );
        rig.answer(trickled(&request.repeat(2)));
        assert_eq!(rig.call(write(1, 120)), data(""));
        assert_eq!(rig.call(read(0, 1)).unwrap_err().kind, ErrorKind::NoEcho);
    });
}

#[test]
fn a_late_reply_is_not_given_to_the_next_call() {
    on_ascii(|rig| {
        rig.answer(vec![(ms(1500), REPLY.into())]);
        assert_eq!(rig.call(read(0, 1)).unwrap_err().kind, ErrorKind::Timeout);
        assert_eq!(rig.call(read(1, 1)), data("01 01"));
    });
}

#[test]
fn a_reply_that_began_before_the_request_is_not_its_reply() {
    for cut in 1..REPLY.len() {
        on_ascii(|rig| {
            rig.schedule(vec![(ms(0), REPLY[..cut].into())], ms(0));
            rig.answer(soon([&REPLY[cut..], b":0103020007F3\r\n"].concat()));
            assert_eq!(rig.call(read(1, 1)), data("00 07"));
        });
    }
}

#[test]
fn a_write_confirmed_with_another_value_says_which() {
    on_ascii(|rig| {
        rig.answer(soon(b":01060001006494\r\n".into()));
        let kind = rig.call(write(1, 120)).unwrap_err().kind;
        assert!(
            matches!(kind, ErrorKind::Mismatch { reported, .. } if reported.bytes() == [0, 1, 0, 100])
        );
    });
}

#[test]
fn a_broadcast_is_sent_once_and_then_the_line_rests() {
    on_each(ascii(), false, |rig| {
        assert_eq!(rig.call_on(everyone(), write(1, 42)), data(""));
        assert_eq!(rig.requests(), [b":00060001002ACF\r\n"]);
        rig.assert_recovered();
        assert_about(rig.sent_at(1) - rig.left_at(0), ms(98), ms(12));
        assert_eq!(
            rig.call_on(unit(0), read(0, 1)).unwrap_err().outcome,
            Outcome::NotSent
        );
    });
}

#[test]
fn the_longest_frames_fit_and_their_time_is_added_to_the_timeout() {
    let hasty = target(1, LinkSettings::DEFAULT.with_timeout(ms(20)));
    on_each(Framing::Ascii(line("9600 8E1")), false, |rig| {
        let reply = in_ascii(&[&[0x01, 0x41][..], &[0xAB; 252]].concat());
        let paced = (1..)
            .zip(reply)
            .map(|(count, byte)| (rig.wire_time(count), vec![byte]));
        rig.answer(paced.collect());
        let request = Request::custom(0x41, &[0xCD; 252], Expect::Open(0)).unwrap();
        assert_eq!(rig.call_on(hasty, request), Ok(vec![0xAB; 252]));
        assert_eq!(rig.requests()[0].len(), 513);

        rig.answer(soon(b":01010105F8\r\n".into()));
        assert_eq!(
            rig.call(Request::read(Span::new(Table::Coils, 0, 2)).unwrap()),
            data("05")
        );
    });
}
