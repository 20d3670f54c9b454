//! A whole bus, in any framing, on a line that says anything in any pieces at any time.

#![no_main]

#[path = "../../../runtime/tests/line/hostile.rs"]
mod hostile;
#[allow(dead_code, reason = "the runtime's tests use the rest")]
#[path = "../../../runtime/tests/line/world.rs"]
mod world;

use modbind_runtime::{Framing, LinkSettings};

libfuzzer_sys::fuzz_target!(|script: &[u8]| {
    hostile::endure(Framing::Rtu(LinkSettings::DEFAULT.serial), script);
    hostile::endure(Framing::Tcp, script);
    hostile::endure(Framing::AsciiOverTcp, script);
});
