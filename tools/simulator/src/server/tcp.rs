//! A thread for each connection.

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, Ipv6Addr, Shutdown, SocketAddr, TcpListener, TcpStream, ToSocketAddrs};
use std::sync::{Arc, Mutex, Weak};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use modbind_runtime::Framing;

use super::{Port, SILENCE, Server, Stop, or_silence, serve};
use crate::{Error, Simulator, lock};

/// Below the 256 open files that some systems allow a process.
const MAX_CONNECTIONS: usize = 128;

/// How long a client may leave its replies unread once the buffers are full.
const STALL: Duration = Duration::from_secs(10);

pub fn start(
    simulator: &Simulator,
    address: impl ToSocketAddrs,
    framing: Framing,
) -> Result<Server, Error> {
    let failed = |error| Error::io("listen", error);
    let listener = TcpListener::bind(address).map_err(failed)?;
    let address = listener.local_addr().map_err(failed)?;
    let simulator = simulator.clone();
    let run = move |stop: &Stop| accept(&simulator, &listener, framing, stop);
    let mut server = Server::spawn(address.to_string(), run)?;
    server.wake = Box::new(move || knock(address));
    Ok(server)
}

/// Connects to our own listener, which is the only way to end its `accept`.
fn knock(mut address: SocketAddr) -> bool {
    if address.ip().is_unspecified() {
        address.set_ip(match address {
            SocketAddr::V4(_) => Ipv4Addr::LOCALHOST.into(),
            SocketAddr::V6(_) => Ipv6Addr::LOCALHOST.into(),
        });
    }
    TcpStream::connect_timeout(&address, Duration::from_secs(1)).is_ok()
}

fn accept(simulator: &Simulator, listener: &TcpListener, framing: Framing, stop: &Stop) {
    let mut connections: Vec<Connection> = Vec::new();
    loop {
        let accepted = listener.accept();
        if stop.is_signalled() {
            return;
        }
        connections.retain(|connection| connection.socket.strong_count() > 0);
        // Making room, rather than refusing, keeps stalled clients from locking others out.
        let out_of_files = accepted
            .as_ref()
            .is_err_and(|e| e.kind() != io::ErrorKind::ConnectionAborted);
        if connections.len() >= MAX_CONNECTIONS || out_of_files {
            let idlest =
                (0..connections.len()).min_by_key(|&index| connections[index].last_heard());
            drop(idlest.map(|index| connections.swap_remove(index)));
        }
        match accepted {
            Ok((stream, _)) => connections.extend(Connection::start(simulator, stream, framing)),
            Err(_) => stop.sleep(SILENCE),
        }
    }
}

struct Socket {
    stream: TcpStream,
    last_heard: Mutex<Instant>,
}

/// Dropping it closes the socket and waits for the thread.
struct Connection {
    socket: Weak<Socket>,
    stop: Stop,
    thread: Option<JoinHandle<()>>,
}

impl Connection {
    fn start(simulator: &Simulator, stream: TcpStream, framing: Framing) -> io::Result<Self> {
        stream.set_nodelay(true)?;
        stream.set_write_timeout(Some(STALL))?;
        let last_heard = Instant::now().into();
        let socket = Arc::new(Socket { stream, last_heard });
        let (weak, stop) = (Arc::downgrade(&socket), Stop::default());
        let (simulator, stop_of_thread) = (simulator.clone(), stop.clone());
        let thread = thread::Builder::new().spawn(move || {
            // However it ends, it is this client's connection alone that closes.
            let _ = serve(
                &simulator,
                &mut Client {
                    socket,
                    briefly: false,
                },
                framing,
                &stop_of_thread,
            );
        })?;
        Ok(Self {
            socket: weak,
            stop,
            thread: Some(thread),
        })
    }

    fn last_heard(&self) -> Option<Instant> {
        self.socket
            .upgrade()
            .map(|socket| *lock(&socket.last_heard))
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.stop.signal();
        if let Some(socket) = self.socket.upgrade() {
            let _ = socket.stream.shutdown(Shutdown::Both);
        }
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}

struct Client {
    socket: Arc<Socket>,
    briefly: bool,
}

impl Port for Client {
    fn receive(&mut self, buffer: &mut [u8], briefly: bool) -> io::Result<usize> {
        let mut stream = &self.socket.stream;
        if std::mem::replace(&mut self.briefly, briefly) != briefly {
            stream.set_read_timeout(briefly.then_some(SILENCE))?;
        }
        let len = match stream.read(buffer) {
            // A client that has closed its own side may still be waiting for a reply.
            Ok(0) if briefly => 0,
            read => or_silence(read)?,
        };
        *lock(&self.socket.last_heard) = Instant::now();
        Ok(len)
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        (&self.socket.stream).write_all(bytes)
    }
}
