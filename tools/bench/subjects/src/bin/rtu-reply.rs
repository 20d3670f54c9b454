//! Checks an RTU reply of 125 registers and copies them out, with the library that is named.

use std::hint::black_box;

use modbind_bench_subjects::{Outcome, arguments};
use modbind_runtime::Table;
use modbind_runtime::internal::{Request, Span, check_rtu_reply, frame};
use modbus_core::{Response, ResponsePdu, rtu::client::decode_response};
use rmodbus::{ModbusProto, client::ModbusRequest};

const UNIT: u8 = 1;
const COUNT: u16 = 125;

fn main() -> Outcome {
    let (count, library) = arguments()?;
    match library[0].as_str() {
        "modbind" => modbind(count),
        "modbus-core" => modbus_core(count),
        "rmodbus" => rmodbus(count),
        other => Err(format!("no library is called {other}").into()),
    }
}

/// Has `parse` take one reply `count` times.
fn repeat(count: usize, mut parse: impl FnMut(&[u8], &mut Vec<u16>) -> Outcome) -> Outcome {
    let expected: Vec<_> = (0..COUNT).map(|index| 521 * index + 7).collect();
    let mut pdu = vec![0x03, 250];
    pdu.extend(expected.iter().flat_map(|register| register.to_be_bytes()));
    let mut buffer = [0; frame::MAX_FRAME];
    let reply = frame::rtu(UNIT, &pdu, &mut buffer);

    let mut registers = vec![0; expected.len()];
    for _ in 0..count {
        parse(black_box(reply), black_box(&mut registers))?;
    }
    assert_eq!(registers, expected);
    Ok(())
}

fn modbind(count: usize) -> Outcome {
    let request = Request::read(Span::new(Table::Holding, 0, COUNT - 1))
        .map_err(|failure| failure.kind.to_string())?;
    let mut buffer = [0; frame::MAX_FRAME];
    let sent = frame::rtu(UNIT, request.pdu(), &mut buffer);
    repeat(count, |reply, registers| {
        let data = check_rtu_reply(black_box(&request), sent, reply)
            .map_err(|failure| failure.kind.to_string())?;
        for (register, bytes) in registers.iter_mut().zip(data.as_chunks().0) {
            *register = u16::from_be_bytes(*bytes);
        }
        Ok(())
    })
}

fn modbus_core(count: usize) -> Outcome {
    repeat(count, |reply, registers| {
        let response = decode_response(reply).map_err(|error| error.to_string())?;
        let response = response.filter(|response| response.hdr.slave == UNIT);
        let Some(ResponsePdu(Ok(Response::ReadHoldingRegisters(data)))) = response.map(|r| r.pdu)
        else {
            return Err("not the reply".into());
        };
        for (register, value) in registers.iter_mut().zip(data) {
            *register = value;
        }
        Ok(())
    })
}

fn rmodbus(count: usize) -> Outcome {
    let mut request = ModbusRequest::new(UNIT, ModbusProto::Rtu);
    request.generate_get_holdings(0, COUNT, &mut Vec::new())?;
    repeat(count, |reply, registers| {
        registers.clear();
        Ok(black_box(&request).parse_u16(reply, registers)?)
    })
}
