//! Units that are busy, and units that are dead.

use std::time::Duration;

use modbind_runtime::{ErrorKind, LinkSettings, Outcome};

use crate::rig::*;
use crate::world::ms;

#[test]
fn a_read_that_finds_the_device_busy_is_tried_again_after_a_pause() {
    let persistent = target(1, LinkSettings::DEFAULT.with_retries(1));
    on_all(|rig| {
        rig.answer_with(&["01 83 06", "01 03 02 00 2A"]);
        assert_eq!(rig.call_on(persistent, read(0, 1)), data("00 2A"));
        assert_about(rig.sent_at(1) - rig.left_at(0), ms(5 + 100), ms(1));

        rig.answer_with(&["01 83 06", "01 83 06"]);
        assert_eq!(
            message(rig.call_on(persistent, read(0, 1))),
            "exception 06: device busy (refused by the device)"
        );
        assert_eq!(rig.requests().len(), 4);
    });
}

#[test]
fn a_write_that_finds_the_device_busy_is_sent_once() {
    on_all(|rig| {
        rig.answer_with(&["01 86 06"]);
        let reply = rig.call_on(
            target(1, LinkSettings::DEFAULT.with_retries(3)),
            write(0, 1),
        );
        assert_eq!(reply.unwrap_err().outcome, Outcome::Refused);
        assert_eq!(rig.requests().len(), 1);
    });
}

const BACKING_OFF: LinkSettings = LinkSettings::DEFAULT
    .with_timeout(ms(200))
    .with_backoff(true);

/// Polls unit 1 and the dead unit 9 in turn for a minute. Returns the percentage of the time that
/// went to unit 9.
fn share_of_the_dead(rig: &Rig, settings: LinkSettings) -> u128 {
    let (start, mut lost) = (rig.now(), Duration::ZERO);
    while rig.now() < start + ms(60_000) {
        assert_eq!(rig.call_on(target(1, settings), read(0, 1)), data("01 00"));
        let before = rig.now();
        assert!(rig.call_on(target(9, settings), read(0, 1)).is_err());
        lost += rig.now() - before;
    }
    lost.as_millis() * 100 / (rig.now() - start).as_millis()
}

#[test]
fn a_dead_unit_takes_under_a_tenth_of_the_time_and_is_found_again() {
    for retries in [0, 1] {
        let settings = BACKING_OFF.with_retries(retries);
        on_all(|rig| {
            assert!(share_of_the_dead(rig, settings.with_backoff(false)) > 80);
            assert!(share_of_the_dead(rig, settings) < 10);

            let framing = rig.framing;
            rig.state().device = Some(Box::new(move |request| {
                soon(honest_reply(framing, request))
            }));
            let returned = rig.now();
            while let Err(failure) = rig.call_on(target(9, settings), write(0, 1)) {
                assert_eq!(
                    (failure.kind, failure.outcome),
                    (ErrorKind::BackingOff, Outcome::NotSent)
                );
                rig.pass(ms(100));
            }
            assert!(rig.now() - returned < ms(10_000));
            assert_eq!(rig.call_on(target(9, settings), read(0, 1)), data("09 00"));
        });
    }
}

#[test]
fn single_lost_replies_and_refusals_start_no_backoff() {
    on_all(|rig| {
        for _ in 0..3 {
            rig.answer(vec![]);
            rig.answer_with(&["01 83 02", "01 83 02"]);
            let kinds = [(); 3].map(|()| {
                rig.call_on(target(1, BACKING_OFF), read(0, 1))
                    .unwrap_err()
                    .kind
            });
            assert!(matches!(
                kinds,
                [
                    ErrorKind::Timeout,
                    ErrorKind::Exception(_),
                    ErrorKind::Exception(_)
                ]
            ));
        }
    });
}

#[test]
fn a_gateway_that_reports_a_dead_unit_starts_it() {
    on_tcp(|rig| {
        rig.answer_with(&["01 83 0B", "01 83 0B"]);
        let [_, _, third] = [(); 3].map(|()| rig.call_on(target(1, BACKING_OFF), read(0, 1)));
        assert_eq!(
            message(third),
            "the unit has stopped answering, and `backoff` is on (not sent)"
        );
    });
}
