//! The simulator, through its public API. Requests and replies are literal bytes.

mod ascii;
mod bus;
mod commands;
mod functions;
mod hooks;
mod in_memory;
mod odd_values;
mod points;
#[cfg(unix)]
mod pty;
mod reads;
mod sockets;
mod support;
mod tokio_clock;
mod writes;
