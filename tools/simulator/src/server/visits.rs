//! Tells when clients open and close a pty, where the system can.

use std::os::fd::OwnedFd;

#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
pub enum Visit {
    Opened,
    Closed,
}

/// A file that becomes readable when there is something for [`take`].
#[cfg(target_os = "linux")]
pub fn watch(path: &str) -> Option<OwnedFd> {
    use rustix::fs::inotify::{self, CreateFlags, WatchFlags};

    let watch = inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK).ok()?;
    inotify::add_watch(&watch, path, WatchFlags::OPEN | WatchFlags::CLOSE_WRITE).ok()?;
    Some(watch)
}

/// What has happened since the last call. Equal neighbours may be merged, so they cannot be counted.
#[cfg(target_os = "linux")]
pub fn take(watch: &OwnedFd) -> Vec<Visit> {
    use rustix::fs::inotify::{ReadFlags, Reader};

    let mut buffer = [std::mem::MaybeUninit::uninit(); 512];
    let (mut events, mut visits) = (Reader::new(watch, &mut buffer), Vec::new());
    while let Ok(event) = events.next() {
        let closed = event.events().contains(ReadFlags::CLOSE_WRITE);
        visits.push(if closed { Visit::Closed } else { Visit::Opened });
    }
    visits
}

#[cfg(not(target_os = "linux"))]
pub fn watch(_path: &str) -> Option<OwnedFd> {
    None
}

#[cfg(not(target_os = "linux"))]
pub fn take(_watch: &OwnedFd) -> Vec<Visit> {
    Vec::new()
}
