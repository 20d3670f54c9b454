//! `modbind decode`.

use modbind_model::wire::{hex, parse_hex, rtu_frame};

use crate::bench::folder;
use crate::support::Outcome;

fn decode(frames: &[&str]) -> Outcome {
    let quoted: Vec<_> = frames.iter().map(|frame| format!("'{frame}'")).collect();
    folder().run(&format!("decode heater.yaml {}", quoted.join(" ")))
}

/// Decodes PDUs, as sound RTU frames of unit 1.
fn decode_pdus(pdus: &[&str]) -> Outcome {
    let frame = |pdu: &&str| hex(&rtu_frame(1, &parse_hex(pdu).unwrap()));
    let frames: Vec<_> = pdus.iter().map(frame).collect();
    decode(&frames.iter().map(String::as_str).collect::<Vec<_>>())
}

const REQUEST: &str = "01 04 00 00 00 01 31 CA";

#[test]
fn a_lone_request_needs_no_quotes() {
    let outcome = folder().run(&format!("decode heater.yaml {REQUEST}"));
    outcome.exits(0).prints("temperature[1]  input 0");
    decode(&[REQUEST; 3]).exits(2).says("each in quotes");
}

#[test]
fn hex_is_taken_as_people_paste_it() {
    for request in [
        REQUEST,
        "01040000000131ca",
        "0x01, 0x04, 0x00, 0x00, 0x00, 0x01, 0x31, 0xCA",
        "01H 04H 0000H 0001H 31H CAH",
        "[01][04][00][00][00][01][31][CA]\n",
    ] {
        decode(&[request, "01 04 02 00 D7 F9 6E"])
            .exits(0)
            .prints_only(
                "\
request: RTU, unit 1, function 04: read input 0
  temperature[1]  input 0
reply: RTU, unit 1, function 04: 2 bytes of data
  temperature[1]  21.5 °C
",
            );
    }
    decode(&["01 0G"]).exits(1).says("request: `0G` is not hex");
    decode(&[REQUEST, "010"])
        .exits(1)
        .says("reply: `010` has an odd number");
}

#[test]
fn the_framing_is_detected_unless_it_is_given() {
    let tcp = [
        "00 07 00 00 00 06 01 04 00 00 00 01",
        "00 07 00 00 00 05 01 04 02 00 D7",
    ];
    decode(&tcp)
        .exits(0)
        .prints("TCP, transaction 7, unit 1")
        .prints("21.5 °C");
    decode(&[tcp[0], "--framing=rtu"]).exits(1).says("bad CRC");
    // Both begin with what is also a sound TCP header.
    decode(&["01 03 00 00 00 02 C4 0B"])
        .exits(0)
        .prints("RTU, unit 1");
    decode(&["01 03 00 00 00 02 44 0B"])
        .exits(1)
        .says("bad CRC");
}

#[test]
fn damage_is_pointed_out_and_the_rest_still_explained() {
    for (frames, fault) in [
        (
            &["01 04 00 00 00 01 31 CB"][..],
            "request: bad CRC: found 31 CB, expected 31 CA\n",
        ),
        (
            &["01 04 00 00 00 01 CA 31"],
            "expected 31 CA (its bytes are swapped",
        ),
        (
            &["01 04 00 00 00 01"],
            "the CRC is missing; it would be 31 CA",
        ),
        (
            &[REQUEST, "01 04 02 00 D7 00 00"],
            "reply: bad CRC: found 00 00, expected F9 6E",
        ),
        (
            &[REQUEST, "01"],
            "reply: bad length: a frame has at least 4 bytes",
        ),
        (
            &["00 01 00 00 00 09 01 04 00 00 00 01"],
            "announces 9 bytes, and 6 follow",
        ),
        (
            &["00 01 00 05 00 06 01 04 00 00 00 01"],
            "the protocol id is 5",
        ),
    ] {
        decode(frames).exits(1).says(fault).prints("temperature[1]");
    }
    let outcome = decode_pdus(&["04 0000 0002", "04 04 00D7"]).exits(1);
    outcome
        .says("wrong length: 2 bytes of data, not 4")
        .prints("21.5 °C");
    decode_pdus(&["10 0021 0002 04 0002"])
        .exits(1)
        .prints("eco");
    decode(&[""]).exits(1).says("bad length");
}

