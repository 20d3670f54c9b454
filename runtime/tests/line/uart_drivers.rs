//! Models of what the UART drivers of real microcontrollers do.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::convert::Infallible;
use std::rc::Rc;
use std::time::Duration;

use embedded_hal::digital::OutputPin;
use embedded_io::{ErrorKind, ErrorType, Read, ReadReady, Write};
use modbind_runtime::embedded::Line;
use modbind_runtime::{AsyncBus, Bus, Framing};

use crate::fakes::Fake;
use crate::rig::*;
use crate::world::{Reply, World, ms};

#[derive(Default)]
struct Traits {
    /// After a framing error, bytes stay in the FIFO until the next read or write.
    holds_back: bool,
    /// How often `write` returns 0 before each byte that it takes.
    refusals: usize,
    /// How long after `write` the first bit leaves.
    latency: Duration,
    /// Whether bytes take no time, as in an emulator.
    instant: bool,
}

/// A UART whose `flush` returns at once, for requests of 8 bytes.
struct Uart {
    fake: Fake,
    traits: Traits,
    stalled: bool,
    refused: usize,
    frame: Vec<u8>,
    buffer: VecDeque<u8>,
}

impl Uart {
    /// The interrupt handler. A piece without bytes stands for a framing error.
    fn fill_buffer(&mut self) {
        let mut bytes = [0; 256];
        while !self.stalled {
            let Ok(count) = self.fake.world.read(&mut bytes) else {
                return;
            };
            self.buffer.extend(&bytes[..count]);
            self.stalled = count == 0 && self.traits.holds_back;
        }
    }
}

impl ErrorType for Uart {
    type Error = ErrorKind;
}

impl ReadReady for Uart {
    fn read_ready(&mut self) -> Result<bool, ErrorKind> {
        self.fill_buffer();
        Ok(!self.buffer.is_empty())
    }
}

impl Read for Uart {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        self.stalled = false;
        Ok(std::io::Read::read(&mut self.buffer, buffer).unwrap())
    }
}

impl Write for Uart {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        if self.refused < self.traits.refusals {
            self.refused += 1;
            return Ok(0);
        }
        (self.refused, self.stalled) = (0, false);
        let count = if self.traits.refusals > 0 {
            1
        } else {
            bytes.len()
        };
        self.frame.extend(&bytes[..count]);
        if self.frame.len() == 8 {
            let (world, frame) = (&self.fake.world, std::mem::take(&mut self.frame));
            world.write(&frame).unwrap();
            let mut state = world.state();
            state.sent.last_mut().unwrap().0 += self.traits.latency;
            if self.traits.instant {
                let now = state.now;
                state.coming.iter_mut().for_each(|piece| piece.0 = now);
            }
        }
        Ok(count)
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        Ok(())
    }
}

impl embedded_io_async::Read for Uart {
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        while !self.read_ready()? {
            tokio::task::yield_now().await;
        }
        Read::read(self, buffer)
    }
}

impl embedded_io_async::Write for Uart {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        Write::write(self, bytes)
    }

    async fn flush(&mut self) -> Result<(), ErrorKind> {
        Ok(())
    }
}

/// Remembers when it last fell.
struct Pin(World, Rc<RefCell<Duration>>);

impl embedded_hal::digital::ErrorType for Pin {
    type Error = Infallible;
}

impl OutputPin for Pin {
    fn set_low(&mut self) -> Result<(), Infallible> {
        *self.1.borrow_mut() = self.0.now();
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

/// Runs `test` on both drivers. It gets a way to read a register, and the time when the pin fell.
fn on_both(
    serial: &str,
    traits: fn() -> Traits,
    test: impl Fn(&World, &dyn Fn(u16) -> Reply, &RefCell<Duration>),
) {
    for blocking in [true, false] {
        let (world, fell) = (World::honest(Framing::Rtu(line(serial))), Rc::default());
        let uart = Uart {
            fake: Fake::new(&world),
            traits: traits(),
            stalled: false,
            refused: 0,
            frame: Vec::new(),
            buffer: VecDeque::new(),
        };
        let pin = Pin(world.clone(), Rc::clone(&fell));
        let line = Line::new(uart, Fake::new(&world), line(serial)).with_direction_pin(pin);
        let read_at = |address| match blocking {
            true => call(&Bus::embedded(&line), &unit(1), read(address, 1)),
            false => finish(call_async(
                &AsyncBus::embedded(&line),
                &unit(1),
                read(address, 1),
            )),
        };
        test(&world, &read_at, &fell);
    }
}

fn holding_back() -> Traits {
    Traits {
        holds_back: true,
        ..Traits::default()
    }
}

const FRAMING_ERROR: (Duration, Vec<u8>) = (ms(1), Vec::new());

#[test]
fn a_reply_that_was_held_back_is_not_given_to_the_next_call() {
    on_both("9600 8E1", holding_back, |world, read_at, _| {
        // Each reply is held back in turn, and then the device is silent once.
        for _ in 0..3 {
            world.answer(vec![FRAMING_ERROR, (ms(5), hex(A))]);
        }
        world.answer(vec![]);
        for address in 0..4 {
            let reply = read_at(address);
            assert!(reply.is_err(), "{address}: {reply:?}");
        }
        world.answer(vec![FRAMING_ERROR, (ms(5), hex(A))]);
        assert!(read_at(0).is_err());
        assert_eq!(read_at(1), data("01 01"));
    });
}

#[test]
fn a_frame_that_comes_before_the_request_has_left_gives_way_to_the_reply() {
    on_both("9600 8E1", holding_back, |world, read_at, _| {
        world.schedule(vec![FRAMING_ERROR, (ms(2), hex(A))], ms(0));
        assert_eq!(read_at(1), data("01 01"));
    });
}

#[test]
fn an_emulator_that_answers_at_once_is_heard() {
    let instant = || Traits {
        instant: true,
        ..Traits::default()
    };
    on_both("9600 8E1", instant, |_, read_at, _| {
        assert_eq!([1, 2].map(read_at), [data("01 01"), data("01 02")]);
    });
}

#[test]
fn the_pin_falls_after_the_last_stop_bit_of_a_uart_that_starts_late() {
    let late = || Traits {
        latency: Duration::from_micros(30),
        ..Traits::default()
    };
    for serial in ["115200 8E1", "921600 8E1"] {
        on_both(serial, late, |world, read_at, fell| {
            assert_eq!(read_at(0), data("01 00"));
            assert_about(*fell.borrow(), world.left_at(0), Duration::from_micros(100));
        });
    }
}

#[test]
fn a_write_that_takes_nothing_is_tried_until_the_timeout() {
    let busy = || Traits {
        refusals: 2,
        ..Traits::default()
    };
    on_both("9600 8E1", busy, |world, read_at, _| {
        assert_eq!(read_at(0), data("01 00"));
        assert_eq!(world.requests(), [hex(Q)]);
    });
    let stuck = || Traits {
        refusals: usize::MAX,
        ..Traits::default()
    };
    on_both("9600 8E1", stuck, |world, read_at, fell| {
        assert!(message(read_at(0)).starts_with("the UART failed: "));
        assert!(*fell.borrow() == world.now() && world.now() < ms(3100));
    });
}
