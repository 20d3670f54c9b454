//! Several threads or tasks on one bus.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::Pin;
use std::sync::mpsc;
use std::task::Poll;
use std::thread;
use std::time::Duration;

use modbind_runtime::embedded::Line;
use modbind_runtime::internal::{Request, Session};
use modbind_runtime::{AsyncBus, AsyncLink, Bus, Framing, Link};

use crate::dropped_calls::drop_after;
use crate::fakes::Fake;
use crate::real_socket::serve_honestly;
use crate::rig::*;
use crate::world::{World, ms, series};

/// Runs an async test on a tokio bus and on a UART.
macro_rules! on_both {
    ($test:ident) => {{
        let world = World::honest(rtu());
        $test(&AsyncBus::custom(Fake::on_tokio_time(&world)), &world).await;
        let world = World::honest(rtu());
        let fake = Fake::on_tokio_time(&world);
        let line = Line::new(fake.clone(), fake, line("9600 8E1"));
        $test(&AsyncBus::embedded(&line), &world).await;
    }};
}

/// Runs one session for each unit side by side, started in this order. Returns the units in the
/// order of the requests on the line.
async fn race(
    bus: &AsyncBus<impl AsyncLink>,
    world: &World,
    sessions: Vec<(u8, Vec<Request>)>,
) -> Vec<u8> {
    let start = |(id, requests)| -> Pin<Box<dyn Future<Output = ()>>> {
        Box::pin(async move { drop(series(bus.link().session(&unit(id)), requests).await) })
    };
    let mut running: Vec<_> = sessions.into_iter().map(start).collect();
    std::future::poll_fn(|context| {
        running.retain_mut(|future| future.as_mut().poll(context).is_pending());
        if running.is_empty() {
            Poll::Ready(())
        } else {
            Poll::Pending
        }
    })
    .await;
    world.requests().iter().map(|request| request[0]).collect()
}

fn keeping(mut request: Request) -> Request {
    request.keeps_bus = true;
    request
}

#[tokio::test(start_paused = true)]
async fn tasks_take_turns_between_the_requests_of_a_session() {
    async fn test(bus: &AsyncBus<impl AsyncLink>, world: &World) {
        let sessions = (1..=3).map(|id| (id, vec![read(0, 1); 2])).collect();
        assert_eq!(race(bus, world, sessions).await, [1, 2, 3, 1, 2, 3]);
    }
    on_both!(test);
}

#[tokio::test(start_paused = true)]
async fn nothing_comes_between_requests_that_keep_the_bus() {
    async fn test(bus: &AsyncBus<impl AsyncLink>, world: &World) {
        let modify = vec![
            keeping(busy_for(ms(50), read(0, 1))),
            write(0, 1),
            read(0, 1),
        ];
        assert_eq!(
            race(bus, world, vec![(1, modify), (2, vec![read(0, 1)])]).await,
            [1, 1, 2, 1]
        );
    }
    on_both!(test);
}

#[tokio::test(start_paused = true)]
async fn a_pause_leaves_the_line_to_others_unless_it_is_kept() {
    async fn test(bus: &AsyncBus<impl AsyncLink>, world: &World) {
        for (first, order) in [(read(0, 1), [1, 2, 1]), (keeping(read(0, 1)), [1, 1, 2])] {
            world.state().sent.clear();
            let (one, two) = (unit(1), unit(2));
            let pausing = async {
                let mut session = bus.link().session(&one);
                session.send(&first).await.unwrap();
                session.pause(ms(300)).await;
                session.send(&read(0, 1)).await.unwrap();
            };
            tokio::join!(biased; pausing, call_async(bus, &two, read(0, 1)))
                .1
                .unwrap();
            assert_eq!(
                Vec::from_iter(world.requests().iter().map(|request| request[0])),
                order
            );
            assert!(world.sent_at(2) > world.left_at(0) + ms(300));
        }
    }
    on_both!(test);
}

#[test]
fn a_pause_passes_on_the_clock_of_the_bus() {
    let (world, target) = (World::honest(rtu()), unit(1));
    finish(
        Bus::custom(world.clone())
            .link()
            .session(&target)
            .pause(ms(60_000)),
    );
    finish(
        AsyncBus::custom(Fake::new(&world))
            .link()
            .session(&target)
            .pause(ms(60_000)),
    );
    let line = Line::new(Fake::new(&world), Fake::new(&world), line("9600 8E1"));
    finish(Link::session(&&line, &target).pause(ms(60_000)));
    assert_eq!(world.now(), ms(180_000));
}

#[tokio::test(start_paused = true)]
async fn the_line_is_free_while_one_unit_settles_and_another_rests() {
    async fn test(bus: &AsyncBus<impl AsyncLink>, world: &World) {
        let save = vec![busy_for(ms(5000), write(0, 1)), read(0, 1)];
        let sessions = vec![
            (9, vec![read(0, 1); 2]),
            (1, save),
            (2, vec![read(0, 1); 3]),
        ];
        assert_eq!(race(bus, world, sessions).await, [9, 1, 2, 2, 2, 9, 1]);
        assert!(world.sent_at(4) < ms(1200));
    }
    on_both!(test);
}

