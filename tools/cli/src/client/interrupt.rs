//! Ctrl-C ends a command between two requests, so that it can close the port and say what it did.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use crate::failure::Exit;
use crate::terminal;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// The exit code of a command that may be cut short within a request.
static ABANDONED: OnceLock<Exit> = OnceLock::new();

/// How long such a command has to end by itself.
const GRACE: Duration = Duration::from_millis(300);

/// What a shell reports for a process that Ctrl-C killed.
const KILLED: i32 = 130;

/// From now on the first Ctrl-C is only noted. A second ends the process.
pub fn watch() {
    let waiting = thread::current();
    // If this fails, Ctrl-C keeps its usual effect.
    let _ = ctrlc::set_handler(move || {
        if INTERRUPTED.swap(true, Ordering::SeqCst) {
            std::process::exit(KILLED);
        }
        waiting.unpark();
        if let Some(&exit) = ABANDONED.get() {
            thread::sleep(GRACE);
            if exit != Exit::Done {
                terminal::error("interrupted");
            }
            std::process::exit(exit as i32);
        }
    });
}

/// For a command whose requests change nothing: Ctrl-C ends it with `exit` even while it waits for
/// a reply, or for a reader of its output.
pub fn allow_abandoning(exit: Exit) {
    ABANDONED.get_or_init(|| exit);
}

pub fn happened() -> bool {
    INTERRUPTED.load(Ordering::SeqCst)
}

/// Sleeps until `deadline` or Ctrl-C, on the thread that called [`watch`].
pub fn sleep_until(deadline: Instant) {
    while !happened()
        && let Some(left) = deadline.checked_duration_since(Instant::now())
    {
        thread::park_timeout(left);
    }
}
