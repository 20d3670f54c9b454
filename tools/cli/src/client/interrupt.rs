//! Ctrl-C ends a command between two requests, so that it can close the port and say what it did.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Instant;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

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
    });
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
