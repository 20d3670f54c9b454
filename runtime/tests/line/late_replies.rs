//! A reply that comes after its call has ended is never given to another.

use modbind_runtime::{ErrorKind, LinkSettings};

use crate::rig::*;
use crate::world::ms;

#[test]
fn a_late_reply_or_exception_is_waited_out() {
    for late in [A, "01 83 02 C0 F1"] {
        for delay in [1020, 1500, 2000] {
            on_rtu(|rig| {
                rig.answer(vec![(ms(delay), hex(late))]);
                assert_eq!(rig.call(read(0, 1)).unwrap_err().kind, ErrorKind::Timeout);
                assert_eq!(rig.call(read(1, 1)), data("01 01"));
                assert_about(rig.sent_at(1) - rig.left_at(0), ms(2000), ms(30));
            });
        }
    }
}

#[test]
fn a_reply_that_follows_a_damaged_or_wrong_one_is_waited_out() {
    for first in [
        hex("01 03 02 00 2A 39 9C"),
        framed("01 03 04 00 00 00 00"),
        framed("01 83 0B"),
    ] {
        on_rtu(|rig| {
            rig.answer(vec![(ms(5), first.clone()), (ms(1900), hex(A))]);
            rig.answer(vec![(ms(950), framed("01 03 02 00 07"))]);
            assert!(rig.call(read(0, 1)).is_err());
            assert_eq!(rig.call(read(1, 1)), data("00 07"));
        });
    }
}

#[test]
fn other_units_are_not_held_up() {
    on_rtu(|rig| {
        rig.answer(vec![(ms(1050), hex(A))]);
        rig.answer(vec![(ms(100), framed("02 03 02 00 07"))]);
        assert!(rig.call(read(0, 1)).is_err());
        let failed = rig.now();
        assert_eq!(rig.call_on(unit(2), read(0, 1)), data("00 07"));
        assert_eq!(rig.sent_at(1), failed);
    });
}

#[test]
fn the_settle_period_can_be_set() {
    let settings = LinkSettings::DEFAULT
        .with_timeout(ms(100))
        .with_settle(ms(3000));
    on_all(|rig| {
        rig.answer(vec![]);
        assert!(rig.call_on(target(1, settings), read(0, 1)).is_err());
        rig.assert_recovered();
        assert_about(rig.sent_at(1) - rig.left_at(0), ms(3100), ms(20));
    });
}

#[test]
fn every_unit_can_be_settling_at_once() {
    let settings = LinkSettings::DEFAULT
        .with_timeout(ms(10))
        .with_settle(ms(60_000));
    on_serial(|rig| {
        for id in 1..=255 {
            rig.answer(vec![]);
            assert!(rig.call_on(target(id, settings), read(0, 1)).is_err());
        }
        assert!(rig.now() < ms(10_000));
        rig.assert_recovered();
        assert!(rig.sent_at(255) > ms(60_000));
    });
}

#[test]
fn a_reply_that_came_before_the_request_is_not_its_reply() {
    for early in 1..=7 {
        on_rtu(|rig| {
            let stale = hex(A);
            rig.schedule(vec![(ms(0), stale[..early].to_vec())], ms(0));
            rig.pass(ms(1000));
            rig.answer(soon([&stale[early..], &framed("01 03 02 00 07")].concat()));
            assert_eq!(rig.call(read(1, 1)), data("00 07"));
        });
    }
}

#[test]
fn a_reply_cut_off_by_the_deadline_does_not_spoil_the_next_units() {
    on_rtu(|rig| {
        rig.answer(vec![(ms(1000), hex("01 03 FA 00 01"))]);
        assert!(rig.call(read(0, 1)).is_err());
        assert_eq!(rig.call_on(unit(2), read(7, 1)), data("02 07"));
    });
}