#[test]
fn a_malformed_request_is_pointed_out() {
    for (pdu, fault) in [
        ("03 0020 0000", "a count of 0 is not 1 to 125"),
        ("03 0020 007E", "a count of 126 is not 1 to 125"),
        ("03 FFFF 0002", "pass the last"),
        ("03 02 002A", "if this is a reply"),
        ("83 02", "this is a reply"),
        ("05 0008 0001", "FF 00 or 00 00"),
        ("10 0020 0002 02 0001", "the byte count is 2, not 4"),
        ("10 0020 0002 04 0001", "expected 9 bytes"),
        ("42", "bad length"),
    ] {
        decode_pdus(&[pdu]).exits(1).says(fault);
    }
}

#[test]
fn a_reply_to_something_else_is_pointed_out() {
    for (pdus, why) in [
        (
            ["04 0000 0001", "03 02 00D7"],
            "it answers function 03, not 04",
        ),
        (["04 0000 0002", "04 02 00D7"], "its byte count is 2, not 4"),
        (
            ["06 0022 0078", "06 0022 0064"],
            "it confirms 00 22 00 64, but 00 22 00 78 was sent",
        ),
    ] {
        let outcome = decode_pdus(&pdus)
            .exits(1)
            .says("does not belong to the request");
        assert!(!outcome.says(why).stdout.contains("21.5"));
    }
    let tcp = |reply| decode(&["00 07 00 00 00 06 01 06 00 21 00 01", reply]).exits(1);
    tcp("00 08 00 00 00 06 01 06 00 21 00 01").says("transaction id is 8, not 7");
    tcp("00 07 00 00 00 06 02 06 00 21 00 01").says("unit 2, not from unit 1");
    decode(&["00 06 00 21 00 01 19 D1"; 2])
        .exits(1)
        .says("a broadcast gets no reply");
    let renaming = [
        "00 07 00 00 00 06 01 06 00 24 00 05",
        "00 07 00 00 00 06 05 06 00 24 00 05",
    ];
    decode(&renaming).exits(0);
}

#[test]
fn every_kind_of_exchange_is_told_in_names_and_units() {
    let exchanges: [&[&str]; 21] = [
        &["01 0008 0003", "01 01 05"],
        &["04 0001 0004", "04 08 8000 0003 ABCD 3039"],
        &["04 0006 0002", "04 04 04D2 FFFE"],
        &["04 0006 0001", "04 02 04D2"],
        &["03 1004 0004", "03 08 3039 0000 04D2 FFFE"],
        &["03 0030 0009"],
        &["05 0009 FF00", "05 0009 FF00"],
        &["0F 0008 0002 01 02", "0F 0008 0002"],
        &["10 0021 0003 06 0007 1388 1002", "10 0021 0003"],
        &["06 0022 0000"],
        &["06 0050 0001", "86 02"],
        &["06 0010 0001"],
        &["06 0010 0002"],
        &["10 0100 0005 0A 0001 00D7 001E 0002 0000"],
        &["10 0105 0001 02 0063"],
        &["03 0105 0001", "03 02 0009"],
        &["41", "C1 0C"],
        &["42 55", "42 55"],
        &["44 0003", "44 01 FFE7"],
        &["44 0003", "C4 63"],
        &["2B 0D 01 00", "2B 0D"],
    ];
    let told = exchanges.map(|pdus| {
        format!(
            "{}\n{}",
            pdus.join(" -> "),
            decode_pdus(pdus).exits(0).stdout
        )
    });
    insta::assert_snapshot!(told.join("\n"));
}

#[test]
fn ascii_is_taken_as_text_or_as_its_bytes() {
    for request in [
        ":010400000001FA",
        ":010400000001fa\r\n",
        r":010400000001FA\r\n",
        ": 01 04 0000 0001 FA CR LF",
    ] {
        let outcome = decode(&[request, ":01040200D722"]).exits(0);
        outcome
            .prints("reply: ASCII, unit 1, function 04")
            .prints("21.5 °C");
    }
    decode(&[&hex(b":010400000001FA\r\n")])
        .exits(0)
        .prints("ASCII, unit 1");
    decode(&["010400000001FA", "--framing=ascii"])
        .exits(0)
        .prints("ASCII, unit 1");
    let outcome = decode(&[":010400000001FB"]).exits(1);
    outcome
        .says("bad LRC: found FB, expected FA")
        .prints("temperature[1]");
    decode(&[":0104G0"]).exits(1).says("`0104G0` is not hex");
}

