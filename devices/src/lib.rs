//! Typed Modbus APIs for the devices that modbind describes, one module for each.
//!
//! The large maps are compiled only with a cargo feature, which is a part of the description's
//! file name. `Cargo.toml` lists them.
//!
//! The descriptions are model-transcribed from the vendors' manuals, and have not run on hardware.

#![no_std]
#![warn(clippy::pedantic)]

modbind_runtime::include_devices!();
