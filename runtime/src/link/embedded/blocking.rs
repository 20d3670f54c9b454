//! The driver over `embedded-io`.

use core::time::Duration;

use embedded_hal::digital::OutputPin;
use embedded_io::{Read, ReadReady, Write};

use super::turns::Turn;
use super::{Clock, Driving, Line, Port, State, uart_error};
use crate::link::protocol::{self, Call, Step};
use crate::link::{Failure, Framing, IoError, Link, LinkSettings, Request, Session, Target};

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

pub struct LineSession<'a, U, C, P> {
    line: &'a Line<U, C, P>,
    target: &'a Target,
    state: Option<Turn<'a, State<U, P>>>,
    keeping: bool,
}

impl<U: Read + ReadReady + Write, C: Clock, P: OutputPin> Session for LineSession<'_, U, C, P> {
    fn send(&mut self, request: &Request) -> impl Future<Output = Result<&[u8], Failure>> {
        let line = self.line;
        let state = self
            .state
            .take()
            .or_else(|| line.queue.try_take(&line.state));
        self.keeping = request.keeps_bus;
        core::future::ready(match state {
            Some(state) => {
                let (state, mut call) = (self.state.insert(state), Call::new(self.target, request));
                line.see_through(state, &mut call);
                state.protocol.result(&call)
            }
            None => Err(Failure::REENTERED),
        })
    }

    fn pause(&mut self, time: Duration) -> impl Future<Output = ()> {
        self.state.take_if(|_| !self.keeping);
        let end = self.line.clock.now().saturating_add(time);
        while let Some(left) = self.line.time_until(end) {
            self.line.clock.idle(left);
        }
        core::future::ready(())
    }

    fn request_cost(&self) -> u32 {
        protocol::request_cost(Framing::Rtu(self.line.serial), &self.target.settings)
    }
}

impl<U: Read + ReadReady + Write, C: Clock, P: OutputPin> Link for &Line<U, C, P> {
    type Session<'a>
        = LineSession<'a, U, C, P>
    where
        Self: 'a;

    fn session<'a>(&'a self, target: &'a Target) -> Self::Session<'a> {
        LineSession {
            line: self,
            target,
            state: None,
            keeping: false,
        }
    }

    fn request_cost(&self, settings: &LinkSettings) -> u32 {
        protocol::request_cost(Framing::Rtu(self.serial), settings)
    }
}
