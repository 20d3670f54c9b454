//! What RTU, TCP and ASCII put around a PDU.

mod ascii;
mod envelope;
mod framing;
mod rtu;
mod tcp;

pub use ascii::{find_ascii, lrc};
pub use envelope::{Envelope, FrameFault, MAX_ANY_FRAME, MAX_FRAME};
pub use framing::Framing;
pub use rtu::{check_rtu, crc, rtu};
pub use tcp::{TCP_HEADER, tcp, tcp_len};

pub use crate::failure::Hex;
pub use crate::pdu::MAX_PDU;