#[tokio::test(start_paused = true)]
async fn a_task_that_keeps_a_unit_resting_does_not_starve_the_others_that_want_it() {
    async fn test(bus: &AsyncBus<impl AsyncLink>, world: &World) {
        // Unit 9 settles after each request, and unit 1 is busy.
        for (id, busy) in [(9, ms(0)), (1, ms(3)), (1, ms(500))] {
            world.state().sent.clear();
            let task = |address| (id, vec![busy_for(busy, write(address, 1)); 4]);
            race(bus, world, (0..3).map(task).collect()).await;
            let tasks: Vec<_> = world.requests().iter().map(|request| request[3]).collect();
            for task in 0..3 {
                assert!(tasks[..4].contains(&task), "{tasks:?}");
            }
            tokio::time::sleep(ms(2000)).await;
        }
    }
    on_both!(test);
}

#[tokio::test(start_paused = true)]
async fn any_number_of_tasks_are_served_though_some_give_up() {
    async fn test(bus: &AsyncBus<impl AsyncLink>, world: &World) {
        let sessions = (10..40).map(|id| (id, vec![read(0, 1)])).collect();
        let target = unit(1);
        let quitter = drop_after(3, call_async(bus, &target, read(0, 1)));
        let (mut served, _) = tokio::join!(biased; race(bus, world, sessions), quitter);
        served.sort_unstable();
        assert_eq!(served, Vec::from_iter(10..40));
    }
    on_both!(test);
}

#[test]
fn threads_each_get_their_own_replies_and_a_kept_bus_stays_kept() {
    let world = World::honest(rtu());
    let bus = Bus::custom(world.clone());
    let threads = [1, 2, 3, 4].map(|id| {
        let bus = bus.clone();
        thread::spawn(move || {
            for address in 0..200 {
                let requests = vec![keeping(read(address.into(), 1)), write(0, 1)];
                let replies = finish(series(bus.link().session(&unit(id)), requests));
                assert_eq!(replies, [Ok(vec![id, address]), data("")]);
            }
        })
    });
    for thread in threads {
        thread.join().unwrap();
    }
    assert!(
        world
            .requests()
            .chunks(2)
            .all(|pair| pair[0][0] == pair[1][0])
    );
}

#[test]
fn a_thread_that_waits_for_a_busy_unit_leaves_the_line_to_others() {
    let bus = Bus::tcp(serve_honestly(Framing::Tcp)).unwrap();
    call(&bus, &unit(1), busy_for(Duration::MAX, write(0, 1))).unwrap();
    let (starting, started) = mpsc::channel();
    let waiter = thread::spawn({
        let bus = bus.clone();
        move || {
            starting.send(()).unwrap();
            call(&bus, &unit(1), read(0, 1))
        }
    });
    started.recv().unwrap();
    for _ in 0..200 {
        assert_eq!(call(&bus, &unit(2), read(0, 1)), data("02 00"));
    }
    assert!(!waiter.is_finished());
}

/// Runs `inner` after a request that keeps the bus, as `modify` runs its closure.
async fn while_kept(mut session: impl Session, inner: impl FnOnce()) {
    session.send(&keeping(read(0, 1))).await.unwrap();
    inner();
}

#[test]
fn a_panic_while_the_bus_is_kept_does_not_wedge_it() {
    let panicking = || panic!("in the caller's closure");
    let world = World::honest(rtu());
    let bus = Bus::custom(world.clone());
    assert!(
        catch_unwind(AssertUnwindSafe(|| finish(while_kept(
            bus.link().session(&unit(1)),
            panicking
        ))))
        .is_err()
    );
    assert_eq!(call(&bus, &unit(1), read(1, 1)), data("01 01"));

    let bus = AsyncBus::custom(Fake::new(&world));
    assert!(
        catch_unwind(AssertUnwindSafe(|| finish(while_kept(
            bus.link().session(&unit(1)),
            panicking
        ))))
        .is_err()
    );
    assert_eq!(
        finish(call_async(&bus, &unit(1), read(1, 1))),
        data("01 01")
    );
}

#[test]
fn a_call_from_inside_a_call_is_an_error_and_no_deadlock() {
    fn test(bus: &Bus<impl Link>) {
        let mut inner = None;
        finish(while_kept(bus.link().session(&unit(1)), || {
            inner = Some(call(bus, &unit(2), read(0, 1)))
        }));
        assert_eq!(
            message(inner.unwrap()),
            "the bus cannot be used from inside a call on it (not sent)"
        );
        assert_eq!(call(bus, &unit(2), read(0, 1)), data("02 00"));
    }
    let world = World::honest(rtu());
    test(&Bus::custom(world.clone()));
    test(&Bus::embedded(&Line::new(
        Fake::new(&world),
        Fake::new(&world),
        line("9600 8E1"),
    )));
}
