//! A pseudo-terminal that clients open as a serial port.

use std::io;
use std::os::fd::OwnedFd;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::io::{Errno, FdFlags};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, LocalModes, OptionalActions, QueueSelector};

use super::{Port, SILENCE, Server, or_silence, serve};
use crate::framing::Framing;
use crate::{Error, Simulator};

pub fn start(simulator: &Simulator) -> Result<Server, Error> {
    let (mut pty, path) =
        Pty::open().map_err(|error| Error::new(format!("cannot make a pty: {error}")))?;
    let simulator = simulator.clone();
    Server::spawn(path, move |stop| {
        while serve(&simulator, &mut pty, Framing::Rtu, stop).is_err() {
            stop.sleep(SILENCE);
        }
    })
}

struct Pty {
    master: OwnedFd,
    /// Held open, so that the master sees no hang-up between clients and can tidy up after them.
    slave: OwnedFd,
    closings: Option<OwnedFd>,
    /// The client that sent the last bytes has gone, and the next must not get its reply.
    abandoned: bool,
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
        let closings = watch_closings(&path);
        let pty = Self {
            master,
            slave,
            closings,
            abandoned: false,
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
        if let Some(closings) = &self.closings
            && rustix::io::read(closings, &mut [0_u8; 4096]).is_ok()
        {
            self.abandoned = true;
            termios::tcflush(&self.slave, QueueSelector::IFlush)?;
        }
        Ok(())
    }
}

impl Port for Pty {
    fn receive(&mut self, buffer: &mut [u8], _briefly: bool) -> io::Result<usize> {
        let timeout = Timespec::try_from(SILENCE).map_err(io::Error::other)?;
        let watched = std::iter::once(&self.master).chain(&self.closings);
        let mut watched: Vec<_> = watched.map(|fd| PollFd::new(fd, PollFlags::IN)).collect();
        let timed_out = poll(&mut watched, Some(&timeout))? == 0;
        self.tidy()?;
        let len = or_silence(rustix::io::read(&self.master, buffer).map_err(Into::into))?;
        if len == 0 && !timed_out {
            return Err(io::ErrorKind::Interrupted.into());
        }
        self.abandoned &= len == 0;
        Ok(len)
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.tidy()?;
        if self.abandoned {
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

/// A file that becomes readable whenever a client closes `path`.
#[cfg(target_os = "linux")]
fn watch_closings(path: &str) -> Option<OwnedFd> {
    use rustix::fs::inotify::{self, CreateFlags, WatchFlags};

    let watch = inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK).ok()?;
    inotify::add_watch(&watch, path, WatchFlags::CLOSE_WRITE).ok()?;
    Some(watch)
}

#[cfg(not(target_os = "linux"))]
fn watch_closings(_path: &str) -> Option<OwnedFd> {
    None
}
