//! PDUs and frames without a bus. The bytes are the standard's examples.

use modbind_runtime::internal::Span;
use modbind_runtime::internal::frame::{FrameFault, MAX_ANY_FRAME};
use modbind_runtime::internal::pdu::*;
use modbind_runtime::{Framing, Table};

use crate::rig::hex;

fn holding(first: u16, count: u16) -> Span {
    Span::counted(Table::Holding, first, count).unwrap()
}

#[test]
fn each_standard_request_is_measured_parsed_and_answered() {
    let write = |span, data, multiple| Write {
        span,
        data,
        multiple,
    };
    let coils = |first, last| Span::new(Table::Coils, first, last);
    let read_write = ParsedRequest::ReadWrite {
        read: holding(3, 1),
        write: write(holding(14, 1), &[0, 0xFF], true),
    };
    let mask_write = ParsedRequest::MaskWrite {
        address: 4,
        and: 0xF2,
        or: 0x25,
    };
    for (request, parsed, reply, data) in [
        (
            "01 00 13 00 13",
            ParsedRequest::Read(coils(19, 37)),
            "01 03 CD 6B 05",
            "CD 6B 05",
        ),
        (
            "03 00 6B 00 01",
            ParsedRequest::Read(holding(107, 1)),
            "03 02 02 2B",
            "02 2B",
        ),
        (
            "05 00 AC FF 00",
            ParsedRequest::Write(write(coils(172, 172), &[1], false)),
            "05 00 AC FF 00",
            "",
        ),
        (
            "06 00 01 00 03",
            ParsedRequest::Write(write(holding(1, 1), &[0, 3], false)),
            "06 00 01 00 03",
            "",
        ),
        (
            "0F 00 13 00 0A 02 CD 01",
            ParsedRequest::Write(write(coils(19, 28), &[0xCD, 1], true)),
            "0F 00 13 00 0A",
            "",
        ),
        (
            "10 00 01 00 02 04 00 0A 01 02",
            ParsedRequest::Write(write(holding(1, 2), &[0, 10, 1, 2], true)),
            "10 00 01 00 02",
            "",
        ),
        ("11", ParsedRequest::ReportServerId, "11 02 2A FF", "2A FF"),
        (
            "16 00 04 00 F2 00 25",
            mask_write,
            "16 00 04 00 F2 00 25",
            "00 04 00 F2 00 25",
        ),
        (
            "17 00 03 00 01 00 0E 00 01 02 00 FF",
            read_write,
            "17 02 00 FE",
            "00 FE",
        ),
        (
            "2B 0E 01 00",
            ParsedRequest::Identify { code: 1, object: 0 },
            "2B 0E 01 01 00 00 00",
            "0E 01 01 00 00 00",
        ),
    ] {
        let (request, reply, data) = (hex(request), hex(reply), hex(data));
        assert_eq!(parse_request(&request, Limits::STANDARD), Ok(parsed));
        for cut in 0..request.len() {
            assert!((cut + 1..=request.len()).contains(&request_len(&request[..cut]).unwrap()));
        }
        assert_eq!(request_len(&request), Some(request.len()));
        let expect = parsed.expect().unwrap();
        assert_eq!(check_reply(&request, expect, &reply, &[]), Ok(&data[..]));
        assert_eq!(
            build_reply(&request, expect, &data, &mut [0; MAX_PDU]),
            Some(&reply[..])
        );
        assert!(check_reply(&request, expect, &reply[..reply.len() - 1], &[]).is_err());
    }
}

#[test]
fn a_malformed_request_has_a_reason_and_an_exception() {
    for (request, exception, reason) in [
        (
            "83 02",
            1,
            "a request begins with a function code below 0x80",
        ),
        (
            "03 00 00 00",
            3,
            "bad length: expected 4 bytes after the function code, found 3",
        ),
        ("03 FF FF 00 7E", 3, "a count of 126 is not 1 to 125"),
        (
            "03 FF FF 00 02",
            2,
            "2 addresses from 65535 pass the last, 65535",
        ),
        (
            "05 00 00 00 01",
            3,
            "a coil is written as FF 00 or 00 00, not 00 01",
        ),
        (
            "10 00 00 00 01 03 00 00 00",
            3,
            "bad length: the byte count is 3, not 2",
        ),
        (
            "10 00 00 00 01 02 00",
            3,
            "bad length: expected 7 bytes after the function code, found 6",
        ),
        (
            "17 00 00 00 01 00 00 00 7A F4",
            3,
            "a count of 122 is not 1 to 121",
        ),
        ("2B 0E 05 00", 3, "an identification code is 1 to 4, not 5"),
    ] {
        let error = parse_request(&hex(request), Limits::STANDARD).unwrap_err();
        assert_eq!(
            (error.exception(), &*error.to_string()),
            (exception, reason)
        );
    }
}

#[test]
fn a_frame_is_wrapped_and_unwrapped_in_each_framing() {
    let pdu = hex("03 00 00 00 01");
    for (framing, frame) in [
        (Framing::RtuOverTcp, hex("01 03 00 00 00 01 84 0A")),
        (Framing::Tcp, hex("12 34 00 00 00 06 01 03 00 00 00 01")),
        (Framing::AsciiOverTcp, b":010300000001FB\r\n".to_vec()),
    ] {
        let mut buffer = [0; MAX_ANY_FRAME];
        assert_eq!(framing.wrap(0x1234, 1, &pdu, &mut buffer), frame);
        let envelope = framing.unwrap(&frame, false, &mut buffer);
        assert_eq!(
            (envelope.unit, envelope.pdu, envelope.fault),
            (Some(1), &pdu[..], None)
        );
        for cut in 0..frame.len() {
            assert!(
                framing
                    .unwrap(&frame[..cut], false, &mut buffer)
                    .fault
                    .is_some()
            );
        }
    }
}

#[test]
fn a_header_may_announce_too_much_only_with_the_quirk() {
    let frame = hex("00 01 00 00 00 0B 01 03 02 00 2A");
    let fault = |quirk| {
        Framing::Tcp
            .unwrap(&frame, quirk, &mut [0; MAX_ANY_FRAME])
            .fault
    };
    let too_long = FrameFault::Length {
        announced: 11,
        found: 5,
    };
    assert_eq!([false, true].map(fault), [Some(too_long), None]);
}

#[test]
fn identification_objects_that_do_not_fit_follow_in_the_next_reply() {
    let objects = [(0, &[b'a'; 200][..]), (1, &[b'b'; 43]), (2, b"1")];
    let mut buffer = [0; MAX_PDU];
    let data = identification_data(1, 0x81, objects, &mut buffer);
    assert_eq!(
        (&data[..8], data.len()),
        (&hex("0E 01 81 FF 01 01 00 C8")[..], 208)
    );
    assert_eq!(IdentificationPage::parse(data).unwrap().next, Some(1));
    assert_eq!(IdentificationPage::parse(&data[..207]), None);
}
