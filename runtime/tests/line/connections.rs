//! Connections that close, and adapters that are unplugged.

use modbind_runtime::{ErrorKind, Framing, LinkSettings, Outcome};

use crate::rig::*;
use crate::world::ms;

const CLOSED: Vec<u8> = Vec::new();

/// The buses that can open their line again.
fn on_hosts(test: impl Fn(&Rig)) {
    for framing in [rtu(), Framing::RtuOverTcp, Framing::Tcp] {
        for driver in [Driver::Blocking, Driver::Tokio] {
            println!("{driver:?} on {framing:?}");
            test(&Rig::new(driver, framing, false));
        }
    }
}

#[test]
fn a_read_after_an_idle_connection_closed_succeeds() {
    on_hosts(|rig| {
        rig.schedule(vec![(ms(0), CLOSED)], ms(0));
        rig.assert_recovered();
        assert_eq!(rig.state().reconnects, 1);
    });
}

#[test]
fn a_write_after_an_idle_connection_closed_is_sent_once_on_the_new_one() {
    on_hosts(|rig| {
        rig.schedule(vec![(ms(0), CLOSED)], ms(0));
        assert_eq!(rig.call(write(0, 1)), data(""));
        assert_eq!((rig.requests().len(), rig.state().reconnects), (1, 1));
    });
}

#[test]
fn a_peer_that_rebooted_gets_a_read_again_but_never_a_write() {
    let persistent = target(1, LinkSettings::DEFAULT.with_retries(3));
    on_hosts(|rig| {
        rig.answer(soon(CLOSED));
        rig.assert_recovered();
        rig.answer(soon(CLOSED));
        assert_eq!(
            message(rig.call_on(persistent, write(0, 1))),
            "the other end closed the connection (sent, outcome unknown)"
        );
        assert_eq!(rig.requests().len(), 2 + 1);
        rig.assert_recovered();
    });
}

#[test]
fn a_peer_that_always_closes_ends_the_call() {
    on_hosts(|rig| {
        rig.state().device = Some(Box::new(|_| soon(CLOSED)));
        assert!(matches!(
            rig.call(read(0, 1)).unwrap_err().kind,
            ErrorKind::Io(_)
        ));
        assert_eq!(rig.requests().len(), 2);
    });
}

#[test]
fn while_the_adapter_is_away_calls_are_not_sent() {
    on_hosts(|rig| {
        rig.schedule(vec![(ms(0), CLOSED)], ms(0));
        rig.state().unplugged = true;
        for request in [write(0, 1), read(0, 1)] {
            assert_eq!(rig.call(request).unwrap_err().outcome, Outcome::NotSent);
        }
        rig.state().unplugged = false;
        rig.assert_recovered();
    });
}

#[test]
fn the_delay_after_connecting_applies_each_time() {
    let sluggish = target(1, LinkSettings::DEFAULT.with_connect_delay(ms(2000)));
    on_hosts(|rig| {
        rig.call_on(sluggish, write(0, 1)).unwrap();
        assert_eq!(rig.sent_at(0), ms(2000));
        rig.call_on(sluggish, write(0, 1)).unwrap();
        assert!(rig.now() < ms(2100));
        rig.schedule(vec![(ms(0), CLOSED)], ms(0));
        let closed = rig.now();
        rig.call_on(sluggish, write(0, 1)).unwrap();
        assert_eq!(rig.sent_at(2) - closed, ms(2000));
    });
}

#[test]
fn a_connection_that_stays_silent_is_made_again() {
    on_tcp(|rig| {
        let reconnects_after = |id| {
            assert_eq!(rig.call_on(unit(id), read(0, 1)).is_ok(), id != 9);
            rig.state().reconnects
        };
        assert_eq!(
            [9, 9, 1, 9, 9, 9, 1].map(reconnects_after),
            [0, 0, 0, 0, 0, 0, 1]
        );
    });
}
