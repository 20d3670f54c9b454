//! Modbus RTU over a UART, with neither `std` nor a heap.
//!
//! A [`Line`] owns the UART, and any number of devices borrow it through [`Bus::embedded`] or
//! [`AsyncBus::embedded`].

mod asynch;
mod blocking;
mod turns;

use core::cell::RefCell;
use core::convert::Infallible;
use core::fmt;
use core::time::Duration;

use embedded_hal::digital::{ErrorType, OutputPin};
use turns::Queue;

use super::bus::Sealed;
use super::protocol::{Host, Protocol};
use super::{AsyncBus, Bus, Framing, IoError, SerialSettings};
use crate::failure::Cause;

/// The time on a microcontroller.
pub trait Clock {
    /// The time since any fixed moment. It must not wrap, and should count in microseconds: a
    /// frame gap can come out short by one tick.
    fn now(&self) -> Duration;

    /// Called while a blocking bus has nothing to do. It may sleep for `at_most`, provided that no
    /// byte from the UART is lost meanwhile. By default it returns at once.
    fn idle(&self, _at_most: Duration) {
        core::hint::spin_loop();
    }
}

/// A clock that an async bus can wait on.
pub trait AsyncClock: Clock {
    /// Ends when `duration` has passed.
    fn sleep(&self, duration: Duration) -> impl Future<Output = ()>;
}

/// Stands for the direction pin of a transceiver that needs none.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct NoPin;

impl ErrorType for NoPin {
    type Error = Infallible;
}

impl OutputPin for NoPin {
    fn set_low(&mut self) -> Result<(), Infallible> {
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

/// A UART `U`, a clock `C` and a direction pin `P`, shared by the devices of one thread or executor.
///
/// The UART's `flush` should return once the last stop bit has left. An async UART must be
/// buffered, so that it loses no byte between reads or when a read is dropped.
pub struct Line<U, C, P = NoPin> {
    state: RefCell<State<U, P>>,
    queue: Queue,
    clock: C,
    serial: SerialSettings,
}

struct State<U, P> {
    protocol: Protocol,
    port: Port<U, P>,
}

struct Port<U, P> {
    uart: U,
    pin: P,
    read_errors: u8,
}

impl<U, C: Clock> Line<U, C> {
    /// Takes a UART that has been set to `serial`, by which frames are timed.
    pub fn new(uart: U, clock: C, serial: SerialSettings) -> Self {
        let mut protocol = Protocol::new(Framing::Rtu(serial), clock.now());
        protocol.sends_to_the_end = true;
        let state = State {
            protocol,
            port: Port {
                uart,
                pin: NoPin,
                read_errors: 0,
            },
        };
        Self {
            state: RefCell::new(state),
            queue: Queue::default(),
            clock,
            serial,
        }
    }

    /// Adds the RS-485 driver-enable pin, which should start low. It is high only while sending.
    pub fn with_direction_pin<P: OutputPin>(self, pin: P) -> Line<U, C, P> {
        let Self {
            state,
            queue,
            clock,
            serial,
        } = self;
        let State {
            protocol,
            port: Port {
                uart, read_errors, ..
            },
        } = state.into_inner();
        let port = Port {
            uart,
            pin,
            read_errors,
        };
        Line {
            state: RefCell::new(State { protocol, port }),
            queue,
            clock,
            serial,
        }
    }
}

impl<U, C, P> Line<U, C, P> {
    /// Says whether the UART receives every byte that it sends.
    #[must_use]
    pub fn with_echo(mut self, echo: bool) -> Self {
        self.state.get_mut().protocol.echo = echo;
        self
    }

    /// Gives back the UART, the clock and the pin.
    pub fn into_parts(self) -> (U, C, P) {
        let port = self.state.into_inner().port;
        (port.uart, self.clock, port.pin)
    }
}

impl<U, C: Clock, P> Line<U, C, P> {
    /// The earliest that a frame begun now can have left. Many a `flush` returns a byte too soon.
    fn end_of(&self, frame: &[u8]) -> Duration {
        let bits = self.serial.character_bits() * frame.len() as u64;
        let nanos = (bits * 1_000_000_000).div_ceil(self.serial.baud.max(1).into());
        self.clock.now().saturating_add(Duration::from_nanos(nanos))
    }

    fn time_until(&self, moment: Duration) -> Option<Duration> {
        moment
            .checked_sub(self.clock.now())
            .filter(|left| !left.is_zero())
    }
}

impl<U, C: Clock, P> Host for Line<U, C, P> {
    fn now(&self) -> Duration {
        self.clock.now()
    }
}

impl<U, C, P> Sealed for &Line<U, C, P> {}

impl<U, C, P> fmt::Debug for Line<U, C, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Line")
            .field("serial", &self.serial)
            .finish_non_exhaustive()
    }
}

impl<'a, U, C, P> Bus<&'a Line<U, C, P>> {
    /// A bus over a UART with the `embedded-io` traits `Read`, `ReadReady` and `Write`.
    pub const fn embedded(line: &'a Line<U, C, P>) -> Self {
        Self::from_link(line)
    }
}

impl<'a, U, C, P> AsyncBus<&'a Line<U, C, P>> {
    /// A bus over a UART with the `embedded-io-async` traits `Read` and `Write`.
    pub const fn embedded(line: &'a Line<U, C, P>) -> Self {
        Self::from_link(line)
    }
}

fn uart_error(error: impl embedded_io::Error) -> IoError {
    IoError(Cause::Uart(error.kind()))
}

impl<U, P> Port<U, P> {
    /// A UART reports noise as framing and parity errors. Each is passed on as a zero byte, for the
    /// CRC to judge, until there are too many in a row for the UART to be working.
    fn after_read(
        &mut self,
        result: Result<usize, impl embedded_io::Error>,
        buffer: &mut [u8],
    ) -> Result<usize, IoError> {
        const TOLERATED: u8 = 16;
        let errors = core::mem::take(&mut self.read_errors);
        match result {
            Ok(0) => Err(IoError(Cause::Closed)),
            Ok(count) => Ok(count),
            Err(error) if errors >= TOLERATED => Err(uart_error(error)),
            Err(_) => {
                (self.read_errors, buffer[0]) = (errors + 1, 0);
                Ok(1)
            }
        }
    }
}

/// Holds the direction pin high, and lets go of the line however the sending ends.
struct Driving<'a, P: OutputPin>(Option<&'a mut P>);

impl<'a, P: OutputPin> Driving<'a, P> {
    const FAILED: IoError = IoError(Cause::DirectionPin);

    fn begin(pin: &'a mut P) -> Result<Self, IoError> {
        let raised = pin.set_high();
        let driving = Self(Some(pin));
        raised.map(|()| driving).map_err(|_| Self::FAILED)
    }

    fn end(&mut self) -> Result<usize, IoError> {
        let lowered = self.0.take().map_or(Ok(()), P::set_low);
        lowered.map(|()| 0).map_err(|_| Self::FAILED)
    }
}

impl<P: OutputPin> Drop for Driving<'_, P> {
    fn drop(&mut self) {
        _ = self.end();
    }
}
