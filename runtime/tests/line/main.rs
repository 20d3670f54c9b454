//! What the buses make of a line that misbehaves.

mod ascii;
mod backoff;
mod broadcast;
mod connections;
mod dropped_calls;
mod echo;
mod fakes;
mod hostile;
mod late_replies;
mod observing;
mod open_length;
mod pdus;
mod properties;
mod quirks;
mod raw_calls;
#[cfg(unix)]
mod real_pty;
mod real_socket;
mod replies;
mod rig;
mod sharing;
mod soak;
mod tcp_frames;
mod timing;
mod typed;
mod uart;
mod uart_drivers;
mod world;
