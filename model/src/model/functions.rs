//! Which requests a device takes.

use modbind_runtime::internal::pdu::Limits;

use super::Protocol;

impl Protocol {
    /// A description that lists no `functions` does not say that the device cannot identify itself.
    pub fn has_function(&self, function: u8) -> bool {
        self.functions.contains(&function)
            || !self.functions_stated && matches!(function, 0x11 | 0x2B)
    }

    /// The most addresses in one request.
    pub fn limits(&self) -> Limits {
        Limits {
            read: self.max_read,
            read_bits: self.max_read_bits,
            write: self.max_write,
            write_bits: self.max_write_bits,
        }
    }
}
