//! What RTU and TCP put around a PDU.

use core::fmt;

use super::SerialSettings;

/// How requests are put on a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Framing {
    /// Modbus RTU on a serial line with these settings.
    Rtu(SerialSettings),
    /// RTU frames to a gateway. The line behind it is timed by each device's own serial settings.
    RtuOverTcp,
    /// Modbus TCP.
    Tcp,
}

/// What became of some bytes on the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Traffic {
    /// A whole request.
    Sent,
    /// A whole reply to it.
    Received,
    /// Anything else that came: noise, an echo, a damaged frame, a late reply.
    Discarded,
}

/// Displays bytes as `01 03 02`.
#[derive(Clone, Copy, Debug)]
pub struct Hex<'a>(pub &'a [u8]);

impl fmt::Display for Hex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, byte) in self.0.iter().enumerate() {
            write!(f, "{}{byte:02X}", if index == 0 { "" } else { " " })?;
        }
        Ok(())
    }
}

/// The longest PDU.
pub const MAX_PDU: usize = 253;

/// The longest frame of either kind.
pub const MAX_FRAME: usize = MAX_PDU + 7;

/// The Modbus TCP header, whose last byte is the unit id.
pub const TCP_HEADER: usize = 7;

/// 8 KiB of tables on a host, 512 bytes on a microcontroller.
type CrcTable = crc::Table<{ if cfg!(feature = "std") { 16 } else { 1 } }>;

static CRC: crc::Crc<u16, CrcTable> = crc::Crc::<u16, CrcTable>::new(&crc::CRC_16_MODBUS);

/// The CRC of `bytes`, in the order in which it is sent.
pub fn crc(bytes: &[u8]) -> [u8; 2] {
    CRC.checksum(bytes).to_le_bytes()
}

/// The unit id and the PDU of a whole RTU frame, if its CRC is right.
pub fn check_rtu(frame: &[u8]) -> Option<(u8, &[u8])> {
    let (body, check) = frame.split_last_chunk()?;
    let (&unit, pdu) = body.split_first()?;
    (!pdu.is_empty() && crc(body) == *check).then_some((unit, pdu))
}

/// Builds the RTU frame of a PDU of at most [`MAX_PDU`] bytes.
pub fn rtu<'b>(unit: u8, pdu: &[u8], buffer: &'b mut [u8; MAX_FRAME]) -> &'b [u8] {
    let end = 1 + pdu.len();
    buffer[0] = unit;
    buffer[1..end].copy_from_slice(pdu);
    let check = crc(&buffer[..end]);
    buffer[end..end + 2].copy_from_slice(&check);
    &buffer[..end + 2]
}

/// Builds the Modbus TCP frame of a PDU of at most [`MAX_PDU`] bytes.
#[inline]
pub fn tcp<'b>(
    transaction: u16,
    unit: u8,
    pdu: &[u8],
    buffer: &'b mut [u8; MAX_FRAME],
) -> &'b [u8] {
    let [high, low] = transaction.to_be_bytes();
    buffer[..7].copy_from_slice(&[high, low, 0, 0, 0, pdu.len() as u8 + 1, unit]);
    buffer[7..7 + pdu.len()].copy_from_slice(pdu);
    &buffer[..7 + pdu.len()]
}
