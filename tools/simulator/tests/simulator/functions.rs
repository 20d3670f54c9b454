//! Functions 11, 16, 17 and 2B/0E, open lengths, commands with standard codes, and quirks.

use std::io::Write;
use std::net::TcpStream;

use modbind_model::wire::{hex, rtu_frame};
use modbind_runtime::Framing;
use modbind_simulator::Fault;

use crate::support::{LONG_WAIT, Rig, bytes, expect};

fn device(rest: &str) -> Rig {
    let point = "holding: { a: { address: 0, type: u16, access: rw, max: 99 } }";
    Rig::of(&format!("format: 1\nname: d\n{point}\n{rest}"))
}

fn text(text: &str) -> String {
    format!("{:02X} {}", text.len(), hex(text.as_bytes()))
}

#[test]
fn a_mask_write_changes_some_bits_and_is_checked_as_a_write() {
    // The standard's example.
    let rig = Rig::odd();
    rig.device.set("page", 0x12).unwrap();
    rig.answers("16 0070 00F2 0025", "16 0070 00F2 0025");
    assert_eq!(rig.device.get("page").unwrap(), 0x17);
    rig.answers("16 0082 0000 FFFF", "96 03");
    rig.answers("16 0000 0000 0001", "96 02");
    rig.answers("16 0005 0000 0001", "96 01");
    Rig::new().answers("16 0000 FFFF 0000", "96 01");
}

#[test]
fn a_read_and_write_writes_first_and_is_undone_if_the_read_fails() {
    let rig = Rig::odd();
    rig.answers("17 0070 0002 0070 0001 02 0001", "17 04 0001 000B");
    rig.answers("17 0900 0001 0070 0001 02 0002", "97 02");
    rig.answers("17 0070 0000 0070 0001 02 0002", "97 03");
    assert_eq!(rig.device.get("page").unwrap(), 1);
    Rig::new().answers("17 0000 0001 0000 0001 02 00D7", "97 01");
}

#[test]
fn a_device_identifies_itself_from_its_description() {
    let rig = Rig::odd();
    let basic = format!(
        "00 {} 01 {} 02 {}",
        text("Acme"),
        text("odd"),
        text("simulated")
    );
    let regular = format!("04 {} 05 {}", text("An odd charger"), text("small"));
    rig.answers("2B 0E 01 00", &format!("2B 0E 01 83 00 00 03 {basic}"));
    rig.answers("2B 0E 01 09", &format!("2B 0E 01 83 00 00 03 {basic}"));
    rig.answers(
        "2B 0E 02 00",
        &format!("2B 0E 02 83 00 00 05 {basic} {regular}"),
    );
    rig.answers(
        "2B 0E 04 01",
        &format!("2B 0E 04 83 00 00 01 01 {}", text("odd")),
    );
    rig.answers("2B 0E 04 03", "AB 02");
    rig.answers("2B 0E 05 00", "AB 03");
    rig.answers("2B 0D 00", "AB 01");
    rig.answers("11", "11 06 01 FF 6F6464 FF");
}

#[test]
fn identification_is_refused_only_if_the_listed_functions_lack_it() {
    device("").answers("11", "11 04 01 FF 64 FF");
    Rig::new().answers("11", "91 01");
    Rig::new().answers("2B 0E 01 00", "AB 01");
}

#[test]
fn more_follows_when_the_objects_do_not_fit_and_no_character_is_cut() {
    let rig = device(&format!("vendor: x{}", "电".repeat(100)));
    let vendor = text(&format!("x{}", "电".repeat(81)));
    rig.answers("2B 0E 01 00", &format!("2B 0E 01 83 FF 01 01 00 {vendor}"));
    let rest = format!("01 {} 02 {}", text("d"), text("simulated"));
    rig.answers("2B 0E 01 01", &format!("2B 0E 01 83 00 00 02 {rest}"));
}

#[test]
fn operands_of_open_length_are_framed_and_answered() {
    let rig = Rig::odd();
    rig.answers("44", "44 00");
    let log = rig
        .device
        .on_command("read_log", |call| call.reply("text", "hot"));
    let show = rig.device.on_command("show", |call| {
        call.reply("rest", hex(call.value()["text"].to_string().as_bytes()))
    });
    log.and(show).unwrap();
    rig.answers("44", "44 03 686F74");
    rig.answers("45 02 41", "C5 03");

    let server = rig.simulator.serve_rtu_over_tcp("127.0.0.1:0").unwrap();
    let mut stream = TcpStream::connect(server.address()).unwrap();
    stream.set_read_timeout(Some(LONG_WAIT)).unwrap();
    let frames = |pdus: [&str; 3]| pdus.map(|pdu| rtu_frame(1, &bytes(pdu))).concat();
    stream
        .write_all(&frames(["45 03 414243", "11", "45 00"]))
        .unwrap();
    expect(
        &mut stream,
        &hex(&frames(["45 414243", "11 06 01 FF 6F6464 FF", "45"])),
    );
}

#[test]
fn a_command_with_a_standard_code_gets_what_no_point_serves() {
    let rig = device(
        "commands:
          total:
            function: 0x03
            request: { address: { type: u16, value: 5001 }, count: { type: u16, value: 1 } }
            reply: { n: { type: u8, value: 4 }, volume: { type: u32, word_order: high_first, default: 100000 } }
          poke: { function: 0x06, request: { address: { type: u16 }, word: { type: u16 } } }",
    );
    rig.answers("03 1389 0001", "03 04 0001 86A0");
    rig.answers("03 138A 0001", "83 02");
    rig.accepts("06 0000 0007");
    rig.answers("06 0000 0064", "86 03");
    rig.accepts("06 0100 0064");
    rig.answers("03 0000 0001", "03 02 0007");
}

#[test]
fn quirks_are_played() {
    let reply = |rig: &Rig, framing| {
        let request = rig.send(framing, 1, &bytes("03 0000 0001"));
        (request.frame()[..2].to_vec(), hex(request.reply().unwrap()))
    };
    let rig = device("link: { quirks: [any_unit_id] }");
    assert_eq!(reply(&rig, Framing::RtuOverTcp).1, "00 03 02 00 00 85 84");
    let rig = device("link: { quirks: [any_transaction_id] }");
    let (transaction, frame) = reply(&rig, Framing::Tcp);
    assert_ne!(transaction, [0, 0]);
    assert_eq!(frame, "00 00 00 00 00 05 01 03 02 00 00");
    rig.simulator.inject(Fault::LongLength);
    assert_eq!(
        reply(&rig, Framing::Tcp).1,
        "00 00 00 00 00 0B 01 03 02 00 00"
    );
}
