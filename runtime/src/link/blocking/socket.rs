//! A blocking TCP connection.

use core::fmt::Display;
use core::time::Duration;
use std::io::{self, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::string::{String, ToString};

use super::Transport;
use crate::link::hosted::CONNECT_TIMEOUT;
use crate::link::{Framing, OpenError};

/// The system takes a timeout of zero to mean none.
const SHORTEST_TIMEOUT: Duration = Duration::from_millis(1);

pub struct Socket {
    address: String,
    framing: Framing,
    connection: Option<Connection>,
}

/// Remembers the stream's timeouts, since setting one costs a system call.
struct Connection {
    stream: TcpStream,
    read_timeout: Option<Duration>,
    write_timeout: Option<Duration>,
}

impl Socket {
    pub fn open(address: &dyn Display, framing: Framing) -> Result<Self, OpenError> {
        let mut socket = Self {
            address: address.to_string(),
            framing,
            connection: None,
        };
        match socket.reconnect(CONNECT_TIMEOUT) {
            Ok(()) => Ok(socket),
            Err(cause) => Err(OpenError::connecting(&socket.address, cause)),
        }
    }

    fn connection(&mut self) -> io::Result<&mut Connection> {
        self.connection
            .as_mut()
            .ok_or_else(|| io::ErrorKind::NotConnected.into())
    }
}

impl Transport for Socket {
    fn framing(&self) -> Framing {
        self.framing
    }

    fn send(&mut self, frame: &[u8], timeout: Duration) -> io::Result<()> {
        let Connection {
            stream,
            write_timeout,
            ..
        } = self.connection()?;
        if *write_timeout != Some(timeout) {
            stream.set_write_timeout(Some(timeout.max(SHORTEST_TIMEOUT)))?;
            *write_timeout = Some(timeout);
        }
        stream.write_all(frame)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let Connection {
            stream,
            read_timeout,
            ..
        } = self.connection()?;
        if timeout.is_zero() {
            stream.set_nonblocking(true)?;
            let result = stream.read(buffer);
            stream.set_nonblocking(false)?;
            return result;
        }
        if *read_timeout != Some(timeout) {
            stream.set_read_timeout(Some(timeout))?;
            *read_timeout = Some(timeout);
        }
        stream.read(buffer)
    }

    fn reconnect(&mut self, timeout: Duration) -> io::Result<()> {
        // Many devices take only one connection.
        self.connection = None;
        let mut result = Err(io::ErrorKind::AddrNotAvailable.into());
        for address in self.address.to_socket_addrs()? {
            result = TcpStream::connect_timeout(&address, timeout.max(SHORTEST_TIMEOUT));
            if result.is_ok() {
                break;
            }
        }
        let stream = result?;
        stream.set_nodelay(true)?;
        self.connection = Some(Connection {
            stream,
            read_timeout: None,
            write_timeout: None,
        });
        Ok(())
    }
}
