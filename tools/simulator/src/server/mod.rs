//! The simulator behind a socket, a serial port or a pty, in real time.

#[cfg(unix)]
mod pty;
#[cfg(not(unix))]
mod pty {
    use super::{Error, Framing, Server, Simulator};

    pub fn start(_: &Simulator, _: Framing) -> Result<Server, Error> {
        Err(Error::io(
            "make a pty",
            "this system has no pseudo-terminals",
        ))
    }
}
mod serial;
mod tcp;
#[cfg(unix)]
mod visits;

use std::net::ToSocketAddrs;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;
use std::{fmt, io};

use modbind_runtime::{Framing, SerialSettings};

use crate::receiver::Receiver;
use crate::{Error, Simulator, lock};

/// A pause that ends an RTU frame of unknown length. USB adapters pause for 16 ms within a frame.
const SILENCE: Duration = Duration::from_millis(30);

/// A running server. It stops, and closes its connections, when it is dropped.
#[must_use = "a server stops when it is dropped"]
pub struct Server {
    address: String,
    stop: Stop,
    /// Ends a wait that [`Stop`] cannot, and says whether that worked.
    wake: Box<dyn Fn() -> bool + Send + Sync>,
    thread: Option<JoinHandle<()>>,
}

impl Simulator {
    /// Serves Modbus TCP. Port 0 picks a free one, which [`Server::address`] tells.
    pub fn serve_tcp(&self, address: impl ToSocketAddrs) -> Result<Server, Error> {
        tcp::start(self, address, Framing::Tcp)
    }

    /// Serves RTU frames over TCP, as a serial device server does.
    pub fn serve_rtu_over_tcp(&self, address: impl ToSocketAddrs) -> Result<Server, Error> {
        tcp::start(self, address, Framing::RtuOverTcp)
    }

    /// Serves RTU on a serial port, and opens it again if it goes away and comes back.
    pub fn serve_serial(&self, path: &str, settings: SerialSettings) -> Result<Server, Error> {
        serial::start(self, path, Framing::Rtu(settings))
    }

    /// Serves RTU on a new pseudo-terminal, whose path [`Server::address`] tells.
    ///
    /// Only Unix has those; elsewhere it is an error.
    pub fn serve_pty(&self) -> Result<Server, Error> {
        pty::start(self, Framing::RtuOverTcp)
    }

    /// As [`Simulator::serve_rtu_over_tcp`], with Modbus ASCII frames.
    pub fn serve_ascii_over_tcp(&self, address: impl ToSocketAddrs) -> Result<Server, Error> {
        tcp::start(self, address, Framing::AsciiOverTcp)
    }

    /// As [`Simulator::serve_serial`], with Modbus ASCII frames.
    pub fn serve_serial_ascii(
        &self,
        path: &str,
        settings: SerialSettings,
    ) -> Result<Server, Error> {
        serial::start(self, path, Framing::Ascii(settings))
    }

    /// As [`Simulator::serve_pty`], with Modbus ASCII frames.
    pub fn serve_pty_ascii(&self) -> Result<Server, Error> {
        pty::start(self, Framing::AsciiOverTcp)
    }
}

impl Server {
    fn spawn(address: String, run: impl FnOnce(&Stop) + Send + 'static) -> Result<Self, Error> {
        let stop = Stop::default();
        let stop_of_thread = stop.clone();
        let thread = thread::Builder::new().spawn(move || run(&stop_of_thread));
        Ok(Self {
            address,
            stop,
            wake: Box::new(|| true),
            thread: Some(thread.map_err(|error| Error::io("start a thread", error))?),
        })
    }

    /// Where clients find it: `HOST:PORT`, or the path of the port.
    #[must_use]
    pub fn address(&self) -> &str {
        &self.address
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.stop.signal();
        if let Some(thread) = self.thread.take().filter(|_| (self.wake)()) {
            // A hook's panic has been printed already.
            let _ = thread.join();
        }
    }
}

impl fmt::Debug for Server {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut server = f.debug_struct("Server");
        server
            .field("address", &self.address)
            .finish_non_exhaustive()
    }
}

/// Tells a thread to end, even while it sleeps.
#[derive(Clone, Default)]
struct Stop(Arc<(Mutex<bool>, Condvar)>);

impl Stop {
    fn signal(&self) {
        *lock(&self.0.0) = true;
        self.0.1.notify_all();
    }

    fn is_signalled(&self) -> bool {
        *lock(&self.0.0)
    }

    fn sleep(&self, time: Duration) {
        if !time.is_zero() {
            let waited = self
                .0
                .1
                .wait_timeout_while(lock(&self.0.0), time, |stop| !*stop);
            drop(waited.unwrap_or_else(PoisonError::into_inner));
        }
    }
}

/// One client's stream of bytes.
trait Port {
    /// Returns 0 after a silence. Unless `briefly`, a port that can be woken may wait for ever.
    fn receive(&mut self, buffer: &mut [u8], briefly: bool) -> io::Result<usize>;

    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;
}

/// Answers requests until the port fails or the server stops.
fn serve(
    simulator: &Simulator,
    port: &mut impl Port,
    framing: Framing,
    stop: &Stop,
) -> io::Result<()> {
    let (mut receiver, mut buffer) = (Receiver::new(framing), [0; 512]);
    let mut silent = true;
    while !stop.is_signalled() {
        let len = match port.receive(&mut buffer, !silent && receiver.awaits_silence()) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            received => received?,
        };
        if silent && len == 0 {
            continue;
        }
        silent = len == 0;
        receiver.push(&buffer[..len]);
        let out_of_step = |_| io::Error::from(io::ErrorKind::InvalidData);
        while let Some(frame) = simulator
            .next_frame(&mut receiver, silent)
            .map_err(out_of_step)?
        {
            let answer = simulator.answer(framing, &frame, simulator.real_time());
            answer.echo.map_or(Ok(()), |echo| port.send(&echo))?;
            stop.sleep(answer.delay);
            if stop.is_signalled() {
                break;
            }
            answer.reply.map_or(Ok(()), |reply| port.send(&reply))?;
        }
    }
    Ok(())
}

/// The result of a read with a timeout, as [`Port::receive`] gives it.
fn or_silence(read: io::Result<usize>) -> io::Result<usize> {
    use io::ErrorKind::{TimedOut, UnexpectedEof, WouldBlock};
    match read {
        Ok(0) => Err(UnexpectedEof.into()),
        Err(error) if matches!(error.kind(), TimedOut | WouldBlock) => Ok(0),
        _ => read,
    }
}
