//! The frozen program, against the crate that the first release generated and today's runtime.
//! That crate calls hidden items of the runtime, which today's generator may no longer use.

// The program names the crate that holds the compatibility devices.
extern crate modbind_released_crate as modbind_tests;

#[path = "../compatibility/program.rs"]
mod program;

/// Fails to compile if the program above reaches the devices that are generated today.
const _: Option<modbind_released_crate::every_key::basic::Setpoint> =
    None::<::modbind_tests::every_key::basic::Setpoint>;
