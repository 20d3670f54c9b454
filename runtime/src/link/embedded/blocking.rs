//! The driver over `embedded-io`.

use core::time::Duration;

use embedded_hal::digital::OutputPin;
use embedded_io::{Read, ReadReady, Write};

use super::{Clock, Driving, Line, Port, State, uart_error};
use crate::link::protocol::{self, Call, Step};
use crate::link::{Exchange, Failure, Framing, IoError, Link, LinkSettings, Target};

impl<U: Read + ReadReady + Write, C: Clock, P: OutputPin> Line<U, C, P> {
    fn see_through(&self, State { protocol, port }: &mut State<U, P>, call: &mut Call<'_>) {
        let mut step = protocol.start(call, self);
        loop {
            let result = match step {
                Step::Connect(_) => Ok(0),
                Step::Send(_) => self.write_frame(port, protocol.frame()),
                Step::Receive(timeout) => self.read_some(port, protocol.space(), timeout),
                Step::Rest(rest) => {
                    self.clock.idle(rest);
                    step = protocol.start(call, self);
                    continue;
                }
                Step::Done => return,
            };
            step = protocol.advance(call, result, self);
        }
    }

    fn write_frame(&self, port: &mut Port<U, P>, frame: &[u8]) -> Result<usize, IoError> {
        let mut driving = Driving::begin(&mut port.pin)?;
        let end = self.end_of(frame);
        port.uart.write_all(frame).map_err(uart_error)?;
        port.uart.flush().map_err(uart_error)?;
        while let Some(left) = self.time_until(end) {
            self.clock.idle(left);
        }
        driving.end()
    }

    fn read_some(
        &self,
        port: &mut Port<U, P>,
        buffer: &mut [u8],
        timeout: Duration,
    ) -> Result<usize, IoError> {
        let end = self.clock.now().saturating_add(timeout);
        let result = loop {
            // The clock is read first, so that the UART is asked once more after the end.
            match (self.time_until(end), port.uart.read_ready()) {
                (_, Ok(true)) => break port.uart.read(buffer),
                (_, Err(error)) => break Err(error),
                (Some(left), Ok(false)) => self.clock.idle(left),
                (None, Ok(false)) => return Ok(0),
            }
        };
        port.after_read(result, buffer)
    }
}

impl<U: Read + ReadReady + Write, C: Clock, P: OutputPin> Link for &Line<U, C, P> {
    fn run<E: Exchange>(&self, target: &Target, exchange: &mut E) {
        let mut kept = None;
        while let Some(request) = &exchange.next_request() {
            let Some(mut state) = kept.take().or_else(|| self.queue.try_take(&self.state)) else {
                exchange.accept(Err(Failure::REENTERED));
                continue;
            };
            let mut call = Call::new(target, request);
            self.see_through(&mut state, &mut call);
            exchange.accept(state.protocol.result(&call));
            kept = request.keeps_bus.then_some(state);
        }
    }

    fn request_cost(&self, settings: &LinkSettings) -> u32 {
        protocol::request_cost(Framing::Rtu(self.serial), settings)
    }
}
