//! What the blocking and the async driver of a UART have in common.

use core::cell::{Cell, RefCell};
use core::fmt;

use embedded_hal::digital::OutputPin;

use super::clock::Clock;
use super::pin::NoPin;
use super::turns::Queue;
use crate::failure::{Cause, IoError};
use crate::link::bus::{AsyncBus, Bus, Sealed};
use crate::link::frame::{Ascii, Framing, LineFramer, Rtu};
use crate::link::host::Host;
use crate::link::protocol::Protocol;
use crate::link::settings::SerialSettings;
use crate::link::time::{ROUNDING, Ticks, bit_time, micros, moment};

/// A UART `U`, a clock `C` and a direction pin `P`, shared by the devices of one thread or executor.
/// The framing `F` is [`Rtu`] or [`Ascii`], and only its code is linked.
///
/// An async UART must be buffered, so that it loses no byte between reads or when a read is dropped.
pub struct Line<U, C, P = NoPin, F: LineFramer = Rtu> {
    pub(super) state: RefCell<State<U, P, F>>,
    pub(super) queue: Queue,
    pub(super) clock: C,
    /// The second of the clock from which ticks are counted.
    zero: Cell<u32>,
    pub(super) serial: SerialSettings,
}

#[repr(C)] // The protocol first, so that the two share an address.
pub struct State<U, P, F: LineFramer> {
    pub protocol: Protocol<F>,
    pub port: Port<U>,
    pub pin: P,
}

pub struct Port<U> {
    pub uart: U,
    read_errors: u8,
}

impl<U, C: Clock> Line<U, C> {
    /// Modbus RTU on a UART that has been set to `serial`, by which frames are timed.
    #[inline(always)] // Here and below, so that a line is built in place and not on the stack twice.
    pub fn new(uart: U, clock: C, serial: SerialSettings) -> Self {
        Self::with_framing(uart, clock, serial, Framing::Rtu(serial))
    }
}

impl<U, C: Clock> Line<U, C, NoPin, Ascii> {
    /// Modbus ASCII on a UART that has been set to `serial`, with 7 or 8 data bits.
    #[inline(always)]
    pub fn ascii(uart: U, clock: C, serial: SerialSettings) -> Self {
        Self::with_framing(uart, clock, serial, Framing::Ascii(serial))
    }
}

impl<U, C: Clock, F: LineFramer + Default> Line<U, C, NoPin, F> {
    #[inline(always)]
    fn with_framing(uart: U, clock: C, serial: SerialSettings, framing: Framing) -> Self {
        let reading = clock.now();
        let zero = reading.as_secs() as u32;
        let now = moment(reading, zero);
        Self {
            state: RefCell::new(State {
                protocol: Protocol::new(F::default(), framing, true, now),
                port: Port {
                    uart,
                    read_errors: 0,
                },
                pin: NoPin,
            }),
            queue: Queue::new(),
            clock,
            zero: Cell::new(zero),
            serial,
        }
    }

    /// Adds the RS-485 driver-enable pin, which should start low. It is high only while sending.
    #[inline(always)]
    pub fn with_direction_pin<P: OutputPin>(self, pin: P) -> Line<U, C, P, F> {
        let State { protocol, port, .. } = self.state.into_inner();
        Line {
            state: RefCell::new(State {
                protocol,
                port,
                pin,
            }),
            queue: self.queue,
            clock: self.clock,
            zero: self.zero,
            serial: self.serial,
        }
    }
}

impl<U, C, P, F: LineFramer> Line<U, C, P, F> {
    /// Says whether the UART receives every byte that it sends.
    #[must_use]
    #[inline(always)]
    pub fn with_echo(mut self, echo: bool) -> Self {
        self.state.get_mut().protocol.echo = echo;
        self
    }

    /// Gives back the UART, the clock and the pin.
    pub fn into_parts(self) -> (U, C, P) {
        let State { port, pin, .. } = self.state.into_inner();
        (port.uart, self.clock, pin)
    }

    /// How long `bytes` bytes are on the wire at the least.
    pub(super) fn wire_time(&self, bytes: usize) -> Ticks {
        bit_time(self.serial, self.serial.character_bits() * bytes as u32)
    }

    /// When the direction pin may fall, for a frame that cannot have left before `earliest_end`,
    /// and whose last byte the UART took at `written`. Many a `flush` returns too soon, and a UART
    /// starts a little after it is told to. A device waits far longer before it answers.
    pub(super) fn release_time(&self, earliest_end: Ticks, written: Ticks) -> Ticks {
        const LATENCY: Ticks = micros(100) + ROUNDING;
        (earliest_end + LATENCY + bit_time(self.serial, 2)).max(written + self.wire_time(1))
    }
}

impl<U, C: Clock, P, F: LineFramer> Line<U, C, P, F> {
    pub(super) fn now(&self) -> Ticks {
        moment(self.clock.now(), self.zero.get())
    }

    /// Moves the zero of the ticks up to the present, so that they never run out.
    pub(super) fn catch_up(&self, protocol: &mut Protocol<F>) {
        let second = self.clock.now().as_secs() as u32;
        if let seconds @ 1.. = second.wrapping_sub(self.zero.replace(second)) {
            protocol.shift(seconds);
        }
    }
}

/// A line as the core's host. A `SHARED` line is one whose calls can rest side by side.
pub struct AsHost<'a, L, const SHARED: bool>(pub &'a L);

impl<U, C: Clock, P, F: LineFramer, const SHARED: bool> Host
    for AsHost<'_, Line<U, C, P, F>, SHARED>
{
    const SHARED: bool = SHARED;

    fn now(&self) -> Ticks {
        self.0.now()
    }
}

impl<U, C, P, F: LineFramer> Sealed for &Line<U, C, P, F> {}

impl<U, C, P, F: LineFramer> fmt::Debug for Line<U, C, P, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Line")
            .field("serial", &self.serial)
            .finish_non_exhaustive()
    }
}

impl<'a, U, C, P, F: LineFramer> Bus<&'a Line<U, C, P, F>> {
    /// A bus over a UART with the `embedded-io` traits `Read`, `ReadReady` and `Write`.
    pub const fn embedded(line: &'a Line<U, C, P, F>) -> Self {
        Self::from_link(line)
    }
}

impl<'a, U, C, P, F: LineFramer> AsyncBus<&'a Line<U, C, P, F>> {
    /// A bus over a UART with the `embedded-io-async` traits `Read` and `Write`.
    pub const fn embedded(line: &'a Line<U, C, P, F>) -> Self {
        Self::from_link(line)
    }
}

pub const SEND_TIMED_OUT: IoError = IoError(Cause::Uart(embedded_io::ErrorKind::TimedOut));

pub fn uart_error(error: impl embedded_io::Error) -> IoError {
    IoError(Cause::Uart(error.kind()))
}

impl<U> Port<U> {
    /// A UART reports noise as framing and parity errors. Each is passed on as a zero byte, for the
    /// checksum to judge, until there are too many in a row for the UART to be working.
    pub fn after_read(
        &mut self,
        result: Result<usize, impl embedded_io::Error>,
        buffer: &mut [u8],
    ) -> Result<usize, IoError> {
        const TOLERATED: u8 = 16;
        let errors = core::mem::take(&mut self.read_errors);
        match (result, buffer) {
            (Ok(0), _) => Err(IoError(Cause::Closed)),
            (Ok(count), _) => Ok(count),
            (Err(_), [first, ..]) if errors < TOLERATED => {
                (self.read_errors, *first) = (errors + 1, 0);
                Ok(1)
            }
            (Err(error), _) => Err(uart_error(error)),
        }
    }
}
