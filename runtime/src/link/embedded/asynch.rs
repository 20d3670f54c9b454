//! The driver over `embedded-io-async`.

use core::future::poll_fn;
use core::pin::pin;
use core::task::Poll;
use core::time::Duration;

use embedded_hal::digital::OutputPin;
use embedded_io_async::{Read, Write};

use super::turns::Turn;
use super::{AsyncClock, Driving, Line, Port, State, uart_error};
use crate::link::protocol::{self, Call, Step};
use crate::link::{AsyncLink, Failure, Framing, IoError, LinkSettings, Request, Session, Target};

impl<U: Read + Write, C: AsyncClock, P: OutputPin> Line<U, C, P> {
    /// Carries out steps until the call is done, or has to rest for the time returned.
    async fn drive(&self, state: &mut State<U, P>, call: &mut Call<'_>) -> Option<Duration> {
        let State { protocol, port } = state;
        let mut step = protocol.start(call, self);
        loop {
            let result = match step {
                Step::Connect(_) => Ok(0),
                Step::Send(timeout) => {
                    let sent = self
                        .within(timeout, self.send(port, protocol.frame()))
                        .await;
                    sent.unwrap_or(Err(uart_error(embedded_io::ErrorKind::TimedOut)))
                }
                Step::Receive(timeout) => {
                    let buffer = protocol.space();
                    let read = self.within(timeout, port.uart.read(buffer)).await;
                    read.map_or(Ok(0), |result| port.after_read(result, buffer))
                }
                Step::Rest(rest) => return Some(rest),
                Step::Done => return None,
            };
            step = protocol.advance(call, result, self);
        }
    }

    async fn send(&self, port: &mut Port<U, P>, frame: &[u8]) -> Result<usize, IoError> {
        let mut driving = Driving::begin(&mut port.pin)?;
        let end = self.end_of(frame);
        port.uart.write_all(frame).await.map_err(uart_error)?;
        port.uart.flush().await.map_err(uart_error)?;
        while let Some(left) = self.time_until(end) {
            self.clock.sleep(left).await;
        }
        driving.end()
    }

    /// `work` is asked first, so that bytes which have come are read even if no time is left.
    async fn within<T>(&self, timeout: Duration, work: impl Future<Output = T>) -> Option<T> {
        let (mut work, mut timer) = (pin!(work), pin!(self.clock.sleep(timeout)));
        poll_fn(|context| match work.as_mut().poll(context) {
            Poll::Ready(result) => Poll::Ready(Some(result)),
            Poll::Pending if timeout.is_zero() => Poll::Ready(None),
            Poll::Pending => timer.as_mut().poll(context).map(|()| None),
        })
        .await
    }
}

pub struct AsyncLineSession<'a, U, C, P> {
    line: &'a Line<U, C, P>,
    target: &'a Target,
    state: Option<Turn<'a, State<U, P>>>,
    keeping: bool,
}

impl<U: Read + Write, C: AsyncClock, P: OutputPin> Session for AsyncLineSession<'_, U, C, P> {
    async fn send(&mut self, request: &Request) -> Result<&[u8], Failure> {
        let line = self.line;
        let mut call = Call::new(self.target, request);
        let mut kept = self.state.take().filter(|_| self.keeping);
        let state = loop {
            let mut state = match kept.take() {
                Some(state) => state,
                None => line.queue.take(&line.state, &line.clock).await,
            };
            let Some(rest) = line.drive(&mut state, &mut call).await else {
                break state;
            };
            kept = self.keeping.then_some(state);
            line.clock.sleep(rest).await;
        };
        self.keeping = request.keeps_bus;
        self.state.insert(state).protocol.result(&call)
    }

    async fn pause(&mut self, time: Duration) {
        self.state.take_if(|_| !self.keeping);
        self.line.clock.sleep(time).await;
    }

    fn request_cost(&self) -> u32 {
        protocol::request_cost(Framing::Rtu(self.line.serial), &self.target.settings)
    }
}

impl<U: Read + Write, C: AsyncClock, P: OutputPin> AsyncLink for &Line<U, C, P> {
    type Session<'a>
        = AsyncLineSession<'a, U, C, P>
    where
        Self: 'a;

    fn session<'a>(&'a self, target: &'a Target) -> Self::Session<'a> {
        AsyncLineSession {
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
