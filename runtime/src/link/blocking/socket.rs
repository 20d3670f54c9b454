//! A blocking TCP connection.

use core::time::Duration;
use std::io::{self, Read, Write};
use std::net::{SocketAddr, TcpStream, ToSocketAddrs};
use std::string::String;
use std::time::Instant;

use super::transport::Transport;
use crate::link::frame::Framing;
use crate::link::hosted::{SHORTEST_TIMEOUT, share_of};

pub struct Socket {
    address: String,
    framing: Framing,
    connection: Option<Connection>,
}

/// Remembers the stream's timeouts, since setting one costs a system call.
struct Connection {
    stream: TcpStream,
    #[cfg(not(windows))]
    read_timeout: Option<Duration>,
    write_timeout: Option<Duration>,
}

impl Connection {
    #[cfg(not(windows))]
    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        if timeout.is_zero() {
            self.stream.set_nonblocking(true)?;
            let result = self.stream.read(buffer);
            self.stream.set_nonblocking(false)?;
            return result;
        }
        if self.read_timeout != Some(timeout) {
            self.stream.set_read_timeout(Some(timeout))?;
            self.read_timeout = Some(timeout);
        }
        self.stream.read(buffer)
    }

    /// Windows leaves a socket in an undefined state when a read times out, so none ever does.
    #[cfg(windows)]
    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        use rustix::event::{PollFd, PollFlags, Timespec, poll};
        let timeout = Timespec::try_from(timeout).map_err(|_| io::ErrorKind::InvalidInput)?;
        match poll(
            &mut [PollFd::new(&self.stream, PollFlags::IN)],
            Some(&timeout),
        )? {
            0 => Err(io::ErrorKind::TimedOut.into()),
            _ => self.stream.read(buffer),
        }
    }
}

impl Socket {
    pub const fn new(address: String, framing: Framing) -> Self {
        Self {
            address,
            framing,
            connection: None,
        }
    }

    fn connection(&mut self) -> io::Result<&mut Connection> {
        self.connection
            .as_mut()
            .ok_or_else(|| io::ErrorKind::NotConnected.into())
    }
}

/// Connects to the first of `addresses` that answers within its share of `timeout`.
fn connect(addresses: &[SocketAddr], timeout: Duration) -> io::Result<TcpStream> {
    let start = Instant::now();
    let mut result = Err(io::ErrorKind::AddrNotAvailable.into());
    for (tried, address) in addresses.iter().enumerate() {
        let share = share_of(
            timeout.saturating_sub(start.elapsed()),
            addresses.len() - tried,
        );
        result = TcpStream::connect_timeout(address, share);
        if result.is_ok() {
            break;
        }
    }
    result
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
        self.connection()?.read(buffer, timeout)
    }

    fn reconnect(&mut self, timeout: Duration) -> io::Result<()> {
        // Many devices take only one connection.
        self.connection = None;
        let stream = connect(self.address.to_socket_addrs()?.as_slice(), timeout)?;
        stream.set_nodelay(true)?;
        self.connection = Some(Connection {
            stream,
            #[cfg(not(windows))]
            read_timeout: None,
            write_timeout: None,
        });
        Ok(())
    }
}

#[cfg(all(test, target_os = "linux"))]
pub mod tests {
    use std::net::TcpListener;
    use std::vec::Vec;

    use socket2::{Domain, Type};

    use super::*;

    /// Two loopback addresses. Linux does not answer on the first, whose backlog is full.
    pub struct SilentThenOpen {
        pub addresses: [SocketAddr; 2],
        _sockets: ([TcpListener; 2], Vec<TcpStream>),
    }

    impl SilentThenOpen {
        pub fn new() -> Self {
            let silent = socket2::Socket::new(Domain::IPV4, Type::STREAM, None).unwrap();
            silent
                .bind(&SocketAddr::from(([127, 0, 0, 1], 0)).into())
                .unwrap();
            silent.listen(0).unwrap();
            let listeners = [silent.into(), TcpListener::bind("127.0.0.1:0").unwrap()];
            let addresses = listeners
                .each_ref()
                .map(|listener| listener.local_addr().unwrap());
            let fill =
                || TcpStream::connect_timeout(&addresses[0], Duration::from_millis(200)).ok();
            let backlog = core::iter::from_fn(fill).take(10).collect();
            Self {
                addresses,
                _sockets: (listeners, backlog),
            }
        }
    }

    #[test]
    fn a_silent_address_leaves_time_for_the_next() {
        let peers = SilentThenOpen::new();
        let stream = connect(&peers.addresses, Duration::from_secs(2)).unwrap();
        assert_eq!(stream.peer_addr().unwrap(), peers.addresses[1]);
    }

    #[test]
    fn each_address_has_an_equal_share_of_the_time_that_is_left() {
        let shares = [(6000, 3), (5900, 2), (10, 1), (0, 2)]
            .map(|(left, addresses)| share_of(Duration::from_millis(left), addresses).as_millis());
        assert_eq!(shares, [2000, 2950, 10, 1]);
    }
}
