//! Typed Modbus APIs for the devices that modbind describes, one module for each.
//!
//! The descriptions are model-transcribed from the vendors' manuals, and have not run on hardware.

#![no_std]
#![warn(clippy::pedantic)]

modbind_runtime::include_devices!();
