//! A pseudo-terminal that clients open as a serial port.

use std::io;
use std::os::fd::OwnedFd;

use modbind_runtime::Framing;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::io::{Errno, FdFlags};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, LocalModes, OptionalActions, QueueSelector};

use super::visits::{self, Visit};
use super::{Port, SILENCE, Server, or_silence, serve};
use crate::{Error, Simulator};

pub fn start(simulator: &Simulator, framing: Framing) -> Result<Server, Error> {
    let (mut pty, path) = Pty::open().map_err(|error| Error::io("make a pty", error))?;
    let simulator = simulator.clone();
    Server::spawn(path, move |stop| {
        while serve(&simulator, &mut pty, framing, stop).is_err() {
            stop.sleep(SILENCE);
        }
    })
}

struct Pty {
    master: OwnedFd,
    /// Held open, so that the master sees no hang-up between clients and can tidy up after them.
    slave: OwnedFd,
    visits: Option<OwnedFd>,
    client: Client,
}

/// A reply to a client that has gone would wait in the pty, and pass for the next one's.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Client {
    Present,
    /// It has closed the pty, and some of its requests may still be unread.
    Leaving,
    /// Any more bytes come from another that had the pty open too.
    Gone,
}

impl Pty {
    fn open() -> io::Result<(Self, String)> {
        let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
        rustix::io::fcntl_setfd(&master, FdFlags::CLOEXEC)?;
        pty::grantpt(&master)?;
        pty::unlockpt(&master)?;
        let path = pty::ptsname(&master, Vec::new())?
            .to_string_lossy()
            .into_owned();
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let slave = rustix::fs::open(&path, flags, Mode::empty())?;
        rustix::io::ioctl_fionbio(&master, true)?;
        let pty = Self {
            master,
            slave,
            visits: visits::watch(&path),
            client: Client::Gone,
        };
        pty.keep_raw()?;
        Ok((pty, path))
    }

    /// A terminal that echoes would hand our replies back as requests.
    fn keep_raw(&self) -> io::Result<()> {
        let mut settings = termios::tcgetattr(&self.slave)?;
        if settings
            .local_modes
            .intersects(LocalModes::ECHO | LocalModes::ICANON)
        {
            settings.make_raw();
            termios::tcsetattr(&self.slave, OptionalActions::Now, &settings)?;
        }
        Ok(())
    }

    /// Undoes what a client that has gone left behind.
    fn tidy(&mut self) -> io::Result<()> {
        // A killed client's exclusive mode would shut out every user but root.
        termios::ioctl_tiocnxcl(&self.slave)?;
        for visit in self.visits.iter().flat_map(visits::take) {
            self.client = Client::Present;
            if visit == Visit::Closed {
                self.client = Client::Leaving;
                termios::tcflush(&self.slave, QueueSelector::IFlush)?;
            }
        }
        Ok(())
    }
}

impl Port for Pty {
    fn receive(&mut self, buffer: &mut [u8], _briefly: bool) -> io::Result<usize> {
        let timeout = Timespec::try_from(SILENCE).map_err(io::Error::other)?;
        let watched = std::iter::once(&self.master).chain(&self.visits);
        let mut watched: Vec<_> = watched.map(|fd| PollFd::new(fd, PollFlags::IN)).collect();
        let timed_out = poll(&mut watched, Some(&timeout))? == 0;
        self.tidy()?;
        let len = or_silence(rustix::io::read(&self.master, buffer).map_err(Into::into))?;
        self.client = match (self.client, len) {
            (Client::Leaving, 0) => Client::Gone,
            (Client::Gone, 1..) => Client::Present,
            (client, _) => client,
        };
        if len == 0 && !timed_out {
            return Err(io::ErrorKind::Interrupted.into());
        }
        Ok(len)
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.tidy()?;
        if self.client != Client::Present {
            return Ok(());
        }
        self.keep_raw()?;
        match rustix::io::write(&self.master, bytes) {
            Ok(len) if len == bytes.len() => Ok(()),
            // Nobody reads, so the replies are lost, as on a real line.
            Ok(_) | Err(Errno::AGAIN) => Ok(termios::tcflush(&self.slave, QueueSelector::IFlush)?),
            Err(error) => Err(error.into()),
        }
    }
}
