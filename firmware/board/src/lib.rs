//! The LM3S6965 board, as far as QEMU needs it set up. On your own board, its HAL takes this crate's place.

#![no_std]

mod timer;
mod uart;

use cortex_m_semihosting::debug;

pub use timer::Timer;
pub use uart::Uart;

/// The processor's clock after a reset, in QEMU.
pub const CYCLES_PER_SECOND: u32 = 12_500_000;

/// Ends QEMU, whose exit status then says whether the firmware succeeded.
pub fn exit(success: bool) -> ! {
    debug::exit(if success { Ok(()) } else { Err(()) });
    loop {
        cortex_m::asm::wfi();
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    exit(false)
}
