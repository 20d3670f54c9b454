//! The transmitter's read and write with rmodbus and a bare polling loop: no frame gaps, timeouts,
//! recovery, types or range checks.

#![no_std]
#![no_main]

use board::{Timer, Uart};
use embedded_io::{Read, Write};
use heapless::Vec;
use measured::RAW_LEVEL;
use rmodbus::{ModbusProto, client::ModbusRequest, guess_response_frame_len};

fn work(_: Timer) -> Option<()> {
    let mut request = ModbusRequest::new(1, ModbusProto::Rtu);
    let mut frame = Vec::<u8, 256>::new();
    let mut buffer = [0; 256];
    let mut registers = Vec::<u16, 1>::new();

    request.generate_get_holdings(6, 1, &mut frame).ok()?;
    let reply = exchange(&frame, &mut buffer)?;
    request.parse_u16(reply, &mut registers).ok()?;

    request.generate_set_coil(8, true, &mut frame).ok()?;
    request.parse_ok(exchange(&frame, &mut buffer)?).ok()?;
    (registers == [RAW_LEVEL]).then_some(())
}

fn exchange<'a>(request: &[u8], buffer: &'a mut [u8]) -> Option<&'a [u8]> {
    Uart.write_all(request).ok()?;
    let (head, rest) = buffer.split_at_mut_checked(3)?;
    Uart.read_exact(head).ok()?;
    let length = usize::from(guess_response_frame_len(head, ModbusProto::Rtu).ok()?);
    Uart.read_exact(rest.get_mut(..length - 3)?).ok()?;
    buffer.get(..length)
}

#[cortex_m_rt::entry]
fn main() -> ! {
    measured::measure(work)
}
