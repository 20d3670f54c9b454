//! Requests that get no reply.

use modbind_runtime::internal::{Expect, Request, Target};
use modbind_runtime::{LinkSettings, Outcome};

use crate::rig::*;
use crate::world::ms;

#[test]
fn a_broadcast_is_sent_once_and_then_the_line_rests() {
    let settings = LinkSettings::DEFAULT.with_retries(3);
    on_serial(|rig| {
        assert_eq!(
            rig.call_on(
                Target {
                    settings,
                    ..everyone()
                },
                write(1, 42)
            ),
            data("")
        );
        assert!(rig.now() <= rig.left_at(0) + ms(1), "it does not wait");
        assert_eq!(rig.requests(), [framed("00 06 00 01 00 2A")]);
        rig.assert_recovered();
        assert_about(rig.sent_at(1) - rig.left_at(0), ms(100), ms(10));
    });
}

#[test]
fn without_a_rest_the_gap_counts_from_the_broadcasts_last_byte() {
    let settings = LinkSettings::DEFAULT.with_broadcast_delay(ms(0));
    on_serial(|rig| {
        rig.call_on(
            Target {
                settings,
                ..everyone()
            },
            write(1, 42),
        )
        .unwrap();
        rig.assert_recovered();
        assert_about(rig.sent_at(1) - rig.left_at(0), ms(4), ms(10));
    });
}

#[test]
fn a_broadcast_makes_every_unit_busy() {
    on_rtu(|rig| {
        rig.call_on(everyone(), busy_for(ms(5000), write(1, 42)))
            .unwrap();
        rig.assert_recovered();
        assert_about(rig.sent_at(1) - rig.left_at(0), ms(5000), ms(10));
    });
}

#[test]
fn a_broadcast_waits_for_a_busy_unit_but_not_for_a_dead_one() {
    on_rtu(|rig| {
        assert!(rig.call_on(unit(9), read(0, 1)).is_err());
        let failed = rig.now();
        rig.call_on(everyone(), write(1, 42)).unwrap();
        assert_eq!(rig.sent_at(1), failed);
        rig.call(busy_for(ms(5000), write(0, 1))).unwrap();
        rig.call_on(everyone(), write(1, 42)).unwrap();
        assert_eq!(rig.sent_at(3) - rig.left_at(2), ms(5 + 5000));
    });
}

#[test]
fn what_could_get_no_reply_on_rtu_is_not_sent() {
    on_rtu(|rig| {
        for (target, request) in [
            (everyone(), read(0, 1)),
            (unit(0), read(0, 1)),
            (unit(0), write(0, 1)),
        ] {
            assert_eq!(
                rig.call_on(target, request).unwrap_err().outcome,
                Outcome::NotSent
            );
        }
        assert!(rig.requests().is_empty());
    });
}

#[test]
fn on_modbus_tcp_unit_0_is_an_ordinary_unit() {
    on_tcp(|rig| {
        assert_eq!(
            message(rig.call_on(everyone(), write(0, 1))),
            "Modbus TCP has no broadcast: unit 0 is an ordinary unit there (not sent)"
        );
        assert_eq!(rig.call_on(unit(0), read(7, 1)), data("00 07"));
        assert_eq!(rig.requests().len(), 1);
    });
}

#[test]
fn a_command_without_a_reply_returns_at_once_and_an_answer_to_it_is_ignored() {
    let reboot = || Request::custom(0x06, &[0, 0, 0, 1], Expect::Nothing).unwrap();
    on_all(|rig| {
        assert_eq!(rig.call(reboot()), data(""));
        assert!(rig.now() < rig.left_at(0) + ms(1));
        assert_eq!(rig.call(write(0, 2)), data(""));
    });
}
