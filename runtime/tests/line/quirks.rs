//! Devices that do not copy the transaction id or the unit id into their replies.

use modbind_runtime::internal::Target;
use modbind_runtime::{AsyncBus, ErrorKind, Framing, LinkSettings};

use crate::fakes::Fake;
use crate::rig::*;
use crate::world::{World, frame, ms};

const ANY_TRANSACTION: LinkSettings = LinkSettings::DEFAULT.with_any_transaction_id(true);
const ANY_UNIT: LinkSettings = LinkSettings::DEFAULT.with_any_unit_id(true);

/// Always 0, its bytes swapped, and one higher.
const WRONG_IDS: [fn(u16) -> u16; 3] = [|_| 0, u16::swap_bytes, |id| id + 1];

/// Has the next request, which is the one of this number, answered with a register's `value`.
fn answer(rig: &World, transaction: u16, delay: u64, unit: u8, value: u8) {
    let reply = frame(rig.framing, transaction, &[unit, 0x03, 2, 0, value]);
    rig.answer(vec![(ms(delay), reply)]);
}

#[test]
fn a_wrong_transaction_id_is_named_with_its_quirk() {
    for wrong in WRONG_IDS {
        on_tcp(|rig| {
            answer(rig, wrong(1), 5, 1, 42);
            let expected = format!(
                "a reply with transaction id {}, not 1; if the device does not copy the id, \
                 set `any_transaction_id` (sent, outcome unknown)",
                wrong(1)
            );
            assert_eq!(message(rig.call(read(0, 1))), expected);
            answer(rig, wrong(2), 5, 1, 42);
            assert_eq!(
                rig.call_on(target(1, ANY_TRANSACTION), read(0, 1)),
                data("00 2A")
            );
        });
    }
}

#[test]
fn with_any_transaction_id_a_late_reply_is_not_taken_for_the_next() {
    for (wrong, next_unit) in WRONG_IDS
        .into_iter()
        .flat_map(|wrong| [(wrong, 1), (wrong, 2)])
    {
        on_tcp(|rig| {
            answer(rig, wrong(1), 1200, 1, 42);
            answer(rig, wrong(2), 900, next_unit, 7);
            assert!(rig.call_on(target(1, ANY_TRANSACTION), read(0, 1)).is_err());
            assert_eq!(
                rig.call_on(target(next_unit, ANY_TRANSACTION), read(1, 1)),
                data("00 07")
            );
            assert_eq!(rig.sent_at(1), ms(if next_unit == 1 { 2000 } else { 1000 }));
        });
    }
}

#[test]
fn with_any_transaction_id_what_came_before_the_request_is_not_its_reply() {
    let old = hex("00 00 00 00 00 05 01 03 02 00 2A");
    for cut in 1..=old.len() {
        on_tcp(|rig| {
            rig.schedule(vec![(ms(0), old[..cut].to_vec())], ms(0));
            rig.answer(soon(
                [&old[cut..], &hex("00 00 00 00 00 05 01 03 02 00 07")].concat(),
            ));
            assert_eq!(
                rig.call_on(target(1, ANY_TRANSACTION), read(1, 1)),
                data("00 07")
            );
        });
    }
}

#[test]
fn with_any_transaction_id_a_greeting_is_passed_over() {
    on_tcp(|rig| {
        let reply = hex("00 00 00 00 00 05 01 03 02 00 2A");
        rig.answer(trickled(&[b"Welcome\r\n", &reply[..]].concat()));
        assert_eq!(
            rig.call_on(target(1, ANY_TRANSACTION), read(0, 1)),
            data("00 2A")
        );
    });
}

#[tokio::test(start_paused = true)]
async fn with_any_transaction_id_a_dropped_calls_reply_is_waited_for() {
    let (world, target) = (World::honest(Framing::Tcp), target(1, ANY_TRANSACTION));
    let bus = AsyncBus::custom(Fake::on_tokio_time(&world));
    answer(&world, 0, 300, 1, 42);
    answer(&world, 0, 400, 1, 7);
    let dropped = tokio::time::timeout(ms(50), call_async(&bus, &target, read(0, 1)));
    assert!(dropped.await.is_err());
    assert_eq!(call_async(&bus, &target, read(1, 1)).await, data("00 07"));
    assert_about(world.sent_at(1), ms(300), ms(10));
}

#[test]
fn a_reply_from_unit_0_is_named_with_its_quirk() {
    for id in [1, 255] {
        on_all(|rig| {
            answer(rig, 1, 5, 0, 42);
            let reply = rig.call_on(unit(id), read(0, 1));
            if rig.framing == Framing::Tcp && id == 255 {
                return assert_eq!(reply, data("00 2A"));
            }
            let expected = format!(
                "a reply from unit 0, not from unit {id}; if the device does not copy the id, \
                 set `any_unit_id` (sent, outcome unknown)"
            );
            assert_eq!(message(reply), expected);
            rig.answer(trickled(&frame(rig.framing, 2, &hex("00 03 02 00 2A"))));
            assert_eq!(rig.call_on(target(id, ANY_UNIT), read(0, 1)), data("00 2A"));
        });
    }
}

#[test]
fn with_any_unit_id_no_late_reply_is_taken_for_another_units() {
    let quirky = |id| target(id, ANY_UNIT.with_any_transaction_id(true));
    let late_then_next = |late: Target, replier, next: Target| {
        on_all(|rig| {
            answer(rig, 2, 1500, replier, 42);
            answer(rig, 2, 900, 2, 7);
            assert_eq!(
                rig.call_on(late, read(0, 1)).unwrap_err().kind,
                ErrorKind::Timeout
            );
            assert_eq!(rig.call_on(next, read(0, 1)), data("00 07"));
        });
    };
    late_then_next(quirky(1), 0, quirky(2));
    late_then_next(quirky(1), 2, unit(2));
    late_then_next(target(1, ANY_TRANSACTION), 1, quirky(2));
}
