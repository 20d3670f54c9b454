//! What only a microcontroller's bus has: a direction pin, and a UART's errors.

use std::cell::RefCell;
use std::convert::Infallible;
use std::time::Duration;

use embedded_hal::digital::{ErrorType, OutputPin};
use modbind_runtime::embedded::Line;
use modbind_runtime::{AsyncBus, Bus};

use crate::dropped_calls::drop_after;
use crate::fakes::Fake;
use crate::rig::*;
use crate::world::{Reply, World, ms};

type Levels = RefCell<Vec<(bool, Duration)>>;

struct Pin<'a>(World, &'a Levels);

impl ErrorType for Pin<'_> {
    type Error = Infallible;
}

impl OutputPin for Pin<'_> {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.1.borrow_mut().push((false, self.0.now()));
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.1.borrow_mut().push((true, self.0.now()));
        Ok(())
    }
}

fn wired(fake: Fake, levels: &Levels) -> Line<Fake, Fake, Pin<'_>> {
    let pin = Pin(fake.world.clone(), levels);
    Line::new(fake.clone(), fake, line("9600 8E1")).with_direction_pin(pin)
}

/// Reads once on each driver, and hands `check` the result and the pin's changes.
fn read_on_both(prepare: impl Fn(&World), check: impl Fn(&World, Reply, &[(bool, Duration)])) {
    for blocking in [true, false] {
        let (world, levels) = (World::honest(rtu()), Levels::default());
        let line = wired(Fake::new(&world), &levels);
        prepare(&world);
        let reply = match blocking {
            true => call(&Bus::embedded(&line), &unit(1), read(0, 1)),
            false => finish(call_async(&AsyncBus::embedded(&line), &unit(1), read(0, 1))),
        };
        check(&world, reply, &levels.borrow());
    }
}

#[test]
fn the_pin_is_high_from_the_first_bit_to_the_last_stop_bit() {
    read_on_both(
        |_| (),
        |world, reply, levels| {
            assert_eq!(reply, data("01 00"));
            let &[(true, raised), (false, lowered)] = levels else {
                panic!("{levels:?}")
            };
            assert_eq!(raised, world.sent_at(0));
            // It allows the UART 100 µs and two bits to start.
            assert_about(lowered, world.left_at(0), Duration::from_micros(310));
        },
    );
}

#[test]
fn the_pin_is_released_when_the_uart_fails() {
    read_on_both(
        |world| world.state().unplugged = true,
        |_, reply, levels| {
            assert!(message(reply).starts_with("the UART failed: "));
            assert!(matches!(levels, [(true, _), .., (false, _)]));
        },
    );
}

#[tokio::test(start_paused = true)]
async fn the_pin_is_released_when_a_call_is_dropped() {
    let mut dropped_while_sending = 0;
    for waits in 1..30 {
        let (world, levels) = (World::honest(rtu()), Levels::default());
        let line = wired(Fake::on_tokio_time(&world), &levels);
        drop_after(
            waits,
            call_async(&AsyncBus::embedded(&line), &unit(1), read(0, 1)),
        )
        .await;
        match levels.borrow()[..] {
            [] => {}
            [(true, raised), (false, lowered)] => {
                dropped_while_sending += usize::from(lowered - raised < ms(9))
            }
            ref levels => panic!("{levels:?}"),
        }
    }
    assert!(dropped_while_sending > 0);
}

#[test]
fn a_framing_error_is_noise_but_a_uart_that_only_fails_is_reported() {
    let error = (ms(1), Vec::new());
    read_on_both(
        |world| world.answer(vec![error.clone(), (ms(5), hex(A))]),
        |world, reply, _| assert_eq!((reply, world.requests().len()), (data("00 2A"), 1)),
    );
    read_on_both(
        |world| world.schedule(vec![error.clone(); 100], ms(0)),
        |_, reply, _| assert!(message(reply).starts_with("the UART failed: ")),
    );
}

#[test]
fn a_line_keeps_time_after_any_idleness() {
    let sluggish = target(
        1,
        modbind_runtime::LinkSettings::DEFAULT.with_connect_delay(ms(500)),
    );
    for driver in [Driver::Embedded, Driver::EmbeddedAsync] {
        let rig = Rig::new(driver, rtu(), false);
        rig.call_on(sluggish, read(0, 1)).unwrap();
        // A microcontroller's ticks would run out after 9.5 hours, and wrap after 19.
        for minutes in [0, 50, 240, 573, 1145, 100_000] {
            rig.call(busy_for(ms(3000), write(0, 1))).unwrap();
            let busy_until = rig.now() + ms(3000);
            rig.pass(ms(1500 + minutes * 60_000));
            let due = busy_until.max(rig.now());
            assert_eq!(rig.call_on(sluggish, read(7, 1)), data("01 07"));
            assert_about(rig.sent_at(rig.requests().len() - 1) + ms(1), due, ms(2));
        }
    }
}
