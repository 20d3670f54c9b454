//! What RTU and TCP put around a PDU.

/// The longest PDU.
pub const MAX_PDU: usize = 253;

/// The longest frame of either kind.
pub const MAX_FRAME: usize = MAX_PDU + 7;

static CRC: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_MODBUS);

/// The CRC of `bytes`, in the order in which it is sent.
pub fn crc(bytes: &[u8]) -> [u8; 2] {
    CRC.checksum(bytes).to_le_bytes()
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
