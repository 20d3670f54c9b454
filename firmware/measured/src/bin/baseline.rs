//! No Modbus. Its flash is taken off that of the others.

#![no_std]
#![no_main]

#[cortex_m_rt::entry]
fn main() -> ! {
    measured::measure(|_| Some(()))
}
