//! Modbus RTU: the unit id, the PDU and a CRC.

use super::envelope::{Envelope, FrameFault};

/// The unit id and the CRC.
const OVERHEAD: usize = 3;

/// 8 KiB of tables on a host, and none on a microcontroller.
type CrcTable = crc::Table<{ if cfg!(feature = "std") { 16 } else { 0 } }>;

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

/// Builds the RTU frame of `pdu` in `buffer`, which must have room for it.
pub fn rtu<'b>(unit: u8, pdu: &[u8], buffer: &'b mut [u8]) -> &'b [u8] {
    let frame = &mut buffer[..pdu.len() + OVERHEAD];
    if let [first, middle @ .., _, _] = frame {
        *first = unit;
        middle.copy_from_slice(pdu);
    }
    if let Some((body, check)) = frame.split_last_chunk_mut() {
        *check = crc(body);
    }
    frame
}

pub fn unwrap(frame: &[u8]) -> Envelope<'_> {
    let Some((body @ [unit, _, ..], &found)) = frame.split_last_chunk() else {
        return Envelope::too_short(frame.first().copied(), OVERHEAD + 1, frame.len());
    };
    let expected = crc(body);
    Envelope {
        transaction: None,
        unit: Some(*unit),
        pdu: &body[1..],
        fault: (found != expected).then_some(FrameFault::Crc { expected, found }),
    }
}
