//! Gaps, deadlines and rests.

use std::time::Duration;

use modbind_runtime::{ErrorKind, Framing, LinkSettings, Outcome};

use crate::rig::*;
use crate::world::{ms, with_crc};

const MICROSECOND: Duration = Duration::from_micros(1);

/// The silence between the reply to request `index`, which takes 5 ms, and the next request.
fn gap_after(rig: &Rig, index: usize) -> Duration {
    rig.sent_at(index + 1) - (rig.left_at(index) + ms(5))
}

#[test]
fn the_line_is_silent_for_three_and_a_half_characters_between_frames() {
    for (settings, micros) in [
        ("1200 8E1", 32_084),
        ("9600 8E1", 4011),
        ("9600 8N1", 4011),
        ("14400 8E1", 2674),
        ("19200 8E1", 2006),
        ("43000 8E1", 1750),
        ("56000 8N2", 1750),
    ] {
        on_each(Framing::Rtu(line(settings)), false, |rig| {
            for id in [1, 1, 2] {
                assert_eq!(rig.call_on(unit(id), read(0, 1)), Ok(vec![id, 0]));
            }
            assert_eq!(
                [0, 1].map(|index| gap_after(rig, index)),
                [MICROSECOND * micros; 2]
            );
        });
    }
}

#[test]
fn a_devices_own_gap_is_kept_before_and_after_its_frames() {
    let slow = target(2, LinkSettings::DEFAULT.with_frame_gap(ms(10)));
    on_serial(|rig| {
        for target in [unit(1), slow, unit(1), unit(1)] {
            rig.call_on(target, read(0, 1)).unwrap();
        }
        assert_eq!(
            [0, 1, 2].map(|index| gap_after(rig, index)),
            [ms(10), ms(10), MICROSECOND * 4011]
        );
    });
    on_tcp(|rig| {
        for target in [slow, slow, unit(1)] {
            rig.call_on(target, read(0, 1)).unwrap();
        }
        assert_eq!([0, 1].map(|index| gap_after(rig, index)), [ms(10), ms(0)]);
    });
}

#[test]
fn the_gap_counts_from_the_last_byte_even_if_that_is_noise() {
    on_serial(|rig| {
        rig.answer(vec![(ms(5), hex(A)), (ms(8), hex("00"))]);
        rig.call(read(0, 1)).unwrap();
        rig.assert_recovered();
        assert_eq!(gap_after(rig, 0), ms(3) + MICROSECOND * 4011);
    });
}

#[test]
fn noise_does_not_extend_the_deadline() {
    on_serial(|rig| {
        rig.answer(trickled(&[0xFF; 500]));
        assert!(matches!(
            rig.call(read(0, 1)).unwrap_err().kind,
            ErrorKind::Noise(_)
        ));
        assert_about(
            rig.now() - rig.left_at(0),
            ms(1000) + rig.wire_time(7),
            ms(1),
        );
    });
}

#[test]
fn nothing_is_sent_into_a_line_that_never_falls_silent() {
    on_serial(|rig| {
        rig.schedule((0..3000).map(|time| (ms(time), hex("55"))).collect(), ms(0));
        let failure = rig.call(write(0, 1)).unwrap_err();
        assert_eq!(
            (failure.outcome, failure.kind),
            (Outcome::NotSent, ErrorKind::LineBusy)
        );
        assert_about(rig.now(), ms(1000), ms(400));
        assert!(rig.requests().is_empty());
    });
}

#[test]
fn the_time_on_the_wire_is_added_to_the_timeout() {
    on_each(Framing::Rtu(line("1200 8E1")), false, |rig| {
        let reply = with_crc(&[&[0x01, 0x03, 250][..], &[0x11; 250]].concat());
        let paced = (1..)
            .zip(reply)
            .map(|(count, byte)| (ms(990) + rig.wire_time(count), vec![byte]));
        rig.answer(paced.collect());
        assert_eq!(rig.call(read(0, 125)), Ok(vec![0x11; 250]));
    });
}

#[test]
fn each_device_has_its_own_timeout() {
    on_all(|rig| {
        let hasty = target(9, LinkSettings::DEFAULT.with_timeout(ms(70)));
        assert!(rig.call_on(hasty, read(0, 1)).is_err());
        // The frames are allowed their time on the wire too, which is longer in ASCII.
        let slack = ms(if rig.framing.is_ascii() { 20 } else { 10 });
        assert_about(rig.now() - rig.left_at(0), ms(70), slack);
    });
}

#[test]
fn a_busy_device_is_left_alone_and_others_are_not() {
    on_all(|rig| {
        rig.call(busy_for(ms(5000), write(0, 1))).unwrap();
        rig.call_on(unit(2), read(0, 1)).unwrap();
        rig.assert_recovered();
        assert!(gap_after(rig, 0) < ms(5));
        assert_eq!(rig.sent_at(2) - rig.left_at(0), ms(5 + 5000));
    });
}

#[test]
fn a_device_that_may_be_busy_is_left_alone_too() {
    on_all(|rig| {
        rig.answer(vec![]);
        assert!(rig.call(busy_for(ms(5000), write(0, 1))).is_err());
        rig.assert_recovered();
        assert_about(rig.sent_at(1) - rig.left_at(0), ms(1000 + 5000), ms(20));
    });
}

#[test]
fn a_device_that_refused_is_not_busy() {
    on_rtu(|rig| {
        rig.answer(soon(framed("01 86 03")));
        assert!(rig.call(busy_for(ms(5000), write(0, 1))).is_err());
        rig.assert_recovered();
        assert!(gap_after(rig, 0) < ms(5));
    });
}

#[test]
fn a_device_that_failed_while_acting_may_be_busy_but_sends_nothing_more() {
    let persistent = target(1, LinkSettings::DEFAULT.with_retries(2));
    on_serial(|rig| {
        rig.answer(soon(framed("01 83 04")));
        assert!(rig.call_on(persistent, read(0, 1)).is_err());
        rig.answer(soon(framed("01 86 04")));
        let failure = rig.call(busy_for(ms(5000), write(0, 1))).unwrap_err();
        assert_eq!(failure.outcome, Outcome::Unknown);
        rig.assert_recovered();
        assert!(gap_after(rig, 0) < ms(5));
        assert_eq!(gap_after(rig, 1), ms(5000));
    });
}

#[test]
fn a_device_is_busy_under_its_new_unit_id_too() {
    on_all(|rig| {
        let mut change = busy_for(ms(5000), write(0, 5));
        change.new_unit = Some(5);
        rig.call(change).unwrap();
        rig.call_on(unit(5), read(0, 1)).unwrap();
        assert_eq!(gap_after(rig, 0), ms(5000));
    });
}

#[test]
fn the_longest_and_shortest_durations_do_no_harm() {
    let forever = LinkSettings::DEFAULT
        .with_timeout(Duration::MAX)
        .with_settle(Duration::MAX)
        .with_broadcast_delay(Duration::MAX);
    on_all(|rig| {
        rig.answer(vec![]);
        assert!(
            rig.call_on(
                target(3, LinkSettings::DEFAULT.with_timeout(ms(0))),
                read(0, 1)
            )
            .is_err()
        );
        assert_eq!(rig.call_on(target(2, forever), read(0, 1)), data("02 00"));
        let last = target(2, forever);
        assert_eq!(
            rig.call_on(last, busy_for(Duration::MAX, write(0, 1))),
            data("")
        );
        rig.assert_recovered();
    });
}