#[test]
fn a_quirk_makes_its_reply_sound() {
    let request = "00 07 00 00 00 06 01 03 00 00 00 01";
    for (quirk, reply, fault) in [
        (
            "long_mbap_length",
            "00 07 00 00 00 0B 01 03 02 00 2A",
            "announces 11 bytes",
        ),
        (
            "any_transaction_id",
            "00 00 00 00 00 05 01 03 02 00 2A",
            "`any_transaction_id`",
        ),
        (
            "any_unit_id",
            "00 07 00 00 00 05 00 03 02 00 2A",
            "`any_unit_id`",
        ),
    ] {
        let run = |quirk: &str| {
            let folder = folder();
            let points = "holding: { answer: { address: 0, type: u16 } }";
            folder.write(
                "d.yaml",
                format!("format: 1\nname: d\nlink: {{ quirks: [{quirk}] }}\n{points}"),
            );
            folder.run(&format!("decode d.yaml '{request}' '{reply}'"))
        };
        run("").exits(1).says(fault);
        run(quirk).exits(0).prints("answer  42");
    }
}

fn decode_odd(pdus: &[&str]) -> Outcome {
    let folder = folder();
    folder.write(
        "odd.yaml",
        include_str!("../../../simulator/tests/simulator/odd.yaml"),
    );
    let frame = |pdu: &&str| format!("'{}'", hex(&rtu_frame(1, &parse_hex(pdu).unwrap())));
    let frames: Vec<_> = pdus.iter().map(frame).collect();
    folder.run(&format!("decode odd.yaml {}", frames.join(" ")))
}

#[test]
fn dates_pages_formulas_and_the_rarer_functions_are_told() {
    let exchanges: [&[&str]; 19] = [
        &[
            "03 0020 0008",
            "03 10 1E2D 150E 1A0C 0212 4A40 0000 4000 0007",
        ],
        &["03 0028 0005", "03 0A 0041 0042 0043 0000 0068"],
        &["03 0030 0005", "03 0A 0001 0000 0000 0000 0040"],
        &["10 0020 0003 06 0000 1F00 1A02"],
        &["06 0027 0007"],
        &["05 0000 0000"],
        &["03 004E 0003", "03 06 86A0 0005 0001"],
        &["03 004E 0002", "03 04 86A0 0005"],
        &["03 0008 0002", "03 04 0002 04D2"],
        &["03 0060 0002", "03 04 0159 000C"],
        &["03 0060 0001", "03 02 0159"],
        &["03 0071 0001", "03 02 0016"],
        &["06 0005 0007"],
        &["06 0010 05A0"],
        &["44", "44 03 686F74"],
        &["45 01 41", "45 010203"],
        &["17 0081 0001 0082 0001 02 05DC", "17 02 0001"],
        &["11", "11 05 01 FF 6F6464"],
        &[
            "2B 0E 01 00",
            "2B 0E 01 01 FF 02 02 00 04 41636D65 01 02 0102",
        ],
    ];
    let tell = |pdus: &[&str], outcome: Outcome| {
        format!("{}\n{}", pdus.join(" -> "), outcome.exits(0).stdout)
    };
    let told = exchanges
        .map(|pdus| tell(pdus, decode_odd(pdus)))
        .join("\n");
    let masked = ["16 0023 0FFE 1000"; 2];
    insta::assert_snapshot!(format!("{told}\n{}", tell(&masked, decode_pdus(&masked))));
    decode_odd(&["44", "44 05 686F74"])
        .exits(1)
        .says("reply: `text`");
    decode_odd(&["2B 0E 01 00", "2B 0E 01 01 00 00 01 00 04 41"])
        .exits(1)
        .says("bad length");
    decode_odd(&["16 0070 00F2 0025", "16 0070 00F2 0026"])
        .exits(1)
        .says("it confirms");
}
