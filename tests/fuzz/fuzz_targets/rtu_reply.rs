//! Whatever is accepted as an RTU reply stands in the input, framed and with a right CRC.

#![no_main]

use modbind_runtime::Table;
use modbind_runtime::internal::{Request, Span, check_rtu_reply, frame};

libfuzzer_sys::fuzz_target!(|input: (u8, u8, &[u8])| {
    let (unit, count, bytes) = input;
    let span = Span::new(Table::Holding, 0, u16::from(count % 125));
    let request = Request::read(span).unwrap();
    let mut outbox = [0; frame::MAX_FRAME];
    let sent = frame::rtu(unit, request.pdu(), &mut outbox);
    if let Ok(data) = check_rtu_reply(&request, sent, bytes) {
        assert_eq!(data.len(), span.bytes() as usize);
        let mut reply = [&[unit, 0x03, data.len() as u8], data].concat();
        reply.extend(frame::crc(&reply));
        assert!(bytes.windows(reply.len()).any(|window| window == reply));
    }
});
