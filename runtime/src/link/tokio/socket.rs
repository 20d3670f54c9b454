//! A TCP connection on tokio.

use core::future::poll_fn;
use core::pin::Pin;
use core::task::{Context, Poll};
use core::time::Duration;
use std::boxed::Box;
use std::io::{self, Read};
use std::net::SocketAddr;
use std::string::String;
use std::vec::Vec;

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpStream;
use tokio::time::{Instant, Sleep};

use crate::failure::is_silence;
use crate::link::hosted::share_of;

pub struct Socket {
    address: String,
    connection: Option<Connection>,
}

struct Connection {
    stream: TcpStream,
    /// Left running from one read to the next, since setting a timer costs more than the read.
    timer: Pin<Box<Sleep>>,
    timer_span: Duration,
}

impl Socket {
    pub const fn new(address: String) -> Self {
        Self {
            address,
            connection: None,
        }
    }

    pub async fn reconnect(&mut self, timeout: Duration) -> io::Result<()> {
        // Many devices take only one connection.
        self.connection = None;
        let start = Instant::now();
        let addresses =
            tokio::time::timeout(timeout, tokio::net::lookup_host(&self.address)).await??;
        let addresses = Vec::from_iter(addresses);
        let stream = connect(&addresses, timeout.saturating_sub(start.elapsed())).await?;
        stream.set_nodelay(true)?;
        self.connection = Some(Connection {
            stream,
            timer: Box::pin(tokio::time::sleep(timeout)),
            timer_span: timeout,
        });
        Ok(())
    }

    pub fn send(
        &mut self,
        mut frame: &[u8],
        timeout: Duration,
    ) -> impl Future<Output = io::Result<()>> {
        let mut waited = false;
        poll_fn(move |context| {
            self.connection()?
                .poll_send(context, &mut frame, timeout, &mut waited)
        })
    }

    /// It may give up early, when the timer of an earlier read runs out. The core then asks again.
    pub fn receive(
        &mut self,
        buffer: &mut [u8],
        timeout: Duration,
    ) -> impl Future<Output = io::Result<usize>> {
        let mut waited = false;
        poll_fn(move |context| {
            self.connection()?
                .poll_receive(context, buffer, timeout, &mut waited)
        })
    }

    fn connection(&mut self) -> io::Result<&mut Connection> {
        self.connection
            .as_mut()
            .ok_or_else(|| io::ErrorKind::NotConnected.into())
    }
}

/// Connects to the first of `addresses` that answers within its share of `timeout`.
async fn connect(addresses: &[SocketAddr], timeout: Duration) -> io::Result<TcpStream> {
    let start = Instant::now();
    let mut result = Err(io::ErrorKind::AddrNotAvailable.into());
    for (tried, address) in addresses.iter().enumerate() {
        let share = share_of(
            timeout.saturating_sub(start.elapsed()),
            addresses.len() - tried,
        );
        let attempt = tokio::time::timeout(share, TcpStream::connect(address)).await;
        result = attempt.unwrap_or_else(|elapsed| Err(elapsed.into()));
        if result.is_ok() {
            break;
        }
    }
    result
}

impl Connection {
    fn poll_send(
        &mut self,
        context: &mut Context<'_>,
        frame: &mut &[u8],
        timeout: Duration,
        waited: &mut bool,
    ) -> Poll<io::Result<()>> {
        // Cheaper than `poll_write`, and nearly always enough.
        match self.stream.try_write(frame) {
            Ok(count) => *frame = &frame[count..],
            Err(error) if is_silence(&error) => {}
            Err(error) => return Poll::Ready(Err(error)),
        }
        while !frame.is_empty() {
            match Pin::new(&mut self.stream).poll_write(context, frame)? {
                Poll::Ready(0) => return Poll::Ready(Err(io::ErrorKind::WriteZero.into())),
                Poll::Ready(count) => *frame = &frame[count..],
                Poll::Pending => {
                    if !core::mem::replace(waited, true) {
                        self.set_timer(timeout);
                    }
                    return self.poll_timer(context);
                }
            }
        }
        Poll::Ready(Ok(()))
    }

    fn poll_receive(
        &mut self,
        context: &mut Context<'_>,
        buffer: &mut [u8],
        timeout: Duration,
        waited: &mut bool,
    ) -> Poll<io::Result<usize>> {
        if timeout.is_zero() {
            // Tokio would answer from what it knew when it last polled the system.
            return Poll::Ready((&*socket2::SockRef::from(&self.stream)).read(buffer));
        }
        let mut buffer = ReadBuf::new(buffer);
        if Pin::new(&mut self.stream)
            .poll_read(context, &mut buffer)?
            .is_ready()
        {
            return Poll::Ready(Ok(buffer.filled().len()));
        }
        let first_wait = !core::mem::replace(waited, true);
        if first_wait && (timeout < self.timer_span || self.timer.is_elapsed()) {
            self.set_timer(timeout);
        }
        self.poll_timer(context)
    }

    fn set_timer(&mut self, span: Duration) {
        self.timer_span = span;
        self.timer.as_mut().reset(Instant::now() + span);
    }

    fn poll_timer<T>(&mut self, context: &mut Context<'_>) -> Poll<io::Result<T>> {
        let elapsed = self.timer.as_mut().poll(context);
        elapsed.map(|()| Err(io::ErrorKind::TimedOut.into()))
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;
    use crate::link::blocking::socket::tests::SilentThenOpen;

    #[tokio::test]
    async fn a_silent_address_leaves_time_for_the_next() {
        let peers = SilentThenOpen::new();
        let stream = connect(&peers.addresses, Duration::from_secs(2))
            .await
            .unwrap();
        assert_eq!(stream.peer_addr().unwrap(), peers.addresses[1]);
    }
}
