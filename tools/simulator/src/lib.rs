//! Simulates Modbus devices from their modbind descriptions, for tests that need no hardware.
//!
//! A device is as strict as its description. Tests reach it through [`Simulator::bus`], which has
//! no socket and never waits, or through a server such as [`Simulator::serve_tcp`].
//!
//! ```
//! use modbind_simulator::{Model, Simulator};
//!
//! let model = Model::from_yaml(
//!     "
//!     format: 1
//!     name: heater
//!     holding:
//!       setpoint: { address: 0, type: i16, scale: 0.1, access: rw, default: 21 }
//!     input:
//!       temperature: { address: 0, type: i16, scale: 0.1 }
//!     ",
//! )?;
//! let simulator = Simulator::new();
//! let heater = simulator.add(model, 1)?;
//! heater.set("temperature", 18.5)?;
//! heater.on_write("setpoint", |call| call.set("temperature", call.value()))?;
//! assert_eq!(heater.get("setpoint")?, 21);
//! # Ok::<(), modbind_simulator::Error>(())
//! ```

#![forbid(unsafe_code)]

mod answer;
mod clock;
mod device;
mod error;
mod fault;
mod in_memory;
#[cfg(feature = "tokio")]
mod in_memory_async;
mod model;
mod receiver;
mod request;
mod server;
mod simulator;
mod state;
mod typed;
mod value;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use device::{Call, Device, Update};
pub use error::Error;
pub use fault::Fault;
pub use model::Model;
pub use request::Request;
pub use server::Server;
pub use simulator::Simulator;
pub use state::program::Line;
pub use typed::IntoValue;
pub use value::Value;

/// A test's hook may panic, which must not take the other devices and clients with it.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
