//! UART0, polled. In QEMU it needs no pins, clock or baud rate.

use core::convert::Infallible;

use embedded_io::{ErrorType, Read, ReadReady, Write};

const DATA: *mut u32 = 0x4000_C000 as _;
const FLAGS: *const u32 = 0x4000_C018 as _;

const BUSY: u32 = 1 << 3;
const RECEIVER_EMPTY: u32 = 1 << 4;
const TRANSMITTER_FULL: u32 = 1 << 5;

/// The UART, with the `embedded-io` traits that a blocking bus needs.
pub struct Uart;

fn is_set(flag: u32) -> bool {
    // SAFETY: this is UART0's flag register, and reading it changes nothing.
    unsafe { FLAGS.read_volatile() & flag != 0 }
}

impl Uart {
    /// The next byte that has come, if any has.
    pub fn try_receive(&mut self) -> Option<u8> {
        // SAFETY: this is UART0's data register.
        (!is_set(RECEIVER_EMPTY)).then(|| unsafe { DATA.read_volatile() } as u8)
    }

    /// Sends a byte, unless there is no room for it yet.
    pub fn try_send(&mut self, byte: u8) -> bool {
        let has_room = !is_set(TRANSMITTER_FULL);
        if has_room {
            // SAFETY: this is UART0's data register.
            unsafe { DATA.write_volatile(byte.into()) };
        }
        has_room
    }

    /// True until the last stop bit has left.
    pub fn is_sending(&self) -> bool {
        is_set(BUSY)
    }
}

impl ErrorType for Uart {
    type Error = Infallible;
}

impl ReadReady for Uart {
    fn read_ready(&mut self) -> Result<bool, Infallible> {
        Ok(!is_set(RECEIVER_EMPTY))
    }
}

impl Read for Uart {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        let Some(first) = buffer.first_mut() else {
            return Ok(0);
        };
        loop {
            if let Some(byte) = self.try_receive() {
                *first = byte;
                return Ok(1);
            }
        }
    }
}

impl Write for Uart {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        for &byte in bytes {
            while !self.try_send(byte) {}
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        while self.is_sending() {}
        Ok(())
    }
}
