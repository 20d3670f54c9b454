//! Watching the frames.

use std::cell::RefCell;
use std::sync::mpsc;

use modbind_runtime::{AsyncBus, Bus, Traffic};

use crate::fakes::Fake;
use crate::rig::*;
use crate::world::{World, ms};

fn noisy_world() -> World {
    let world = World::honest(rtu());
    world.answer(trickled(&hex(&format!("00 FF {A}"))));
    world.answer(vec![(ms(5), hex("01 83 02"))]);
    world
}

#[test]
fn an_observer_sees_whole_frames_and_all_that_is_discarded() {
    let (sender, seen) = mpsc::channel();
    let observer = move |traffic, bytes: &[u8]| sender.send((traffic, bytes.to_vec())).unwrap();
    let expected = [
        (Traffic::Sent, hex(Q)),
        (Traffic::Discarded, hex("00 FF")),
        (Traffic::Received, hex(A)),
        (Traffic::Sent, hex(Q)),
        (Traffic::Discarded, hex("01 83 02")),
    ];

    let bus = Bus::custom(noisy_world()).with_observer(observer.clone());
    assert_eq!(
        [(); 2].map(|()| call(&bus, &unit(1), read(0, 1)).is_ok()),
        [true, false]
    );
    assert_eq!(Vec::from_iter(seen.try_iter()), expected);

    let bus = AsyncBus::custom(Fake::new(&noisy_world())).with_observer(observer);
    assert_eq!(
        [(); 2].map(|()| finish(call_async(&bus, &unit(1), read(0, 1))).is_ok()),
        [true, false]
    );
    assert_eq!(Vec::from_iter(seen.try_iter()), expected);
}

thread_local! {
    /// Only one test's thread collects, since the logger is global.
    static LOGGED: RefCell<Option<Vec<String>>> = const { RefCell::new(None) };
}

struct Collector;

impl log::Log for Collector {
    fn enabled(&self, _: &log::Metadata) -> bool {
        true
    }

    fn log(&self, record: &log::Record) {
        LOGGED.with_borrow_mut(|logged| {
            if let Some(lines) = logged {
                lines.push(format!(
                    "{} {} {}",
                    record.level(),
                    record.target(),
                    record.args()
                ));
            }
        });
    }

    fn flush(&self) {}
}

#[test]
fn frames_are_logged() {
    log::set_logger(&Collector).unwrap();
    log::set_max_level(log::LevelFilter::Debug);
    LOGGED.set(Some(Vec::new()));
    call(&Bus::custom(noisy_world()), &unit(1), read(0, 1)).unwrap();
    let expected = [
        format!("Sent {Q}"),
        "Discarded 00 FF".into(),
        format!("Received {A}"),
    ];
    assert_eq!(
        LOGGED.take().unwrap(),
        expected.map(|line| format!("DEBUG modbind {line}"))
    );
}
