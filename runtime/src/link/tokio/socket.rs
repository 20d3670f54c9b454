//! A TCP connection on tokio.

use core::future::poll_fn;
use core::pin::Pin;
use core::task::{Context, Poll};
use core::time::Duration;
use std::boxed::Box;
use std::io::{self, Read};
use std::string::String;

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpStream;
use tokio::time::{Instant, Sleep};

use crate::failure::is_silence;
use crate::link::OpenError;
use crate::link::hosted::CONNECT_TIMEOUT;

pub struct Socket {
    address: String,
    pub connection: Option<Connection>,
}

pub struct Connection {
    stream: TcpStream,
    /// Left running from one read to the next, since setting a timer costs more than the read.
    timer: Pin<Box<Sleep>>,
    timer_span: Duration,
}

impl Socket {
    pub async fn open(address: String) -> Result<Self, OpenError> {
        let mut socket = Self {
            address,
            connection: None,
        };
        match socket.reconnect(CONNECT_TIMEOUT).await {
            Ok(()) => Ok(socket),
            Err(cause) => Err(OpenError::connecting(&socket.address, cause)),
        }
    }

    pub async fn reconnect(&mut self, timeout: Duration) -> io::Result<()> {
        // Many devices take only one connection.
        self.connection = None;
        let stream = tokio::time::timeout(timeout, TcpStream::connect(&self.address)).await??;
        stream.set_nodelay(true)?;
        self.connection = Some(Connection {
            stream,
            timer: Box::pin(tokio::time::sleep(timeout)),
            timer_span: timeout,
        });
        Ok(())
    }

    pub fn connection(&mut self) -> io::Result<&mut Connection> {
        self.connection
            .as_mut()
            .ok_or_else(|| io::ErrorKind::NotConnected.into())
    }
}

impl Connection {
    #[inline]
    pub fn send(
        &mut self,
        mut frame: &[u8],
        timeout: Duration,
    ) -> impl Future<Output = io::Result<()>> {
        let mut waited = false;
        poll_fn(move |context| {
            // Cheaper than `poll_write`, and nearly always enough.
            match self.stream.try_write(frame) {
                Ok(count) => frame = &frame[count..],
                Err(error) if is_silence(&error) => {}
                Err(error) => return Poll::Ready(Err(error)),
            }
            while !frame.is_empty() {
                match Pin::new(&mut self.stream).poll_write(context, frame)? {
                    Poll::Ready(0) => return Poll::Ready(Err(io::ErrorKind::WriteZero.into())),
                    Poll::Ready(count) => frame = &frame[count..],
                    Poll::Pending => {
                        if !core::mem::replace(&mut waited, true) {
                            self.set_timer(timeout);
                        }
                        return self.poll_timer(context);
                    }
                }
            }
            Poll::Ready(Ok(()))
        })
    }

    /// It may give up early, when the timer of an earlier read runs out. The core then asks again.
    #[inline]
    pub fn receive(
        &mut self,
        buffer: &mut [u8],
        timeout: Duration,
    ) -> impl Future<Output = io::Result<usize>> {
        let mut waited = false;
        poll_fn(move |context| {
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
            let first_wait = !core::mem::replace(&mut waited, true);
            if first_wait && (timeout < self.timer_span || self.timer.is_elapsed()) {
                self.set_timer(timeout);
            }
            self.poll_timer(context)
        })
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
