//! The driver over `embedded-io-async`.

use core::future::poll_fn;
use core::pin::pin;
use core::task::Poll;
use core::time::Duration;

use embedded_hal::digital::OutputPin;
use embedded_io_async::{Read, Write};

use super::{AsyncClock, Driving, Line, Port, State, uart_error};
use crate::link::protocol::{self, Call, Step};
use crate::link::{AsyncLink, Exchange, Framing, IoError, LinkSettings, Target};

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

impl<U: Read + Write, C: AsyncClock, P: OutputPin> AsyncLink for &Line<U, C, P> {
    async fn run<E: Exchange>(&self, target: &Target, exchange: &mut E) {
        let mut kept = None;
        while let Some(request) = &exchange.next_request() {
            let mut call = Call::new(target, request);
            let keeping = kept.is_some();
            let state = loop {
                let mut state = match kept.take() {
                    Some(state) => state,
                    None => self.queue.take(&self.state, &self.clock).await,
                };
                let Some(rest) = self.drive(&mut state, &mut call).await else {
                    break state;
                };
                kept = keeping.then_some(state);
                self.clock.sleep(rest).await;
            };
            exchange.accept(state.protocol.result(&call));
            kept = request.keeps_bus.then_some(state);
        }
    }

    fn request_cost(&self, settings: &LinkSettings) -> u32 {
        protocol::request_cost(Framing::Rtu(self.serial), settings)
    }
}
